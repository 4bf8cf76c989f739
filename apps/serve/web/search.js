// Address search. Nothing is sent until the form is submitted.
/* global L, map, byId, dropPin */
/* exported startSearch */

async function findAddress(searchUrl, address) {
  const url = new URL(searchUrl); // It may have a query of its own, such as a key.
  for (const [name, value] of Object.entries({ format: "jsonv2", limit: 1, q: address })) {
    if (name === "q" || !url.searchParams.has(name)) url.searchParams.set(name, value);
  }
  const response = await fetch(url);
  const [match] = await response.json();
  if (!match) return "No such address was found.";
  const point = L.latLng(Number(match.lat), Number(match.lon));
  map.setView(point, 18, { animate: false });
  dropPin(point);
  return `${match.display_name} (© OpenStreetMap contributors)`;
}

function startSearch(searchUrl) {
  byId("search-host").textContent = new URL(searchUrl).hostname;
  byId("search").addEventListener("submit", async event => {
    event.preventDefault();
    byId("found").textContent = "Searching…";
    byId("found").textContent = await findAddress(searchUrl, byId("address").value)
      .catch(() => "The search could not be reached. Use the map or type coordinates.");
  });
}
