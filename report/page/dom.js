// Builders of elements. Strings become text nodes, so nothing from the data is ever parsed as HTML.
/* exported byId, html, svg, setChildren, showSection, note, selector, scrollingTable */

function byId(id) {
  return document.getElementById(id);
}

function setChildren(element, ...children) {
  element.textContent = "";
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

function populate(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return setChildren(element, children);
}

function html(tag, attributes, ...children) {
  return populate(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return populate(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Sections stay hidden until they have something to show.
function showSection(id, ...children) {
  const section = setChildren(byId(id), children);
  section.hidden = false;
  return section;
}

function note(text) {
  return text && html("p", { class: "note" }, text);
}

function selector(label, names, selected, onChange) {
  const select = html("select", {}, names.map(name => html("option", {}, name)));
  select.selectedIndex = selected;
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return html("label", {}, `${label} `, select);
}

function scrollingTable(headers, body) {
  return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, headers)), body));
}
