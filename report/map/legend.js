// The legend.
/* global state, hasColumn, byId, html, setChildren, note, isNumber, describe, isFiltering, COLOURS */
/* exported showLegend */

function legendKey(colour, label) {
  return html("span", { class: "key" }, html("span", { class: "swatch", style: `background:${colour}` }), label);
}

function legendRamp({ breaks, colours, lowest, highest }, shown) {
  const digits = value => Number((value * shown.scale).toPrecision(4));
  const text = value => digits(value).toLocaleString("en", { maximumSignificantDigits: 4 }).replace("-", "−");
  const labels = breaks.length > 0 ? breaks.map(text) : [[...new Set([lowest, highest].map(text))].join(" to ")];
  return [
    html("div", { class: "ramp" }, colours.map(colour => html("span", { style: `background:${colour}` }))),
    html("div", { class: "breaks", style: `padding:0 ${breaks.length > 0 ? 50 / colours.length : 0}%` },
      labels.map(label => html("span", {}, label))),
  ];
}

function legendNotes({ kind, isSubstitute }) {
  if (kind === "faces") return [note("Switch faces off below to colour whole roofs.")];
  if (kind === "roofs") return [];
  return [
    isFiltering() && html("p", { class: "caution" }, "Filters apply to single roofs only, not squares."),
    note(isSubstitute ? `${describe(state.measure).label} cannot be summed. Zoom in to see it.`
      : "Each square sums its roofs. Zoom in to see them."),
  ];
}

function showLegend(classes, hasModules) {
  const { kind, key, breaks, highest, hasGaps } = classes;
  const shown = describe(key, breaks[breaks.length >> 1] || highest);
  const subject = { cells: "square", roofs: hasColumn("roofs_ok") ? "zone" : "roof", faces: "face" }[kind];
  const scale = [html("strong", {}, `${shown.label} per ${subject}`), shown.unit && `, ${shown.unit}`,
    ...isNumber(highest) ? legendRamp(classes, shown) : []];
  setChildren(byId("legend"), [
    kind === "roofs" && key === "roofs" ? legendKey(classes.colours[0], "Roof") : scale,
    hasGaps && legendKey(COLOURS.noData, key.includes("payback") ? "Never, or no data" : "No data"),
    kind === "faces" && legendKey(COLOURS.underFaces, "Footprint"),
    hasModules && legendKey(COLOURS.module, "Module"),
    kind !== "cells" && isFiltering() && legendKey(COLOURS.filtered, "Filtered out"),
    legendNotes(classes),
  ]);
}
