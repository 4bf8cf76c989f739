// The charts of monthly energy, cumulative cash flow and a typical day.
/* global Chart, byId, formatNumber, MONTHS */
/* exported drawPlots */

// The column, its label, its colour, and whether it is drawn below zero because it leaves the building's supply.
const DAY_BARS = [
  ["energy_kwh", "PV", "#e0a526", 1],
  ["battery_discharge_kwh", "From the battery", "#2b7248", 1],
  ["imported_kwh", "Bought", "#9aa5b1", 1],
  ["battery_charge_kwh", "To the battery", "#8cc5a2", -1],
  ["exported_kwh", "Exported", "#225e8a", -1],
  ["curtailed_kwh", "Curtailed", "#c0705f", -1],
];

function drawChart(id, data, { unit, xTitle, spoken, stacked = false, tooltip }) {
  const canvas = byId(id);
  const previous = Chart.getChart(canvas);
  if (previous) previous.destroy();
  canvas.setAttribute("aria-label", `${unit} by ${xTitle.toLowerCase()}. ${spoken}`);
  new Chart(canvas, {
    type: "bar",
    data,
    options: {
      animation: false,
      locale: "en",
      maintainAspectRatio: false,
      interaction: { mode: "index", intersect: false },
      plugins: { legend: { display: stacked, labels: { boxWidth: 12 } }, tooltip: { callbacks: { label: tooltip } } },
      scales: {
        x: { stacked, grid: { display: false }, ticks: { maxRotation: 0 }, title: { display: true, text: xTitle } },
        y: { stacked, title: { display: true, text: unit } },
      },
    },
  });
}

// `deviations`, where there are any, become whiskers.
function drawBars(id, labels, values, unit, xTitle, deviations = []) {
  const backgroundColor = values.map(value => value < 0 ? "#c0705f" : "#225e8a");
  const datasets = [{ data: values, order: 1, backgroundColor }];
  if (deviations.some(Number.isFinite)) {
    const data = values.map((value, index) => [value - deviations[index], value + deviations[index]]);
    datasets.push({ data, grouped: false, barThickness: 3, backgroundColor: "#e0a526" });
  }
  const spoken = labels.map((label, index) => `${label}: ${formatNumber(values[index])}`).join("; ");
  const tooltip = ({ datasetIndex, dataIndex }) =>
    `${datasetIndex ? `± ${formatNumber(deviations[dataIndex])}` : formatNumber(values[dataIndex])} ${unit}`;
  drawChart(id, { labels, datasets }, { unit, xTitle, spoken, tooltip });
}

// The bars above zero, less those below, add up to the line of the load.
function drawTypicalDay(hours) {
  const series = (key, sign = 1) => hours.map(row => sign * row[key]);
  const line = { type: "line", stack: "load", borderColor: "#1c2530", backgroundColor: "#1c2530", pointRadius: 0 };
  const datasets = [{ ...line, label: "Load", data: series("load_kwh"), borderWidth: 2 }];
  for (const [key, label, backgroundColor, sign] of DAY_BARS) {
    if (series(key).some(kwh => kwh > 0)) datasets.push({ label, data: series(key, sign), backgroundColor, order: 1 });
  }
  const spoken = hours.map(row =>
    `${row.hour}:00, load ${formatNumber(row.load_kwh)}, PV ${formatNumber(row.energy_kwh)}`).join("; ");
  const tooltip = item => `${item.dataset.label}: ${formatNumber(Math.abs(item.raw))} kW`;
  drawChart("day", { labels: hours.map(row => String(row.hour)), datasets },
    { unit: "kW", xTitle: "Hour", spoken, stacked: true, tooltip });
}

function drawPlots({ charts, finance, pvgis }) {
  const { monthly_energy_kwh: months, cashflow_cumulative: years, typical_day: hours } = charts;
  drawBars("monthly", months.map(row => MONTHS[row.month - 1]), months.map(row => row.kwh), "kWh",
    charts.months_of ? `Month, as in ${charts.months_of}` : "Month", pvgis.monthly.map(row => row.SD_m));
  drawBars("cash", years.map(row => String(row.year)), years.map(row => row.value), finance.currency, "Year");
  if (hours) drawTypicalDay(hours);
}
