// The results as a GeoJSON file, and their hours as CSV.
/* global html, site */
/* exported downloadResults, downloadHours */

// Plain values become flat properties, which a GIS shows as columns.
function resultFeature(request, reply) {
  const { location, system, kpis, finance, verdict, score, source, method, attribution, charts } = reply;
  const roof = site.roof ? { area_m2: site.roof.area_m2, usable_m2: site.roof.usable_m2 } : {};
  const values = { ...roof, ...request.economics, ...system, ...kpis, ...finance, source, method, attribution };
  const properties = { verdict: verdict.answer, reason: verdict.reason, score: score.total };
  for (const [name, value] of Object.entries(values)) {
    if (value === null || typeof value !== "object") properties[name] = value;
  }
  for (const { month, kwh } of charts.monthly_energy_kwh) properties[`kwh_${String(month).padStart(2, "0")}`] = kwh;
  const point = location.lon === null ? null : { type: "Point", coordinates: [location.lon, location.lat] };
  const geometry = site.roof ? site.polygon : point;
  return { type: "Feature", geometry, properties };
}

function saveText(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function downloadHours({ hourly }) {
  const names = Object.keys(hourly);
  const rows = hourly.load_kwh.map((_, hour) => {
    const time = new Date(Date.UTC(2001, 0, 1, hour)); // Any year without a leap day will do.
    return [time.getUTCMonth() + 1, time.getUTCDate(), hour % 24, ...names.map(name => hourly[name][hour])];
  });
  const lines = [["month", "day", "hour", ...names], ...rows].map(row => `${row.join(",")}\n`);
  saveText("roofyield-hours.csv", "text/csv", lines.join(""));
}

function downloadResults(request, reply) {
  const text = JSON.stringify({ type: "FeatureCollection", features: [resultFeature(request, reply)] }, null, 2);
  saveText("roofyield.geojson", "application/geo+json", text);
}
