// Explanations of jargon. They open on hover, focus or touch, and close on Escape or on leaving.
/* global html */
/* exported tipFor, startTips */

function tipButton(id, label) {
  return html("button", { type: "button", class: "tip", "aria-label": `About ${label}`, "aria-describedby": id }, "?");
}

function tipFor(id, label, text) {
  return [tipButton(id, label), html("span", { class: "tip-text", id, role: "tooltip", hidden: "" }, text)];
}

function showOnlyTip(button) {
  for (const text of document.querySelectorAll(".tip-text")) text.hidden = text.previousElementSibling !== button;
}

function startTips() {
  for (const text of document.querySelectorAll("label + .tip-text")) {
    text.before(tipButton(text.id, text.previousElementSibling.firstChild.textContent.trim().toLowerCase()));
  }
  for (const kind of ["focusin", "click"]) document.addEventListener(kind, event => showOnlyTip(event.target));
  document.addEventListener("mouseover", ({ target }) => {
    if (!target.matches(".tip-text")) showOnlyTip(target.matches(".tip") ? target : document.activeElement);
  });
  document.addEventListener("keydown", event => {
    if (event.key === "Escape") showOnlyTip(null);
  });
}
