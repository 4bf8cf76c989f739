// What the page was given, and what the reader has chosen.
/* global byId */
/* exported state, hasColumn, showFault, FILTERS, isFiltering, passesFilters */

const state = {
  site: null, // The embedded data.
  layers: {}, // `roofs`, and perhaps `faces` and `modules`: a TileStore for each.
  measure: "",
  filters: {}, // The limits in force, by their names in FILTERS.
  showsDetail: true,
  selection: null, // The roof or cell whose card is open.
};

// A roof that lacks the value fails: one without a payback never pays back.
const FILTERS = [
  { name: "min_kwp", column: "capacity_kwp", passes: (value, limit) => value >= limit },
  { name: "max_kwp", column: "capacity_kwp", passes: (value, limit) => value <= limit },
  { name: "max_payback", column: "payback_years", passes: (value, limit) => value <= limit },
];

function isFiltering() {
  return Object.keys(state.filters).length > 0;
}

function passesFilters(values) {
  return FILTERS.every(({ name, column, passes }) =>
    !(name in state.filters) || passes(values[column], state.filters[name]));
}

function hasColumn(name) {
  return state.site.columns.some(column => column.name === name);
}

function showFault(message) {
  byId("fault").textContent = message;
  byId("fault").hidden = !message;
}
