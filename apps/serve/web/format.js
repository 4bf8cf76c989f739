// Numbers and months as text.
/* exported formatNumber, formatPercent, MONTHS */

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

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
