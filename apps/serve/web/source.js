// Where the yield comes from. A yield table goes by region or by latitude, and needs no place.
/* global byId, html, setChildren */
/* exported fillSources, sourceName */

const SOURCES = {
  atlas: { choice: "The atlas (offline)", name: "the atlas" },
  weather: { choice: "The server's weather files (offline)", name: "a weather file" },
  table: { choice: "A yield table (offline)", name: "a yield table" },
  given: { choice: "The server's own figure", name: "the server's own figure" },
  pvgis: { choice: "PVGIS (uses the internet)", name: "PVGIS" },
  "open-meteo": { choice: "Open-Meteo (uses the internet)", name: "Open-Meteo" },
};

function sourceName(source) {
  return SOURCES[source].name;
}

function showSource() {
  const source = byId("source").value;
  for (const id of ["table", "region"]) {
    byId(id).disabled = byId(id).closest(".field").hidden = source !== "table";
  }
  const needsPlace = !["table", "given", "weather"].includes(source);
  byId("lat").required = byId("lon").required = needsPlace;
  byId("source-help").textContent = needsPlace ? "" : "With this source you can leave the place empty.";
}

function fillRegions({ regions }) {
  const options = [...regions].sort((a, b) => a.localeCompare(b)).map(name => html("option", {}, name));
  setChildren(byId("region"), html("option", { value: "" }, "Chosen from the location"), options);
}

function fillSources({ sources, tables, defaults }) {
  const title = name => name.includes(".") ? name : name[0].toUpperCase() + name.slice(1);
  const showTable = () => fillRegions(tables[byId("table").selectedIndex]);
  setChildren(byId("source"), sources.map(value => html("option", { value }, SOURCES[value].choice)));
  setChildren(byId("table"), tables.map(({ name }) => html("option", { value: name }, title(name))));
  byId("source").value = defaults.source || "pvgis";
  byId("table").value = defaults.table.name;
  showTable();
  byId("region").value = defaults.table.region || "";
  byId("source").addEventListener("change", showSource);
  byId("table").addEventListener("change", showTable);
  showSource();
}
