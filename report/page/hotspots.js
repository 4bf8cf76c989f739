// The scatter of zones, by how soon they should adopt solar and what that does to the utility.
/* global html, showSection, note, isNumber, formatNumber, measure, withUnit, drawChart, CHART_COLOURS, regionsOf */
/* exported drawHotspots */

const IMPACT_LIMITS_PERCENT = { moderate: 40, high: 60 };
// Regions differ in shape as well as colour. Five shapes and seven colours give 35 pairs.
const REGION_COLOURS = ["#225e8a", "#c25e00", "#1b7f5c", "#a3418f", "#7a6a00", "#4aa3d8", "#1c2530"];
const REGION_SHAPES = [{ radius: 5 }, { pointStyle: "rect", radius: 7 }, { pointStyle: "triangle", radius: 8 },
  { pointStyle: "rectRot", radius: 7 }, { pointStyle: "triangle", radius: 8, rotation: 180 }];
const NO_REGION_COLOUR = "#98a2ad";

function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

function drawHotspotGuides({ ctx: context, chartArea: { left, top, right, bottom }, scales }, earlyMonths) {
  const { moderate, high } = IMPACT_LIMITS_PERCENT;
  const [moderateY, highY] = [moderate, high].map(percent => scales.y.getPixelForValue(percent));
  const earlyX = scales.x.getPixelForValue(earlyMonths);
  const text = (words, x, y, textAlign) => Object.assign(context, { textAlign }).fillText(words, x, y);
  context.save();
  Object.assign(context, { strokeStyle: CHART_COLOURS.muted, fillStyle: CHART_COLOURS.muted, textBaseline: "middle" });
  context.setLineDash([4, 4]);
  context.stroke(new Path2D(`M${left},${moderateY}H${right}M${left},${highY}H${right}M${earlyX},${top}V${bottom}`));
  text("High impact", right, highY - 9, "end");
  text("Moderate impact", right, moderateY - 9, "end");
  text("Low impact", right, moderateY + 10, "end");
  text("← Early", earlyX - 6, bottom - 10, "end");
  text("Late →", earlyX + 6, bottom - 10, "start");
  context.restore();
}

// A series for each region, and one for the points that have none.
function regionSeries(points, regions) {
  const cycle = (list, index) => list[index % list.length];
  const series = regions.map((label, index) =>
    ({ label, colour: cycle(REGION_COLOURS, index), ...cycle(REGION_SHAPES, index) }));
  const radius = points.length > 200 ? 3 : 5;
  series.push({ colour: regions.length > 0 ? NO_REGION_COLOUR : REGION_COLOURS[0], radius });
  return series.map(({ colour, ...style }) => ({ ...style, backgroundColor: `${colour}b3`, borderColor: "#fff",
    hoverRadius: 9, data: points.filter(point => point.region === style.label) }));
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
  const rows = plottable(key).map(area => area.values);
  const [burden, share] = [key, "pv_to_load"].map(name => measure(name, rows, currency));
  const points = plottable(key).map(({ name, values }) =>
    ({ name, region: values.region || undefined, x: values[key], y: 100 * values.pv_to_load }));
  const limit = earlyLimit(rows, key);
  const regions = regionsOf(areas);
  const section = showSection("hotspots", html("h2", {}, "Hotspots"),
    note(`Places on or left of the vertical line${limit.isMedian ? " (the median)" : ""} should adopt first. ` +
      "A system there costs fewer months of a customer's " +
      `${key === "capital_to_bill" ? "electricity bill" : "spending"}. ` +
      "The impact on the utility grows with the share of the load that solar supplies."));
  drawChart(section, {
    height: 400 + 10 * regions.length,
    data: { datasets: regionSeries(points, regions) },
    x: { title: `${burden.label}, months`, beginAtZero: true },
    y: { title: `${share.label}, %`, beginAtZero: true, suggestedMax: 80 },
    spoken: `${share.label} against ${burden.label}, for ${formatNumber(points.length)} places. ` +
      `Those up to ${withUnit(burden, limit.months)} adopt early.`,
    tooltip: ({ raw: { name, region, x, y } }) =>
      `${[name, region].filter(Boolean).join(", ")}: ${withUnit(burden, x)}, ${withUnit(share, y / 100)}`,
    legend: regions.length > 0 && { usePointStyle: true, filter: item => item.text },
    plugins: [{ id: "guides", afterDatasetsDraw: chart => drawHotspotGuides(chart, limit.months) }],
  });
}
