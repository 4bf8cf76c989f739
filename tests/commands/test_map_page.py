"""The page that `roofyield map` writes, driven in a browser as a person would."""

import contextlib
import functools
import gzip
import itertools
import json
import math
import shutil
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
from browser import Browser
from keys import activate, press, tab_to, type_into
from osgeo import ogr
from servers import serving
from support import ROOT, SAMPLE, TOWN, features, run

MARKUP = "<img src=x onerror=window.hacked=1></script>{{script}}"
NAMES = ["Old Mill", "École du Parc", MARKUP, "Mill Lane 4"]
ROOFS = 12


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A map of the sample town's first roofs, measured, with its tables."""
    folder = tmp_path_factory.mktemp("map")
    town = json.loads(TOWN.read_text())
    town["features"] = town["features"][:ROOFS]
    for index, roof in enumerate(town["features"]):
        name = NAMES[index] if index < len(NAMES) else None
        roof["properties"] = {"name": name, "remark": MARKUP, "owner": "Private Person"}
    (folder / "town.geojson").write_text(json.dumps(town))
    details = ["--faces", "faces.gpkg", "--modules", "modules.gpkg"]
    measuring = ["--atlas", SAMPLE, "--surface", SAMPLE / "town_surface.tif", "--monthly"]
    run("estimate", "town.geojson", "roofs.gpkg", *measuring, *details, cwd=folder)
    run("map", "roofs.gpkg", "site", "--name", "name", "--column", "remark", "--title", MARKUP, *details, cwd=folder)
    with serving("--atlas", SAMPLE, "--map", folder / "site") as base:
        yield SimpleNamespace(folder=folder, base=base, url=f"{base}/map/", roofs=features(folder / "roofs.gpkg"))


@contextlib.contextmanager
def plain_host(folder, kind=SimpleHTTPRequestHandler):
    """A static host, which by default ignores ranges."""
    handler = functools.partial(kind, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def inside(roof):
    """The latitude and longitude of a point on the roof."""
    lon, lat = ogr.CreateGeometryFromWkt(roof["wkt"]).PointOnSurface().GetPoint_2D()
    return lat, lon


def view_of(roof, zoom):
    lat, lon = inside(roof)
    return f"#map={zoom}/{lat:.6f}/{lon:.6f}"


def wait_for_legend(page, words):
    page.wait(
        "document.getElementById('map').getAttribute('aria-busy') === 'false' && "
        f"document.getElementById('legend').textContent.includes({json.dumps(words)})"
    )


def wait_for_card(page, title):
    page.wait(f"document.querySelector('#card:not([hidden]) h2')?.textContent === {json.dumps(title)}")


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def check_figure(page, column, expected, unit):
    """The card gives `expected`, rounded to the digits that it shows, which are three or more."""
    digits, _, shown_unit = page.text(f"#card [data-column={column}]").replace("%", " %").partition(" ")
    assert shown_unit.startswith(unit)
    assert number(digits) == pytest.approx(expected, abs=0.51 * 10 ** -len(digits.partition(".")[2]), rel=1e-5)
    assert number(digits) == pytest.approx(expected, rel=0.005)


def colour_at(page, right=0, down=0):
    """What the canvases have painted so many pixels from the middle of the map."""
    return page.evaluate(f"""{{
        const view = document.getElementById('map').getBoundingClientRect();
        const dot = new OffscreenCanvas(1, 1).getContext('2d');
        dot.translate(-Math.floor(view.x + view.width / 2 + {right}), -Math.floor(view.y + view.height / 2 + {down}));
        for (const canvas of document.querySelectorAll('#map canvas')) {{
            const {{x, y, width, height}} = canvas.getBoundingClientRect();
            dot.drawImage(canvas, x, y, width, height);
        }}
        [...dot.getImageData(0, 0, 1, 1).data]
    }}""")


def choose(page, name, value):
    page.evaluate(
        f"{{ const control = document.getElementById('{name}'); control.value = '{value}';"
        "for (const kind of ['input', 'change']) control.dispatchEvent(new Event(kind, {bubbles: true})) }"
    )


def test_zooming_from_the_totals_to_a_roof_finds_the_tables_values(site):
    roof = site.roofs[0]
    with Browser(site.url + view_of(roof, 3)) as page:
        wait_for_legend(page, "Energy per square")
        page.click("#map")
        wait_for_card(page, "All roofs in this square")
        assert page.text("#card [data-column=roofs]") == str(ROOFS)
        check_figure(page, "capacity_kwp", sum(row["capacity_kwp"] for row in site.roofs), "kWp")
        page.click("#card-close")

        page.evaluate(f"location.hash = '{view_of(roof, 13)}'")
        page.wait("document.querySelector('.leaflet-control-scale').textContent === '2 km'")
        for _ in range(4):
            page.click(".leaflet-control-zoom-in")
        wait_for_legend(page, "Energy per roof")
        page.click("#map")
        wait_for_card(page, "Old Mill")
        units = {"capacity_kwp": "kWp", "energy_kwh": "kWh", "energy_p90_kwh": "kWh", "yield_kwh_kwp": "kWh/kWp"}
        for column, unit in (units | {"area_m2": "m²", "capex": "", "npv": "", "payback_years": "years"}).items():
            check_figure(page, column, roof[column], unit)
        check_figure(page, "irr", 100 * roof["irr"], "%")
        months = page.evaluate("[...document.querySelectorAll('.month-value')].map(label => label.textContent)")
        assert "Energy by month, MWh" in page.text("#card")
        expected = [roof[f"energy_{month:02}_kwh"] / 1000 for month in range(1, 13)]
        assert [number(text) for text in months] == pytest.approx(expected, abs=0.051)
        assert "come from a surface model" in page.text("#card")
        faces = [face for face in features(site.folder / "faces.gpkg") if face["feature"] == 1 and face["modules"]]
        listed = page.evaluate("[...document.querySelectorAll('#card tbody tr')].map(row => row.cells[2].textContent)")
        assert sorted(map(number, listed)) == sorted(face["modules"] for face in faces) != []

        for _ in range(3):
            page.click(".leaflet-control-zoom-in")
        wait_for_legend(page, "Module")
        assert "Irradiation per face" in page.text("#legend")
        assert page.errors == []
        assert [url for url in page.requests if not url.startswith((site.url, "data:"))] == []


def test_names_are_found_by_any_word_and_text_stays_text(site):
    with Browser(site.url) as page:
        wait_for_legend(page, " per ")
        assert page.text("h1") == page.evaluate("document.title") == MARKUP
        for typed, names in [("MILL", ["Mill Lane 4", "Old Mill"]), ("e\u0301cole d", [NAMES[1]]), ("<img", [MARKUP])]:
            page.evaluate("document.getElementById('query').value = ''")
            type_into(page, "#query", typed)
            found = "[...document.querySelectorAll('#found button')].map(button => button.textContent).sort()"
            page.wait(f"{found}.join() === {json.dumps(','.join(names))}")
        press(page, "ArrowDown")
        press(page, "Enter")
        wait_for_card(page, MARKUP)
        check_figure(page, "capacity_kwp", site.roofs[2]["capacity_kwp"], "kWp")
        assert page.text("#card [data-column=remark]") == MARKUP
        assert "Private Person" not in page.evaluate("document.documentElement.outerHTML")
        assert page.evaluate("document.images.length === 0 && !window.hacked")
        assert page.errors == []


def test_coordinates_are_read_in_their_usual_forms(site):
    forms = {
        "45.5, -0.25": [45.5, -0.25],
        "45,5 0,25": [45.5, 0.25],
        "0.25W 45.5S": [-45.5, -0.25],
        "45°30'N 0°15'36\"E": [45.5, 0.26],
    }
    with Browser(site.url) as page:
        wait_for_legend(page, " per ")
        for text, expected in forms.items():
            assert page.evaluate(f"Object.values(parseCoordinates({json.dumps(text)}))") == pytest.approx(expected)
        for text in ["95, 10", "45", "12 Mill Lane"]:
            assert page.evaluate(f"parseCoordinates({json.dumps(text)}) === null")
        type_into(page, "#query", "{:.6f}, {:.6f}".format(*inside(site.roofs[1])))
        press(page, "Enter")
        wait_for_card(page, NAMES[1])


def test_filters_grey_a_roof_out_and_a_link_keeps_the_view(site):
    roof = site.roofs[0]
    with Browser(site.url + view_of(roof, 17.5)) as page:
        wait_for_legend(page, "Energy per roof")
        choose(page, "measure", "npv")
        wait_for_legend(page, "NPV per roof")
        coloured = colour_at(page)
        assert coloured[0] - coloured[2] > 60
        for name, passing, failing in [
            ("min_kwp", math.floor(roof["capacity_kwp"]), math.floor(roof["capacity_kwp"]) + 1),
            ("max_kwp", math.ceil(roof["capacity_kwp"]), math.ceil(roof["capacity_kwp"]) - 1),
            ("max_payback", math.ceil(roof["payback_years"]), math.ceil(roof["payback_years"]) - 1),
        ]:
            choose(page, name, failing)
            wait_for_legend(page, "Filtered out")
            assert min(colour_at(page)) > 200
            choose(page, name, passing)
            wait_for_legend(page, "Filtered out")
            assert colour_at(page) == coloured
        page.click("#map")
        page.wait("location.hash.includes('roof=')")
        link = page.evaluate("location.href")

        page.call("Page.navigate", url="about:blank")
        page.call("Page.navigate", url=link)
        wait_for_card(page, "Old Mill")
        wait_for_legend(page, "NPV per roof")
        assert page.evaluate("location.href") == link
        assert page.evaluate("document.getElementById('min_kwp').valueAsNumber") == math.floor(roof["capacity_kwp"])

        page.evaluate(f"location.hash = '{view_of(roof, 10)}&measure=irr&min_kwp=5'")
        wait_for_legend(page, "Filters apply to single roofs only")
        assert "IRR cannot be summed" in page.text("#legend")
        page.evaluate("location.hash = '#map=a/b&measure=constructor&min_kwp=x&roof=1/2'")
        page.wait("location.hash.endsWith('&measure=energy_kwh')")
        assert page.errors == []


def test_a_phone_and_the_keyboard_reach_the_wizard_with_the_roof_filled_in(site):
    roof = site.roofs[1]
    with Browser(site.url + view_of(roof, 14), width=360, height=700) as page:
        wait_for_legend(page, "per square")
        tab_to(page, "#map")
        for _ in range(3):
            press(page, "+")
        wait_for_legend(page, "per roof")
        press(page, "Enter")
        wait_for_card(page, NAMES[1])
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        activate(page, "#wizard")
        page.wait("document.getElementById('lat')?.value")
        filled = {
            name: page.evaluate(f"document.getElementById('{name}').valueAsNumber")
            for name in ("lat", "lon", "kwp", "tilt", "azimuth")
        }
        assert (filled["lat"], filled["lon"]) == pytest.approx(inside(roof), abs=1e-5)
        expected = (roof["capacity_kwp"], roof["tilt_deg"], roof["azimuth_deg"])
        assert (filled["kwp"], filled["tilt"], filled["azimuth"]) == pytest.approx(expected, abs=0.06)
        for step in ("system", "economics", "results"):
            page.click("#next")
            page.wait(f"!document.getElementById('{step}').hidden")
        assert page.evaluate("wizard.request.pv.angle_deg") == filled["tilt"]
        assert page.errors == []


def test_two_fingers_zoom_and_one_pans(site):
    def touch(page, kind, *places):
        page.call("Input.dispatchTouchEvent", type=kind, touchPoints=[{"x": x, "y": 350} for x in places])
        # The fingers rest after each step, so that the map does not glide on.
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 100)))")

    with Browser(site.url + view_of(site.roofs[0], 14), width=360, height=700) as page:
        wait_for_legend(page, "per square")
        touch(page, "touchStart", 160, 200)
        touch(page, "touchMove", 100, 260)
        touch(page, "touchEnd")
        page.wait("location.hash.startsWith('#map=16/')")
        before = page.evaluate("location.hash")
        touch(page, "touchStart", 270)
        touch(page, "touchMove", 250)  # The drag starts here.
        touch(page, "touchMove", 122)
        touch(page, "touchEnd")
        page.wait(f"location.hash !== '{before}'")
        # 128 pixels are half a tile.
        lons = [float(link.split("&")[0].split("/")[2]) for link in (before, page.evaluate("location.hash"))]
        assert lons[1] - lons[0] == pytest.approx(360 / 2**17, abs=2e-6)


def test_a_double_click_and_the_wheel_zoom_without_opening_a_card(site):
    with Browser(site.url + view_of(site.roofs[0], 16)) as page:
        wait_for_legend(page, "per roof")
        middle = {"x": 760, "y": 440}
        for count, kind in itertools.product([1, 2], ["mousePressed", "mouseReleased"]):
            page.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=count, timestamp=1e9, **middle)
        page.wait("location.hash.startsWith('#map=17/')")
        page.call("Input.dispatchMouseEvent", type="mouseWheel", deltaX=0, deltaY=100, **middle)
        page.wait("location.hash.startsWith('#map=16/')")
        assert page.evaluate("document.getElementById('card').hidden") and page.errors == []


def test_a_link_with_a_zoom_between_levels_shows_what_it_showed(site):
    with Browser(site.url + view_of(site.roofs[0], 14.95)) as page:
        wait_for_legend(page, "per square")
        assert page.evaluate("location.hash") == view_of(site.roofs[0], 14) + "&measure=energy_kwh"
        page.evaluate("location.hash = '#map=99/0/1e300'")
        page.wait("document.getElementById('status').textContent === 'No roofs in view'")
        page.click("#zoom-all")
        wait_for_legend(page, " per ")
        page.wait("document.getElementById('status').textContent === ''")
        assert page.errors == []


def test_dots_on_both_sides_of_the_antimeridian_are_whole_and_open_their_cards():
    # At zoom 16, a degree is 46,603 pixels: the first dot is a pixel west of the edge, and the second 47 east.
    Path("dots.csv").write_text(
        "lat,lon,result_status,area_m2,energy_kwh\n-16.5,179.99998,ok,10,1500\n-16.5,-179.999,ok,20,3000\n"
    )
    run("map", "dots.csv", "site")
    with plain_host("site") as base, Browser(base + "#map=16/-16.5/180") as page:
        wait_for_legend(page, "per roof")
        assert [colour_at(page, right)[3] for right in (-3, 1, 20, 47)] == [255, 255, 0, 255]
        page.click("#map", right=47)
        wait_for_card(page, "Roof 2")
        page.wait("/roof=2\\/-16\\.\\d+\\/-179\\.99/.test(location.hash)")
        assert page.errors == []


def test_tiles_that_could_not_be_fetched_are_tried_again(site):
    with Browser(site.url + view_of(site.roofs[0], 10)) as page:
        wait_for_legend(page, "per square")
        page.call("Network.setBlockedURLs", urls=["*.pmtiles"])
        page.evaluate(f"location.hash = '{view_of(site.roofs[0], 17)}'")
        page.wait("document.getElementById('fault').textContent.includes('its server does not answer')")
        page.call("Network.setBlockedURLs", urls=[])
        page.wait("document.getElementById('fault').hidden")
        wait_for_legend(page, "per roof")
        assert colour_at(page)[3] == 255


def test_the_page_holds_leaflet_with_its_licence_and_no_other_library(site):
    text = (site.folder / "site/index.html").read_text()
    assert (ROOT / "licences/leaflet.txt").read_text() in text and "Chart.js" not in text


def test_a_host_without_ranges_works_and_streets_wait_for_the_reader(site):
    with plain_host(Path.cwd()) as base:
        run("map", site.folder / "roofs.gpkg", "site", "--street-map", base + "streets/{z}/{x}/{y}.png")
        with Browser(f"{base}site/{view_of(site.roofs[0], 17)}") as page:
            wait_for_legend(page, "per roof")
            page.click("#map")
            wait_for_card(page, "Roof 1")
            assert page.evaluate("document.getElementById('wizard') === null")
            assert [url for url in page.requests if not url.startswith("data:")][1:] == [f"{base}site/roofs.pmtiles"]
            page.click("#streets")
            page.wait("document.getElementById('fault').textContent.includes('street map could not be loaded')")
            assert any(url.startswith(f"{base}streets/17/") for url in page.requests)
            assert "Street map: 127.0.0.1" in page.text("#credits")


def test_a_map_that_cannot_be_read_says_why(site):
    shutil.copytree(site.folder / "site", "site")
    archive = Path("site/roofs.pmtiles")
    faults = [
        (archive.read_bytes()[:130], "roofs.pmtiles is cut short"),
        (archive.read_bytes()[:127] + bytes(100_000), "roofs.pmtiles is damaged"),
        (b"<html>" * 100, "roofs.pmtiles is not a PMTiles archive"),
    ]
    with plain_host("site") as base, Browser(Path("site/index.html").resolve().as_uri()) as page:
        page.wait("document.getElementById('fault').textContent.includes('roofyield serve --map')")
        for content, message in faults:
            archive.write_bytes(content)
            page.call("Page.navigate", url=base)
            page.wait(f"document.getElementById('fault')?.textContent.includes('{message}')")


def compressing(part_of):
    """A host whose reply to a range is `part_of(file, range)`, which it says is gzip."""

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if not self.headers["Range"]:
                return super().do_GET()
            first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
            body = part_of(Path(self.translate_path(self.path)).read_bytes(), slice(first, last + 1))
            self.send_response(206)
            self.send_header("Content-Encoding", "gzip")
            self.send_header("Content-Range", f"bytes {first}-{last}/*")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    return Handler


@pytest.mark.parametrize(
    "part_of", [lambda file, part: gzip.compress(file)[part], lambda file, part: gzip.compress(file[part])]
)
def test_a_host_that_compresses_its_ranges_is_named(site, part_of):
    with plain_host(site.folder / "site", compressing(part_of)) as base, Browser(base) as page:
        page.wait("document.getElementById('fault').textContent")
        assert "compresses ranges. Have it serve this file without a Content-Encoding" in page.text("#fault")
