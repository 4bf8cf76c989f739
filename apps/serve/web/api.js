// Calls to the server, and where their errors are shown.
/* global byId */
/* exported callApi, showError, clearError */

// A GET, or a POST of a file or of `body` as JSON. The error thrown has the `field` that the server blames, if any.
async function callApi(path, body) {
  const [type, content] = body instanceof File ? ["octet-stream", body] : ["json", JSON.stringify(body)];
  const post = { method: "POST", headers: { "Content-Type": `application/${type}` }, body: content };
  const response = await fetch(`/api/${path}`, body ? post : {}).catch(() => {
    throw new Error("The server did not answer. Is roofyield serve still running?");
  });
  const reply = await response.json().catch(() => null);
  if (response.ok && reply) return reply;
  const error = new Error(reply && reply.error || `The server's answer (${response.status}) could not be read.`);
  throw Object.assign(error, { field: reply && reply.field });
}

function clearError() {
  byId("error").textContent = "";
  for (const input of document.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

function showError(message, input) {
  clearError();
  byId("error").textContent = message;
  byId("error").scrollIntoView({ block: "nearest" });
  if (!input) return;
  const fold = input.closest("details");
  if (fold) fold.open = true;
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", "error");
  input.focus();
}
