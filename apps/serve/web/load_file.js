// The user's own hourly load. The browser reads the file, and only its values go to the server.
/* global byId, formatNumber, showError, clearError, updateDependents */
/* exported ownLoad, startLoadFile */

// `load` is the request's member of that name, or null.
const ownLoad = { name: "", load: null };
const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

const HOUR_MS = 3600e3;
const USE_THE_COMMAND = "The roofyield command reads many more kinds of meter file, with --set load.file=PATH";

function splitRows(text) {
  const lines = text.split(/\r\n|\r|\n/).filter(line => line.trim());
  const separator = [";", "\t"].find(mark => lines.length && lines[0].includes(mark)) || ",";
  return lines.map(line => line.split(separator).map(cell => cell.trim().replace(/^"(.*)"$/, "$1")));
}

function toNumber(cell) {
  return /^\d*[.,]?\d+(e[-+]?\d+)?$/i.test(cell) ? Number(cell.replace(",", ".")) : NaN;
}

// The file is a column of values, and may have a column of timestamps before it.
function loadColumn(heading, width) {
  if (width > 2) {
    const isLoad = name => /load|consum/i.test(name) && !/self/i.test(name);
    if (heading.filter(isLoad).length !== 1) throw new Error("it needs exactly one column headed load or consumption");
    return heading.findIndex(isLoad);
  }
  return width - 1;
}

function checkUnit(name) {
  if (/(^|[^a-z])[mg]?wh?($|[^a-z])/i.test(name)) throw new Error(`the column “${name}” is not in kWh or kW`);
}

// In a table with decimal commas, 1.250 or 1,250 may be a thousand times what it seems.
function checkDecimalMarks(cells) {
  const hasMark = cells.filter(cell => /[.,]/.test(cell));
  const couldGroupThousands = hasMark.length > 0 && hasMark.every(cell => /^[1-9]\d{0,2}[.,]\d{3}$/.test(cell));
  if (couldGroupThousands) throw new Error(`${hasMark[0]} could have a decimal mark or a thousands separator`);
}

// Timestamps must run by the hour from the start of a year. Returns that day's weekday.
function firstWeekday(timestamps) {
  const times = timestamps.map(cell => {
    const parts = /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):00(:00)?$/.exec(cell);
    if (!parts) throw new Error(`“${cell}” is not a local time such as 2025-01-01 00:00`);
    return Date.UTC(Number(parts[1]), parts[2] - 1, Number(parts[3]), Number(parts[4]));
  });
  const start = new Date(times[0]);
  if (times[0] !== Date.UTC(start.getUTCFullYear(), 0, 1)) {
    throw new Error(`it starts at ${timestamps[0]}, and must start at midnight on 1 January`);
  }
  const stray = times.findIndex((time, hour) => time !== times[0] + hour * HOUR_MS);
  if (stray >= 0) throw new Error(`${timestamps[stray]} is not an hour after the row before it`);
  return WEEKDAYS[start.getUTCDay()];
}

function parseLoad(text) {
  if (text.includes("\0")) throw new Error("it is not UTF-8 text");
  const rows = splitRows(text);
  const heading = rows.length && rows[0].every(cell => Number.isNaN(toNumber(cell))) ? rows.shift() : [];
  if (rows.length !== 8760 && rows.length !== 8784) {
    throw new Error(`it has ${formatNumber(rows.length, 0)} rows, and a year of hours needs 8,760 or 8,784`);
  }
  const width = heading.length || rows[0].length;
  const column = loadColumn(heading, width);
  checkUnit(heading[column] || "");
  const values = rows.map((row, index) => {
    if (row.length !== width) throw new Error(`hour ${index + 1} has ${row.length} cells, and not ${width}`);
    if (Number.isNaN(toNumber(row[column]))) throw new Error(`hour ${index + 1} is not a number of 0 or more`);
    return toNumber(row[column]);
  });
  if (/[;\t]/.test(text.slice(0, 200))) checkDecimalMarks(rows.map(row => row[column]));
  const weekday = width > 1 ? firstWeekday(rows.map(row => row[0])) : undefined;
  const place = heading[column] ? `the column “${heading[column]}”` : `column ${column + 1}`;
  const where = weekday ? place : `${place}, taken to start on Monday 1 January`;
  return { where, load: { hourly_kwh: values, first_weekday: weekday } };
}

function setOwnLoad(name, load, note) {
  Object.assign(ownLoad, { name, load });
  if (!load) byId("load-file").value = "";
  byId("load-file-note").textContent = note;
  byId("load-file-remove").hidden = !load;
  updateDependents();
}

async function readLoadFile() {
  const [file] = byId("load-file").files;
  clearError();
  if (!file) return setOwnLoad("", null, "");
  try {
    if (file.size > 2e7) throw new Error("it is over 20 MB");
    const { where, load } = parseLoad(await file.text());
    const total = load.hourly_kwh.reduce((sum, kwh) => sum + kwh, 0);
    setOwnLoad(file.name, load, `${file.name} comes to ${formatNumber(total)} kWh, in ${where}.`);
  } catch (error) {
    setOwnLoad("", null, "");
    showError(`${file.name} cannot be used: ${error.message}. ${USE_THE_COMMAND}.`, byId("load-file"));
  }
}

function startLoadFile() {
  byId("load-file").addEventListener("change", readLoadFile);
  byId("load-file-remove").addEventListener("click", () => {
    setOwnLoad("", null, "");
    byId("load-file").focus();
  });
}
