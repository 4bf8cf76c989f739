// How the economic potential moves with self-consumption, cost, price and the discount rate.
/* global html, svg, showSection, note, formatNumber, measure, withUnit, chartFrame, scrollingTable */
/* exported drawSensitivity */

const SENSITIVITY_LINES = { cost: "System cost", price: "Electricity prices", discount_rate: "Discount rate" };

function drawSelfConsumption(section, { shares, self_consumption: capacities }, shown, wholeKwp) {
  const headers = ["Energy used on site", "Economic potential", "Share of technical potential"]
    .map(name => html("th", { scope: "col" }, name));
  const rows = shares.map((share, index) => html("tr", {},
    html("th", { scope: "row" }, `${formatNumber(100 * share)}%`),
    html("td", {}, withUnit(shown, capacities[index])),
    html("td", {}, `${formatNumber(100 * capacities[index] / wholeKwp, 0)}%`)));
  section.append(scrollingTable(headers, html("tbody", {}, rows)));
}

function drawSensitivityChart(section, sensitivity, shown, wholeKwp) {
  const changes = sensitivity.factors.map(factor => Math.round(100 * (factor - 1)));
  const { root, x, y } = chartFrame(section, {
    label: "Economic potential against a change in cost, prices or the discount rate",
    height: 280,
    xAxis: { title: "Change, % of the value used", low: changes[0], high: changes[changes.length - 1] },
    yAxis: { title: `Economic potential, ${shown.unit}`, low: 0, high: wholeKwp * shown.scale },
  });
  const keys = [];
  for (const [key, name] of Object.entries(SENSITIVITY_LINES)) {
    const points = changes.map((change, index) => `${x(change)},${y(sensitivity[key][index] * shown.scale)}`);
    root.append(svg("path", { class: `curve ${key}`, d: `M${points.join("L")}` }, svg("title", {}, name)));
    keys.push(html("span", {},
      svg("svg", { viewBox: "0 0 28 8", "aria-hidden": "true" }, svg("path", { class: `curve ${key}`, d: "M0,4H28" })),
      name));
  }
  const unmoved = Object.entries(SENSITIVITY_LINES).filter(([key]) => new Set(sensitivity[key]).size === 1);
  section.append(html("p", { class: "note line-key" }, keys));
  const names = unmoved.map(([, name]) => name.toLowerCase());
  if (names.length > 0) section.append(note(`These have no effect within this range: ${names.join(", ")}.`));
}

function drawSensitivity({ sensitivity, totals, currency }) {
  if (!sensitivity) return;
  const shown = measure("capacity_kwp", [totals], currency);
  const table = sensitivity.shares && html("div", {});
  const chart = html("div", {});
  showSection("sensitivity", html("h2", {}, "How firm is the economic potential?"),
    note("The chart shows the capacity with an NPV above zero as one assumption changes. Each system keeps its size."),
    html("div", { class: "pair" }, table, chart));
  if (table) drawSelfConsumption(table, sensitivity, shown, totals.capacity_kwp);
  drawSensitivityChart(chart, sensitivity, shown, totals.capacity_kwp);
}
