// The form. Each input is named after its place in the request, such as pv.loss_percent.
/* global byId, html, setChildren, site, measureRoof, resetSystem */
/* exported form, setSize, chosenPreset, simulateRequest, sizeRequest, withoutUnchanged, fillChoices, startForm */

const form = { defaults: null, startingValues: new Map(), runningCostIsTyped: false };
let presets = [];

function chosenPreset() {
  return presets.find(preset => preset.name === byId("preset").value) || {};
}

function setNumber(id, value) {
  byId(id).value = Number.isFinite(value) ? Number(value.toFixed(2)) : "";
}

// Until the user types one, it follows the size and the cost as the server's settings say.
function updateRunningCost() {
  if (!form.defaults || form.runningCostIsTyped) return;
  const { opex_per_kwp: perKwp, opex_share: share } = form.defaults.economics;
  setNumber("opex", perKwp * byId("kwp").valueAsNumber + share * byId("cost").valueAsNumber);
}

function fixedCost() {
  return form.defaults ? form.defaults.economics.capex_fixed : 0;
}

function updateTotalCost() {
  setNumber("cost", fixedCost() + byId("kwp").valueAsNumber * byId("unit-cost").valueAsNumber);
  updateRunningCost();
}

function updateUnitCost() {
  setNumber("unit-cost", Math.max(byId("cost").valueAsNumber - fixedCost(), 0) / byId("kwp").valueAsNumber);
  updateRunningCost();
}

function setSize(kwp) {
  setNumber("kwp", kwp);
  updateTotalCost();
}

function updateDependents() {
  const hourly = byId("load").value !== "";
  byId("tilt").disabled = byId("azimuth").disabled = byId("optimal").checked;
  byId("share").disabled = hourly;
  byId("shape").disabled = !hourly;
  byId("share-value").textContent = hourly ? "from your consumption" : `${byId("share").value}%`;
}

function applyPreset() {
  const preset = chosenPreset();
  byId("preset-note").textContent = preset.description || "";
  if (preset.name) {
    byId("optimal").checked = !Number.isFinite(preset.tilt_deg);
    if (Number.isFinite(preset.tilt_deg)) byId("tilt").value = preset.tilt_deg;
    byId("mounting").value = preset.mountingplace;
  } else {
    resetSystem();
  }
  updateDependents();
  if (site.roof) measureRoof();
}

function inputValue(input) {
  if (input.type === "checkbox") return input.checked;
  if (input.tagName === "SELECT") return input.value;
  return input.valueAsNumber / ("percent" in input.dataset ? 100 : 1);
}

function readForm() {
  const request = {};
  for (const input of byId("wizard").elements) {
    if (!input.name || input.disabled || input.value === "") continue;
    const [group, key] = input.name.split(".");
    request[group] = key ? { ...request[group], [key]: inputValue(input) } : inputValue(input);
  }
  const { pv, location } = request;
  if (!pv.optimalangles) {
    // The form takes a compass bearing; the API counts from south.
    const equator = location.lat < 0 ? 0 : 180;
    pv.aspect_deg = (pv.aspect_deg === undefined ? equator : pv.aspect_deg) - 180;
  }
  return request;
}

function simulateRequest() {
  const request = readForm();
  delete request.economics.capex_per_kwp;
  return request;
}

// Only a drawn roof limits the size.
function sizeRequest() {
  const request = readForm();
  const { economics, pv } = request;
  economics.opex_per_kwp = economics.opex_yearly / pv.peakpower_kw;
  delete economics.opex_yearly;
  delete economics.capex;
  request.pv.peakpower_kw = site.roof ? site.roof.capacity_kwp : undefined;
  return request;
}

// Some fields sum up several of the server's settings, such as an export scheme or losses with and without heat.
// Those that the user has not changed are not sent, so that the settings themselves hold.
function withoutUnchanged(request) {
  const unchanged = id => byId(id).value === form.startingValues.get(id);
  const sent = { ...request, pv: { ...request.pv }, economics: { ...request.economics } };
  if (unchanged("loss")) delete sent.pv.loss_percent;
  if (unchanged("export")) delete sent.economics.price_sell;
  if (unchanged("load") && unchanged("shape")) delete sent.load;
  if (!form.runningCostIsTyped) {
    delete sent.economics.opex_yearly;
    delete sent.economics.opex_per_kwp;
  }
  return sent;
}

function fillChoices(atlas) {
  const option = name => html("option", { value: name }, name[0].toUpperCase() + name.slice(1).replace(/-/g, " "));
  presets = atlas.presets;
  byId("preset").append(...presets.map(preset => option(preset.name)));
  setChildren(byId("shape"), atlas.load_shapes.map(option));
  if (atlas.load_shapes.includes("residential-evening")) byId("shape").value = "residential-evening";
  if (!atlas.layers.length) byId("source").value = "pvgis";
  for (const label of document.querySelectorAll(".currency")) label.textContent = atlas.currency;
}

function startForm() {
  byId("wizard").addEventListener("input", updateDependents);
  byId("preset").addEventListener("change", applyPreset);
  for (const id of ["kwp", "unit-cost"]) byId(id).addEventListener("input", updateTotalCost);
  byId("cost").addEventListener("input", updateUnitCost);
  byId("opex").addEventListener("input", () => { form.runningCostIsTyped = true; });
  updateDependents();
  updateTotalCost();
}
