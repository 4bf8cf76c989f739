// Moves between the four steps, checks each on the way, and starts the page.
/* global map, byId, callApi, showError, clearError, startLabels, showAtlas, startStreets, startRoof, settleRoof,
   startSearch, startForm, fillChoices, fillDefaults, setSize, simulateRequest, sizeRequest, withoutUnchanged,
   showResults, downloadResults, downloadHours, fillFromLink, fillSources, startLoadFile, hasLoad, ownLoad */

const steps = [...document.querySelectorAll(".step")];
const stepButtons = [...document.querySelectorAll("#steps button")];
const RESULTS = steps.length - 1;
const wizard = { step: 0, busy: false, route: null, sent: null, request: null, reply: null };

function showStep(step) {
  wizard.step = step;
  steps.forEach((section, index) => {
    section.hidden = index !== step;
    if (index === step) stepButtons[index].setAttribute("aria-current", "step");
    else stepButtons[index].removeAttribute("aria-current");
  });
  byId("back").hidden = step === 0;
  byId("next").hidden = step === RESULTS;
  byId("download").hidden = step !== RESULTS;
  byId("next").textContent = step === RESULTS - 1 ? "Calculate" : "Next";
  if (step === 0) map.invalidateSize();
}

function openStep(step) {
  showStep(step);
  steps[step].querySelector("h2").focus({ preventScroll: true });
  window.scrollTo(0, 0);
}

function blame(input, message) {
  if (input) showStep(steps.indexOf(input.closest(".step")));
  showError(message, input);
}

// Whether every step before `step` is filled in. If not, shows the first fault.
async function readyFor(step) {
  if (step > 0 && !await settleRoof()) return false;
  const input = steps.slice(0, step).map(section => section.querySelector("[name]:invalid")).find(Boolean);
  if (!input) return true;
  const noPlace = input.name.startsWith("location.") && input.validity.valueMissing;
  blame(input, noPlace ? "Choose a place: click the map, or type its latitude and longitude."
    : `${input.dataset.label}: ${input.validationMessage}`);
  return false;
}

async function calculate(sized) {
  await ownLoad.reading;
  const request = sized ? sizeRequest() : simulateRequest();
  byId("busy").textContent = "Calculating…";
  const route = sized ? "size" : "simulate";
  const sent = withoutUnchanged(request);
  const reply = await callApi(route, sent);
  Object.assign(wizard, { route, sent, request, reply });
  if (sized && reply.system.capacity_kwp > 0) setSize(reply.system.capacity_kwp);
  showStep(RESULTS); // Charts take their size from the page, so it must be visible first.
  showResults(request, reply, sized);
}

function setBusy(busy) {
  wizard.busy = busy;
  if (!busy) byId("busy").textContent = "";
}

async function goTo(step, sized = false) {
  if (wizard.busy) return;
  setBusy(true);
  clearError();
  try {
    if (step > wizard.step && !await readyFor(step)) return;
    if (step === RESULTS && wizard.step !== RESULTS) await calculate(sized);
    openStep(step);
  } catch (error) {
    const field = error.field === "location" ? "location.lat" : error.field;
    blame(field && byId("wizard").elements.namedItem(field), error.message);
  } finally {
    setBusy(false);
  }
}

function startWizard() {
  stepButtons.forEach((button, index) => button.addEventListener("click", () => goTo(index)));
  byId("back").addEventListener("click", () => goTo(wizard.step - 1));
  byId("download").addEventListener("click", () => downloadResults(wizard.request, wizard.reply));
  byId("download-hours").addEventListener("click", () => {
    callApi(wizard.route, { ...wizard.sent, hourly: true }).then(downloadHours, error => showError(error.message));
  });
  byId("wizard").addEventListener("submit", event => {
    event.preventDefault();
    goTo(Math.min(wizard.step + 1, RESULTS));
  });
  byId("best-size").addEventListener("click", () => {
    if (hasLoad() || ownLoad.reading) goTo(RESULTS, true);
    else blame(byId("load"), "The best size depends on your yearly consumption. Fill it in first.");
  });
  showStep(0);
}

startLabels();
startRoof();
startForm();
startLoadFile();
startWizard();
callApi("atlas").then(atlas => {
  fillChoices(atlas);
  fillSources(atlas);
  fillDefaults(atlas.defaults);
  startStreets(atlas.street_tiles_url);
  startSearch(atlas.address_search_url);
  showAtlas(atlas);
  fillFromLink();
}).catch(error => showError(error.message));
