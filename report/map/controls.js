// The choice of measure, the filters and the switches of layers.
/* global state, byId, html, setChildren, isNumber, hasColumn, FILTERS, offeredMeasures, describe, redraw */
/* exported startControls, readControls */

function readControls() {
  const limits = FILTERS.filter(({ column }) => hasColumn(column)).map(({ name }) => [name, byId(name).valueAsNumber]);
  state.filters = Object.fromEntries(limits.filter(([, limit]) => isNumber(limit)));
  state.measure = byId("measure").value;
  state.showsDetail = byId("detail").checked;
  redraw();
}

function startControls() {
  setChildren(byId("measure"), offeredMeasures().map(key => html("option", { value: key }, describe(key).label)));
  for (const { name, column } of FILTERS) byId(name).parentElement.hidden = !hasColumn(column);
  byId("detail").parentElement.hidden = !state.site.archives.faces && !state.site.archives.modules;
  byId("measure").addEventListener("change", readControls);
  byId("options").addEventListener("input", readControls);
  // Where the options are under the map, they would take half of it.
  byId("options").open = byId("map").getBoundingClientRect().left > 0;
}
