// The totals, the assumptions and the credits.
/* global state, byId, html, note, setChildren, isNumber, formatNumber, withUnit, describe */
/* exported showAbout, showCredits */

function showCredits(further) {
  byId("credits").textContent = [...state.site.credits, ...further].join(" · ");
}

function showAbout() {
  const { totals, version, left_alone: assumptions } = state.site;
  const amounts = ["capacity_kwp", "energy_kwh"].filter(key => isNumber(totals[key]))
    .map(key => withUnit(describe(key, totals[key]), totals[key]));
  const count = `${formatNumber(totals.roofs, 0)} ${totals.roofs === 1 ? "roof" : "roofs"}`;
  byId("totals").textContent = [count, ...amounts].join(" · ");
  setChildren(byId("about"), [
    html("summary", {}, "About this map"),
    note("Click a roof for its figures. The page's address keeps your view, so you can share it."),
    note("Each colour covers about the same number of squares, roofs or faces near the view. Darker means higher, " +
      "except for payback, LCOE and shade, where it means lower."),
    assumptions && assumptions.length > 0 && [
      note("These settings are placeholder assumptions, with no source behind them:"),
      html("ul", { class: "note" }, assumptions.map(setting => html("li", {}, setting))),
    ],
    note(`Made with roofyield ${version}. Figures are modelled estimates.`),
  ]);
  showCredits([]);
}
