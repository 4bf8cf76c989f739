// Monthly energy, the supply curve and the hotspot scatter.
/* global html, svg, showSection, note, isNumber, formatNumber, measure, withUnit, chartFrame */
/* exported drawTotalCharts, drawHotspots */

const MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const IMPACT_LIMITS_PERCENT = { moderate: 40, high: 60 };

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
  section.append(note("The energy available at or below each cost." + (omitted > 0
    ? ` The last ${formatNumber(omitted)}%, dearer than ${withUnit(cost, last.lcoe)}, is not drawn.` : "")));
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

function drawHotspotGuides({ box, text, line, x, y }, medianMonths) {
  for (const limit of Object.values(IMPACT_LIMITS_PERCENT)) line(box.left, y(limit), box.right, y(limit), "guide");
  line(x(medianMonths), box.top, x(medianMonths), box.bottom, "guide");
  text(box.right, y(IMPACT_LIMITS_PERCENT.high) - 5, "end", "High impact");
  text(box.right, y(IMPACT_LIMITS_PERCENT.moderate) - 5, "end", "Moderate impact");
  text(box.right, y(IMPACT_LIMITS_PERCENT.moderate) + 14, "end", "Low impact");
  text(x(medianMonths) - 6, box.bottom - 6, "end", "← Early");
  text(x(medianMonths) + 6, box.bottom - 6, "start", "Late →");
}

function drawHotspots({ areas, currency }) {
  const plottable = key => areas.filter(({ values }) => isNumber(values[key]) && isNumber(values.pv_to_load));
  const key = ["capital_to_expenditure", "capital_to_bill"].find(candidate => plottable(candidate).length > 0);
  if (!key) return;
  const points = plottable(key);
  const rows = points.map(point => point.values);
  const [burden, share] = [key, "pv_to_load"].map(name => measure(name, rows, currency));
  const months = rows.map(row => row[key]);
  const section = showSection("hotspots", html("h2", {}, "Hotspots"),
    note("Adoption comes early where a system costs fewer months than the median, the upright line. " +
      "The impact on the utility grows with the share of the load that solar supplies."));
  const frame = chartFrame(section, {
    label: "Hotspots",
    height: 400,
    xAxis: { title: `${burden.label}, months`, low: 0, high: Math.max(...months) },
    yAxis: { title: `${share.label}, %`, low: 0, high: Math.max(80, ...rows.map(row => 100 * row.pv_to_load)) },
  });
  for (const { name, values } of points) {
    const title = `${name}: ${withUnit(burden, values[key])}, ${withUnit(share, values.pv_to_load)}`;
    const position = { cx: frame.x(values[key]), cy: frame.y(100 * values.pv_to_load) };
    frame.root.append(svg("circle", { class: "dot", r: points.length > 200 ? 3 : 5, ...position },
      svg("title", {}, title)));
  }
  drawHotspotGuides(frame, median(months));
}
