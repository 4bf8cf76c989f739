// The choropleth, with its legend and scale bar.
/* global html, svg, setChildren, showSection, note, selector, isNumber, formatNumber, withUnit, listedMeasures */
/* exported drawMap */

// Lightness falls steadily along the ramp, so it reads in grey and with any kind of colour blindness.
const MAP_COLOURS = ["#fff3c4", "#fdd276", "#f5a03c", "#d66a1e", "#a13f14", "#5f230f"];
// The classes of a hotspot table, from the one that matters least to the utility.
const NAMED_CLASSES = new Map([
  ["adoption", [{ name: "late", colour: MAP_COLOURS[1] }, { name: "early", colour: MAP_COLOURS[4] }]],
  ["impact", [{ name: "low", colour: MAP_COLOURS[0] }, { name: "moderate", colour: MAP_COLOURS[2] },
    { name: "high", colour: MAP_COLOURS[4] }]],
]);
const NO_DATA_COLOUR = "#d5d9de";
const METRES_PER_DEGREE = 111195;

// Local equirectangular, fitted to `width`. An extent that is narrower across the antimeridian is drawn across it.
function fitProjection(rings, width) {
  const extent = (offset, convert) => {
    let [low, high] = [Infinity, -Infinity];
    for (const ring of rings) {
      for (let index = offset; index < ring.length; index += 2) {
        low = Math.min(low, convert(ring[index]));
        high = Math.max(high, convert(ring[index]));
      }
    }
    return { middle: (low + high) / 2, span: high - low };
  };
  const eastward = lon => (lon + 360) % 360;
  const unwrap = extent(0, eastward).span < Math.min(180, extent(0, Number).span - 1) ? eastward : Number;
  const [lons, lats] = [extent(0, unwrap), extent(1, Number)];
  const shrink = Math.cos(lats.middle * Math.PI / 180);
  const margin = 36;
  const leastSpan = lons.span + lats.span > 0 ? 0 : 0.001;
  const scale = Math.min((width - margin) / (lons.span * shrink + leastSpan), Math.min(600, 1.3 * width) / lats.span);
  const height = Math.max(260, lats.span * scale + 2 * margin);
  const project = (lon, lat) =>
    [width / 2 + (unwrap(lon) - lons.middle) * shrink * scale, height / 2 - 8 - (lat - lats.middle) * scale];
  return { width, height, project, metresPerPixel: METRES_PER_DEGREE / scale };
}

function ringPath(ring, project) {
  if (ring.length === 2) return `M${project(ring[0], ring[1])}m-4,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0Z`;
  const points = [];
  for (let index = 0; index < ring.length; index += 2) {
    points.push(project(ring[index], ring[index + 1]).map(pixel => pixel.toFixed(2)));
  }
  return `M${points.join("L")}Z`;
}

function scaleBar({ width, height, metresPerPixel }) {
  const most = metresPerPixel * width / 4;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find(multiple => multiple * power <= most) || 1);
  const length = metres / metresPerPixel;
  const label = metres >= 1000 ? `${formatNumber(metres / 1000)} km` : `${formatNumber(metres)} m`;
  return [svg("path", { class: "scale", d: `M14,${height - 19}v6h${length}v-6` }),
    svg("text", { x: 20 + length, y: height - 12 }, label)];
}

// Up to one class a colour, each with about as many values as the next. Equal values share a class.
function quantileClasses(values) {
  const sorted = values.filter(isNumber).sort((a, b) => a - b);
  const last = MAP_COLOURS.length - 1;
  const highs = [...new Set(MAP_COLOURS.map((_, i) => sorted[Math.ceil((i + 1) * sorted.length / (last + 1)) - 1]))];
  return highs.map((high, index) => ({
    low: index === 0 ? sorted[0] : sorted.find(value => value > highs[index - 1]),
    high,
    colour: MAP_COLOURS[highs.length === 1 ? 2 : Math.round(index * last / (highs.length - 1))],
  }));
}

// Undefined for a value that is in no class.
function classOf(value, classes) {
  return classes.find(item => (item.name ? value === item.name : isNumber(value) && value <= item.high));
}

function legendContent(shown, classes, hasGaps) {
  const entry = (colour, label) => html("li", {}, html("span", { class: "swatch", style: `background:${colour}` }),
    label);
  const range = ({ low, high }) => [...new Set([low, high].map(shown.format))].join(" to ");
  return [
    html("strong", {}, shown.label), shown.unit && `, ${shown.unit}`,
    html("ul", {}, classes.map(item => entry(item.colour, item.name || range(item))).reverse(),
      hasGaps && entry(NO_DATA_COLOUR, "No data")),
    !shown.isText && classes.length > 1 && note("Classes are quantiles."),
  ];
}

// `view.mapKey` keeps the chosen measure from one drawing to the next.
function drawMap({ areas, area_kind: kind, currency, credits }, view) {
  const drawn = areas.filter(area => area.rings.some(ring => ring.length > 0));
  const measures = listedMeasures(drawn.map(area => area.values), currency)
    .filter(({ key }) => NAMED_CLASSES.has(key) || drawn.some(area => isNumber(area.values[key])));
  if (measures.length === 0) return;
  const paths = drawn.map(() => svg("path", { class: "area" }));
  const legend = html("div", { id: "legend" });
  const paint = shown => {
    const values = drawn.map(area => area.values[shown.key]);
    const classes = NAMED_CLASSES.get(shown.key) || quantileClasses(values);
    values.forEach((value, index) => {
      const { colour = NO_DATA_COLOUR } = classOf(value, classes) || {};
      paths[index].setAttribute("fill", colour);
      setChildren(paths[index], [svg("title", {}, [drawn[index].name, withUnit(shown, value)].filter(Boolean)
        .join(": "))]);
    });
    setChildren(legend, legendContent(shown, classes, !values.every(value => classOf(value, classes))));
    view.mapKey = shown.key;
  };
  const first = [view.mapKey, "impact", "energy_kwh"].map(key => measures.find(item => item.key === key))
    .find(Boolean) || measures[0];
  const holder = html("div", {});
  showSection("map", html("h2", {}, "Map"),
    selector("Measure", measures.map(item => item.label), measures.indexOf(first), index => paint(measures[index])),
    html("div", { class: "map-frame" }, holder, legend), credits.map(note));

  const projection = fitProjection(drawn.flatMap(area => area.rings), Math.max(280, holder.clientWidth));
  drawn.forEach((area, index) => paths[index].setAttribute("d",
    area.rings.filter(ring => ring.length > 0).map(ring => ringPath(ring, projection.project)).join("")));
  const viewBox = `0 0 ${projection.width} ${projection.height}`;
  holder.append(svg("svg", { viewBox, class: kind, role: "img", "aria-label": `Map of the ${kind}` },
    paths, scaleBar(projection)));
  paint(first);
}
