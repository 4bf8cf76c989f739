// The user's own hourly load. The browser reads the file, and only its values go to the server.
/* global byId, formatNumber, showError, clearError, updateDependents */
/* exported ownLoad, startLoadFile */

// `load` is the request's member of that name, or null.
const ownLoad = { name: "", load: null };
const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

// Where semicolons or tabs part the cells, a comma is a decimal mark.
function splitRows(text) {
  const lines = text.split(/\r\n|\r|\n/).filter(line => line.trim());
  const separator = [";", "\t"].find(mark => lines.length && lines[0].includes(mark)) || ",";
  const clean = cell => cell.trim().replace(/^"(.*)"$/, "$1").replace(",", ".");
  return lines.map(line => line.split(separator).map(clean));
}

function isNumber(cell) {
  return Boolean(cell) && Number.isFinite(Number(cell));
}

// The one that is headed as a load, or else the last.
function loadColumn(heading, width) {
  const named = heading.findIndex(name => /load|consum|demand/i.test(name));
  return named >= 0 ? named : width - 1;
}

// From a first cell such as 2025-01-01 00:00. Without one, the server takes the year to start on a Monday.
function firstWeekday(cell) {
  const stamp = /^(\d{4})-(\d\d)-(\d\d)/.exec(cell);
  if (!stamp) return undefined;
  if (stamp[2] !== "01" || stamp[3] !== "01") throw new Error(`it starts on ${stamp[0]}, and must start on 1 January`);
  return WEEKDAYS[new Date(Date.UTC(Number(stamp[1]), 0, 1)).getUTCDay()];
}

function parseLoad(text) {
  const rows = splitRows(text);
  const heading = rows.length && !rows[0].some(isNumber) ? rows.shift() : [];
  if (rows.length !== 8760 && rows.length !== 8784) {
    throw new Error(`it has ${formatNumber(rows.length, 0)} rows, and a year of hours needs 8,760 or 8,784`);
  }
  const width = heading.length || rows[0].length;
  const column = loadColumn(heading, width);
  const values = rows.map((row, index) => {
    if (row.length !== width) throw new Error(`hour ${index + 1} has ${row.length} cells, and not ${width}`);
    if (!isNumber(row[column]) || row[column] < 0) throw new Error(`hour ${index + 1} has no number of 0 or more`);
    return Number(row[column]);
  });
  const where = heading[column] ? `the column “${heading[column]}”` : `column ${column + 1}`;
  return { where, load: { hourly_kwh: values, first_weekday: firstWeekday(rows[0][0]) } };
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
    showError(`${file.name} cannot be used: ${error.message}.`, byId("load-file"));
  }
}

function startLoadFile() {
  byId("load-file").addEventListener("change", readLoadFile);
  byId("load-file-remove").addEventListener("click", () => {
    setOwnLoad("", null, "");
    byId("load-file").focus();
  });
}
