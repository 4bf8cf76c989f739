// The look that all charts share. Chart.js draws them.
/* global Chart, html, formatNumber */
/* exported drawChart, CHART_COLOURS */

const CHART_COLOURS = { ink: "#1c2530", muted: "#56616d", accent: "#225e8a", second: "#c25e00" };

// A canvas is printed as it is, so it has at least two pixels to each of the screen's.
Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, color: CHART_COLOURS.muted,
  devicePixelRatio: Math.max(2, devicePixelRatio) });
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.scale.ticks.maxRotation = 0;
Chart.defaults.scales.linear.ticks.callback = value => formatNumber(value);

// Appends a chart to `parent`. `spoken` says in words what it shows, and `tooltip` does so for one of its items.
// An axis is its title, and any further options of a Chart.js scale. `legend` has the options of the legend's labels.
function drawChart(parent, { type = "scatter", height, data, x, y, spoken, tooltip, legend, plugins }) {
  for (const chart of Object.values(Chart.instances)) if (!chart.canvas.isConnected) chart.destroy();
  const canvas = html("canvas", { role: "img", "aria-label": spoken });
  parent.append(html("div", { class: "chart", style: `height:${height}px` }, canvas));
  const scale = ({ title, ...options }) => ({ ...options, title: { display: Boolean(title), text: title } });
  const options = {
    interaction: { mode: "nearest", intersect: false },
    scales: { x: { ...scale(x), grid: { drawOnChartArea: false } }, y: scale(y) },
    plugins: {
      legend: { display: Boolean(legend), position: "bottom", labels: { ...legend } },
      tooltip: { displayColors: false, callbacks: { label: tooltip } },
    },
  };
  new Chart(canvas, { type, data, options, plugins });
}
