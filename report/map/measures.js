// What the map can be coloured by, and how roofs, cells and faces each give it.
/* global state, hasColumn, measure, isNumber, formatNumber */
/* exported describe, offeredMeasures, colouringOf */

const ROOF_MEASURES = ["energy_kwh", "capacity_kwp", "yield_kwh_kwp", "payback_years", "npv", "irr", "lcoe",
  "savings_year1", "capex", "shade_loss", "area_m2"];
const LOWER_IS_BETTER = ["payback_years", "simple_payback", "lcoe", "shade_loss"];

const MAP_MEASURES = new Map(Object.entries({
  shade_loss: { label: "Lost to shade", unit: "%", scale: 100 },
  surface_kwh_m2: { label: "Irradiation", unit: "kWh/m² a year" },
  simple_payback: { label: "Cost over first-year savings", unit: "years" },
  tilt_deg: { label: "Module tilt", unit: "°" },
  azimuth_deg: { label: "Module azimuth", unit: "°" },
}));

// A cell has only sums, so its rates are ratios of them.
const CELL_RATES = new Map(Object.entries({
  yield_kwh_kwp: { key: "yield_kwh_kwp", above: "energy_kwh", below: "capacity_with_energy_kwp" },
  payback_years: { key: "simple_payback", above: "capex", below: "savings_year1" },
}));

// As `measure`, for the map's further columns too. The unit suits `value`.
function describe(key, value) {
  const shown = measure(key, [{ [key]: value }], state.site.currency);
  if (shown.label !== key) return shown;
  const column = state.site.columns.find(({ name }) => name === key) || {};
  const { label = key, unit = column.unit || "", scale = 1 } = MAP_MEASURES.get(key) || {};
  return { key, label, unit, scale, format: item => isNumber(item) ? formatNumber(item * scale) : item };
}

// A table without any of the usual measures, such as one of raster statistics, offers its results that have a unit.
function offeredMeasures() {
  const usual = ROOF_MEASURES.filter(hasColumn);
  const others = state.site.columns.filter(column => column.is_result && column.unit).map(column => column.name);
  return [...new Set([...usual, ...hasColumn("energy_kwh") ? [] : others, "roofs"])];
}

function cellColouring(key) {
  const isSummed = name => name in state.site.totals;
  const rate = CELL_RATES.get(key);
  if (rate && isSummed(rate.above)) {
    return { key: rate.key, read: sums => sums[rate.below] > 0 ? sums[rate.above] / sums[rate.below] : undefined };
  }
  const summed = [key, "energy_kwh"].find(isSummed) || "roofs";
  return { key: summed, read: sums => sums[summed], isSubstitute: summed !== key };
}

// How features of `kind` are coloured under the chosen measure: `read` takes a feature's values.
function colouringOf(kind) {
  const key = kind === "faces" ? "surface_kwh_m2" : state.measure;
  const direct = { key, read: values => key === "roofs" ? 1 : values[key] };
  const colouring = kind === "cells" ? cellColouring(key) : direct;
  return { ...colouring, kind, isLowerBetter: LOWER_IS_BETTER.includes(colouring.key) };
}
