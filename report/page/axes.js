// The frame that every chart is drawn in.
/* global svg, formatNumber */
/* exported chartFrame */

// Round numbers that cover low to high in about `count` steps.
function niceTicks(low, high, count) {
  const span = high - low || 1;
  const power = 10 ** Math.floor(Math.log10(span / count));
  const step = power * [1, 2, 5, 10].find(multiple => multiple * power * count >= span * 0.999);
  const first = Math.floor(low / step);
  const last = Math.ceil((low + span) / step);
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

function linearScale(ticks, from, to) {
  return value => from + (to - from) * (value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]);
}

// Appends a chart to `section`, as wide as the section is, so that its text keeps its size on a phone.
// An axis is { title, low, high }. Without `xAxis`, the caller lays out and labels x itself.
function chartFrame(section, { label, height, xAxis, yAxis }) {
  const width = Math.max(280, section.clientWidth);
  const box = { left: 50, right: width - 20, top: 30, bottom: height - 44 };
  const root = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
  const text = (x, y, anchor, words) => root.append(svg("text", { x, y, "text-anchor": anchor, class: "halo" }, words));
  const line = (x1, y1, x2, y2, kind) => root.append(svg("line", { x1, y1, x2, y2, class: kind }));
  section.append(root);

  const yTicks = niceTicks(yAxis.low, yAxis.high, 6);
  const y = linearScale(yTicks, box.bottom, box.top);
  text(0, 14, "start", yAxis.title);
  for (const tick of yTicks) {
    line(box.left, y(tick), box.right, y(tick), "grid");
    text(box.left - 6, y(tick) + 4, "end", formatNumber(tick));
  }
  if (!xAxis) return { root, box, text, line, y };

  const xTicks = niceTicks(xAxis.low, xAxis.high, Math.floor(width / 75));
  const x = linearScale(xTicks, box.left, box.right);
  text((box.left + box.right) / 2, height - 6, "middle", xAxis.title);
  for (const tick of xTicks) {
    line(x(tick), box.bottom, x(tick), box.bottom + 4, "grid");
    text(x(tick), box.bottom + 18, "middle", formatNumber(tick));
  }
  return { root, box, text, line, x, y };
}
