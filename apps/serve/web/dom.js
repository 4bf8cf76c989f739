// Elements and numbers. Strings become text nodes, so nothing is ever parsed as HTML.
/* exported byId, html, setChildren, formatNumber, formatPercent, MONTHS */

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

function byId(id) {
  return document.getElementById(id);
}

function setChildren(element, ...children) {
  element.textContent = "";
  element.append(...children.flat().filter(Boolean));
  return element;
}

function html(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return setChildren(element, ...children);
}

// With up to `decimals` places; without, whole from 100 up and to three significant digits below.
function formatNumber(value, decimals) {
  if (!Number.isFinite(value)) return "–";
  const small = decimals === undefined && Math.abs(value) < 100;
  const options = small ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: decimals || 0 };
  return (value + 0).toLocaleString("en", options).replace("-", "−"); // Adding zero turns −0 into 0.
}

function formatPercent(fraction) {
  return Number.isFinite(fraction) ? `${formatNumber(100 * fraction, 1)}%` : "–";
}
