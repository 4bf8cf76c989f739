// Monthly energy, the supply curve and the hotspot scatter.
/* global html, svg, showSection, note, isNumber, formatNumber, measure, withUnit, chartFrame, regionsOf */
/* exported drawTotalCharts, drawHotspots */

const MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const IMPACT_LIMITS_PERCENT = { moderate: 40, high: 60 };
// Regions differ in shape as well as colour. Five shapes and seven colours give 35 pairs.
const REGION_COLOURS = ["#225e8a", "#c25e00", "#1b7f5c", "#a3418f", "#7a6a00", "#4aa3d8", "#1c2530"];
const REGION_SHAPES = ["m-5,0a5,5 0 1 0 10,0a5,5 0 1 0 -10,0Z", "m-4.5,-4.5h9v9h-9Z", "m0,-6.5l6,11h-12Z",
  "m0,-6.5l6.5,6.5l-6.5,6.5l-6.5,-6.5Z", "m0,6.5l6,-11h-12Z"];

function drawMonths(section, energies) {
  const shown = measure("energy_kwh", energies.map(energy => ({ energy_kwh: energy })), "");
  const unit = shown.unit.replace(" a year", "");
  const high = Math.max(...energies.filter(isNumber)) * shown.scale;
  const { root, box, text, y } = chartFrame(section,
    { label: "Energy by month", height: 300, yAxis: { title: unit, low: 0, high } });
  const slot = (box.right - box.left) / MONTH_NAMES.length;
  MONTH_NAMES.forEach((name, index) => {
    const middle = box.left + (index + 0.5) * slot;
    text(middle, box.bottom + 18, "middle", slot < 30 ? name[0] : name);
    if (!isNumber(energies[index])) return;
    const top = y(energies[index] * shown.scale);
    root.append(svg("rect", { class: "bar", x: middle - 0.35 * slot, y: top, width: 0.7 * slot, height: y(0) - top },
      svg("title", {}, `${name}: ${shown.format(energies[index])} ${unit}`)));
  });
}

// A few very dear roofs would flatten the curve, so it stops at 1.5 times the cost that buys 98% of the energy.
function withoutTail(steps) {
  const total = steps[steps.length - 1].energy_kwh;
  const limit = 1.5 * Math.abs(steps.find(step => step.energy_kwh >= 0.98 * total).lcoe);
  return steps.filter(step => step.lcoe <= limit);
}

function drawSupply(section, all, currency) {
  const steps = withoutTail(all);
  const last = steps[steps.length - 1];
  const energy = measure("energy_kwh", [last], currency);
  const cost = measure("lcoe", steps, currency);
  const { root, x, y } = chartFrame(section, {
    label: "Supply curve",
    height: 300,
    xAxis: { title: `Cumulative energy, ${energy.unit}`, low: 0, high: last.energy_kwh * energy.scale },
    yAxis: { title: `LCOE, ${cost.unit}`, low: Math.min(0, steps[0].lcoe), high: last.lcoe },
  });
  const stairs = steps.map(step => `V${y(step.lcoe)}H${x(step.energy_kwh * energy.scale)}`).join("");
  root.append(svg("path", { class: "under", d: `M${x(0)},${y(0)}${stairs}V${y(0)}Z` }),
    svg("path", { class: "curve", d: `M${x(0)},${y(steps[0].lcoe)}${stairs}` }));
  const omitted = 100 * (1 - last.energy_kwh / all[all.length - 1].energy_kwh);
  section.append(note("The curve shows the energy available at or below each cost." + (omitted > 0
    ? ` The last ${formatNumber(omitted)}%, which costs more than ${withUnit(cost, last.lcoe)}, is not drawn.` : "")));
}

function drawTotalCharts({ totals, supply, currency }) {
  const energies = MONTH_NAMES.map((_, index) => totals[`energy_${String(index + 1).padStart(2, "0")}_kwh`]);
  const steps = supply.filter(([lcoe, , gwh]) => isNumber(lcoe) && gwh > 0)
    .map(([lcoe, , gwh]) => ({ lcoe, energy_kwh: gwh * 1e6 }));
  // The two share a row, so both are shown before either measures its width.
  const monthsSection = energies.some(isNumber) && showSection("months", html("h2", {}, "Energy by month"));
  const supplySection = steps.length > 0 && showSection("supply", html("h2", {}, "Supply curve"));
  if (monthsSection) drawMonths(monthsSection, energies);
  if (supplySection) drawSupply(supplySection, steps, currency);
}

function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

function drawHotspotGuides({ box, text, line, x, y }, earlyMonths) {
  for (const limit of Object.values(IMPACT_LIMITS_PERCENT)) line(box.left, y(limit), box.right, y(limit), "guide");
  line(x(earlyMonths), box.top, x(earlyMonths), box.bottom, "guide");
  text(box.right, y(IMPACT_LIMITS_PERCENT.high) - 5, "end", "High impact");
  text(box.right, y(IMPACT_LIMITS_PERCENT.moderate) - 5, "end", "Moderate impact");
  text(box.right, y(IMPACT_LIMITS_PERCENT.moderate) + 14, "end", "Low impact");
  text(x(earlyMonths) - 6, box.bottom - 6, "end", "← Early");
  text(x(earlyMonths) + 6, box.bottom - 6, "start", "Late →");
}

function regionMarker(index, x, y, ...children) {
  const style = `fill:${REGION_COLOURS[index % REGION_COLOURS.length]}`;
  return svg("path", { class: "dot", style, d: `M${x},${y}${REGION_SHAPES[index % REGION_SHAPES.length]}` }, children);
}

function regionKey(regions) {
  return html("p", { class: "note region-key" }, regions.map((region, index) =>
    html("span", {}, svg("svg", { viewBox: "0 0 14 14", "aria-hidden": "true" }, regionMarker(index, 7, 7)), region)));
}

// The median, unless the rows' `adoption` was judged by another limit: then the most that an early one costs.
function earlyLimit(rows, key) {
  const monthsOf = own => own.map(row => row[key]).filter(months => months > 0);
  const middle = median(monthsOf(rows)) || 0;
  const isMedian = rows.every(row => !row.adoption || (row.adoption === "early") === (row[key] <= middle));
  const early = monthsOf(rows.filter(row => row.adoption === "early"));
  return { isMedian, months: isMedian ? middle : Math.max(0, ...early) };
}

// True if every early zone has fewer months than every late one, as it must under the measure that judged them.
function explainsAdoption(areas, key) {
  const rows = areas.map(area => area.values);
  const monthsOf = adoption => rows.filter(row => row.adoption === adoption).map(row => row[key]);
  return Math.max(...monthsOf("early")) <= Math.min(...monthsOf("late"));
}

function drawHotspots({ areas, currency, assumptions, group_assumptions: byGroup }, group) {
  const settings = [...new Map(Object.entries(byGroup)).get(group) || [], ...assumptions];
  const byBill = settings.some(setting => setting.key === "hotspots.adoption_by_bill" && setting.changed);
  const plottable = key => areas.filter(({ values }) => isNumber(values[key]) && isNumber(values.pv_to_load));
  const keys = byBill ? ["capital_to_bill"] : ["capital_to_expenditure", "capital_to_bill"];
  const usable = keys.filter(candidate => plottable(candidate).length > 0);
  // A CSV file has no record to say which measure it was.
  const key = usable.find(candidate => explainsAdoption(plottable(candidate), candidate)) || usable[0];
  if (!key) return;
  const points = plottable(key);
  const rows = points.map(point => point.values);
  const [burden, share] = [key, "pv_to_load"].map(name => measure(name, rows, currency));
  const months = rows.map(row => row[key]);
  const limit = earlyLimit(rows, key);
  const regions = regionsOf(areas);
  const section = showSection("hotspots", html("h2", {}, "Hotspots"),
    note(`Places on or left of the vertical line${limit.isMedian ? " (the median)" : ""} should adopt first. ` +
      "A system there costs fewer months of a customer's " +
      `${key === "capital_to_bill" ? "electricity bill" : "spending"}. ` +
      "The impact on the utility grows with the share of the load that solar supplies."),
    regions.length > 0 && regionKey(regions));
  const frame = chartFrame(section, {
    label: "Hotspots",
    height: 400,
    xAxis: { title: `${burden.label}, months`, low: 0, high: Math.max(...months) },
    yAxis: { title: `${share.label}, %`, low: 0, high: Math.max(80, ...rows.map(row => 100 * row.pv_to_load)) },
  });
  for (const { name, values } of points) {
    const place = [name, values.region].filter(Boolean).join(", ");
    const title = svg("title", {}, `${place}: ${withUnit(burden, values[key])}, ${withUnit(share, values.pv_to_load)}`);
    const [cx, cy] = [frame.x(values[key]), frame.y(100 * values.pv_to_load)];
    const region = regions.indexOf(values.region);
    const kind = regions.length > 0 ? "dot no-region" : "dot";
    frame.root.append(region >= 0
      ? regionMarker(region, cx, cy, title)
      : svg("circle", { class: kind, r: points.length > 200 ? 3 : 5, cx, cy }, title));
  }
  drawHotspotGuides(frame, limit.months);
}
