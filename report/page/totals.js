// The headline figures and the counts by status.
/* global html, showSection, note, isNumber, formatNumber, measure, withUnit */
/* exported drawTotals */

const STATUS_NAMES = {
  roofs_ok: "estimated as given",
  roofs_repaired: "repaired",
  roofs_partial: "partly covered by data",
  roofs_no_data: "without data",
  roofs_no_geometry: "without geometry",
  roofs_invalid: "invalid",
};

function drawTotals({ totals, currency, economic_rule: rule }) {
  const amount = key => isNumber(totals[key]) && withUnit(measure(key, [totals], currency), totals[key]);
  const phrase = (key, words) => amount(key) && `${amount(key)} ${words}`;
  const card = (key, label, ...details) => {
    if (!isNumber(totals[key])) return null;
    const shown = measure(key, [totals], currency);
    return html("div", {}, html("dt", {}, label),
      html("dd", {}, html("strong", {}, shown.format(totals[key])), ` ${shown.unit}`,
        note(details.filter(Boolean).join(" · "))));
  };
  const cards = [
    card("roofs", "Roofs", phrase("usable_m2", "usable")),
    card("capacity_kwp", "Technical potential"),
    card("energy_kwh", "Energy", phrase("energy_p90_kwh", "at P90")),
    card("economic_capacity_kwp", "Economic potential", amount("economic_energy_kwh"),
      phrase("economic_roofs", totals.economic_roofs === 1 ? "roof" : "roofs"), rule),
    card("yield_kwh_kwp", "Yield"),
    card("lcoe", "Levelised cost of energy (LCOE)"),
  ].filter(Boolean);
  const counts = Object.entries(STATUS_NAMES).filter(([key]) => totals[key] > 0)
    .map(([key, name]) => `${formatNumber(totals[key], 0)} ${name}`);
  if (cards.length === 0 && counts.length === 0) return;
  showSection("totals", html("dl", { class: "cards" }, cards),
    counts.length > 0 && note(`Roofs by status: ${counts.join(" · ")}.`));
}
