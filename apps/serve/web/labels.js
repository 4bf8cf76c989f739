// Labels of fields, and tips that explain jargon. A tip opens on hover, focus or touch, and closes on Escape or on
// leaving.
/* global html */
/* exported tipFor, startLabels */

function tipFor(id, label, text) {
  const about = { "aria-label": `About ${label.toLowerCase()}`, "aria-describedby": id };
  return [html("button", { type: "button", class: "tip", ...about }, "?"),
    html("span", { class: "tip-text", id, role: "tooltip", hidden: "" }, text)];
}

// An input has a data-label, and may have a data-unit and a data-tip. With data-money, the currency leads its unit.
function labelField(input) {
  const { id, dataset: { label, unit, tip, money } } = input;
  const units = html("small", { id: `${id}-units` }, money !== undefined && html("span", { class: "currency" }), unit);
  const field = html("div", { class: `field ${input.className}` },
    html("label", { for: id }, `${label} `, units), " ", tip && tipFor(`${id}-tip`, label, tip));
  field.hidden = input.disabled;
  input.replaceWith(field);
  field.append(input);
}

function showOnlyTip(button) {
  for (const text of document.querySelectorAll(".tip-text")) text.hidden = text.previousElementSibling !== button;
}

function startLabels() {
  document.querySelectorAll("[data-label]").forEach(labelField);
  for (const kind of ["focusin", "click"]) document.addEventListener(kind, event => showOnlyTip(event.target));
  document.addEventListener("mouseover", ({ target }) => {
    if (!target.matches(".tip-text")) showOnlyTip(target.matches(".tip") ? target : document.activeElement);
  });
  document.addEventListener("keydown", event => {
    if (event.key === "Escape") showOnlyTip(null);
  });
}
