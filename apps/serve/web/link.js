// Fills in the roof that a link gives, as the map's cards do: #lat=45.18&lon=0.72&kwp=6&tilt=30&azimuth=170.
/* global map, byId, dropPin, setSize, updateDependents, L */
/* exported fillFromLink */

function fillFromLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const within = (name, low, high) => {
    const value = parseFloat(fields.get(name));
    return value >= low && value <= high ? value : null;
  };
  const [lat, lon] = [within("lat", -90, 90), within("lon", -180, 180)];
  if (lat === null || lon === null) return;
  dropPin(L.latLng(lat, lon));
  map.setView([lat, lon], 17, { animate: false });

  const [kwp, tilt, azimuth] = [within("kwp", 0.01, 1e9), within("tilt", 0, 90), within("azimuth", 0, 360)];
  if (kwp !== null) setSize(kwp);
  if (tilt !== null) {
    byId("optimal").checked = false;
    byId("tilt").value = Number(tilt.toFixed(1));
    if (azimuth !== null) byId("azimuth").value = Number(azimuth.toFixed(1));
    updateDependents();
  }
  byId("roof-note").textContent = "This roof comes from the map. Here it is one plane without shade, " +
    "at this server's prices, so the results can differ from the map's.";
}
