// Averages and classes by region, for a table of hotspots that has a `region` column.
/* global html, showSection, note, scrollingTable, isNumber, isPresent, formatNumber, measure */
/* exported regionsOf, drawRegions */

const AVERAGED_BY_REGION = ["capacity_kwp", "npv", "irr", "payback_years", "pv_to_load", "self_consumption",
  "self_sufficiency"];

// In order of first appearance.
function regionsOf(areas) {
  return [...new Set(areas.map(area => area.values.region).filter(isPresent))];
}

function regionalMean(areas, key) {
  const values = areas.map(area => area.values[key]).filter(isNumber);
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

// "high" where all agree, else "high 2, moderate 1".
function classTally(areas, key) {
  const counts = new Map();
  for (const { values } of areas) {
    if (isPresent(values[key])) counts.set(values[key], (counts.get(values[key]) || 0) + 1);
  }
  const ranked = [...counts].sort((a, b) => b[1] - a[1]);
  return ranked.map(([name, count]) => (count === areas.length ? name : `${name} ${count}`)).join(", ") || "–";
}

function averagesTable(areas, regions, currency) {
  const rows = regions.map(region => {
    const own = areas.filter(area => area.values.region === region);
    const means = Object.fromEntries(AVERAGED_BY_REGION.map(key => [key, regionalMean(own, key)]));
    return { region, count: own.length, means };
  });
  const measures = AVERAGED_BY_REGION.filter(key => rows.some(row => isNumber(row.means[key])))
    .map(key => measure(key, rows.map(row => row.means), currency));
  const numberHeader = ({ label, unit }) =>
    html("th", { scope: "col", class: "number" }, label, html("small", {}, unit || "\u00a0"));
  const headers = [html("th", { scope: "col" }, "Region", html("small", {}, "\u00a0")),
    ...[{ label: "Zones" }, ...measures].map(numberHeader)];
  return scrollingTable(headers, html("tbody", {}, rows.map(({ region, count, means }) => html("tr", {},
    html("th", { scope: "row" }, region), html("td", { class: "number" }, formatNumber(count, 0)),
    measures.map(shown => html("td", { class: "number" }, shown.format(means[shown.key])))))));
}

function classesTable(areas, regions) {
  const groups = [...new Set(areas.map(area => area.group))];
  const cell = (group, region) => {
    const own = areas.filter(area => area.group === group && area.values.region === region);
    return html("td", {}, html("div", {}, `Impact: ${classTally(own, "impact")}`),
      html("div", {}, `Adoption: ${classTally(own, "adoption")}`));
  };
  const headers = ["Customer class", ...regions].map(name => html("th", { scope: "col" }, name));
  return scrollingTable(headers, html("tbody", {}, groups.map(group => html("tr", {},
    html("th", { scope: "row" }, group || "All"), regions.map(region => cell(group, region))))));
}

// A group's name ends with its export scheme.
function schemeOf(group) {
  return group.split(", ").pop();
}

// `report` has the areas of every group, and `group` is the one on show.
function drawRegions({ areas, currency }, group) {
  const regions = regionsOf(areas);
  if (regions.length === 0) return;
  showSection("regions", html("h2", {}, "Averages by region"),
    note("Each figure is the unweighted mean of the region's zones that have a value."),
    averagesTable(areas.filter(area => area.group === group), regions, currency));
  showSection("classes", html("h2", {}, "Classes by region"),
    note("The table shows every customer class under this export scheme. " +
      "Where a region's zones differ, it gives the number of zones with each result."),
    classesTable(areas.filter(area => schemeOf(area.group) === schemeOf(group)), regions));
}
