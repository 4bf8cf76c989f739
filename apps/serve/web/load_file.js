// The user's own load. The server reads the file, and returns its hours for later requests to carry.
/* global byId, html, setChildren, callApi, formatNumber, showError, clearError, updateDependents */
/* exported ownLoad, startLoadFile */

// `load` is the request's member of that name, or null. `reading` is the latest upload, which may have failed.
const ownLoad = { name: "", load: null, reading: null };

function setOwnLoad(name, load, notes) {
  Object.assign(ownLoad, { name, load });
  setChildren(byId("load-file-note"), notes.map(text => html("p", {}, `${text}.`)));
  updateDependents();
}

async function upload(file) {
  try {
    if (file.size > 20 * 2 ** 20) throw new Error("body is over the limit of 20 MB");
    const query = new URLSearchParams({ column: byId("load-column").value, unit: byId("load-unit").value });
    return await callApi(`load?${query}`, file);
  } catch (error) {
    throw Object.assign(new Error(error.message.replace(/^body/, () => file.name)), { field: "load-file" });
  }
}

// A file that is refused stays chosen, since its column or its unit may settle it.
function readLoadFile() {
  const [file] = byId("load-file").files;
  clearError();
  byId("load-file-options").hidden = !file;
  setOwnLoad("", null, []);
  const reading = ownLoad.reading = file && upload(file);
  if (!file) return;
  reading.then(({ load, yearly_kwh: kwh, read_from: place, warnings = [] }) => {
    const summary = `${file.name} comes to ${formatNumber(kwh)} kWh, in ${place}`;
    if (ownLoad.reading === reading) setOwnLoad(file.name, load, [summary, ...warnings]);
  }, error => {
    if (ownLoad.reading === reading) showError(error.message, byId("load-file"));
  });
}

function startLoadFile() {
  for (const id of ["load-file", "load-column", "load-unit"]) byId(id).addEventListener("change", readLoadFile);
  byId("load-file-remove").addEventListener("click", () => {
    byId("load-file").value = byId("load-column").value = "";
    byId("load-unit").value = "auto";
    readLoadFile();
    byId("load-file").focus();
  });
}
