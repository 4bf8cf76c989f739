"""The map and the charts of the report, in a browser."""

import json
from pathlib import Path

from browser import Browser
from pytest import approx
from support import ROOT, SAMPLE, TOWN, features, run

MARKUP = "<img src=x onerror=window.hacked=1>"


def opened(width=1200):
    return Browser(Path("report.html").resolve().as_uri(), width=width)


def boxes(page, selector):
    return page.evaluate(
        f"[...document.querySelectorAll({json.dumps(selector)})].map(item => item.getBoundingClientRect().toJSON())"
    )


def test_the_charts_plot_the_totals_and_say_them_in_words_without_the_network():
    run("estimate", TOWN, "roofs.gpkg", "--atlas", SAMPLE, "--monthly")
    run("report", "roofs.gpkg", "report.html")
    roofs = features("roofs.gpkg")
    months_mwh = [sum(roof[f"energy_{month:02}_kwh"] for roof in roofs) / 1000 for month in range(1, 13)]
    with opened(width=360) as page:

        def plotted(section):
            return page.evaluate(f"Chart.getChart(document.querySelector('#{section} canvas')).data.datasets[0].data")

        assert plotted("months") == approx(months_mwh)
        assert plotted("supply")[-1]["x"] == approx(sum(months_mwh) / 1000, rel=0.02)
        spoken = page.evaluate("[...document.querySelectorAll('canvas')].map(canvas => canvas.ariaLabel)")
        assert len(spoken) == 3 and all("Wp" in words or "Wh" in words for words in spoken)
        assert f"Jan: {months_mwh[0]:,.0f} MWh" in spoken[1]
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert [url for url in page.requests if not url.startswith("data:")] == [page.evaluate("location.href")]
        assert page.errors == []
    for library in ("leaflet", "chart"):
        assert (ROOT / f"licences/{library}.txt").read_text() in Path("report.html").read_text()


def test_the_map_crosses_the_antimeridian_fits_a_narrower_page_and_shows_names_as_text():
    rows = [f"{MARKUP},-17,178,1,1500", "Middle,-17,179.5,2,3000", "East,-17,-179,3,4500"]
    Path("places.csv").write_text("name,lat,lon,capacity_kwp,energy_kwh\n" + "\n".join(rows))
    run("report", "places.csv", "report.html")
    with opened() as page:
        west, middle, east = (box["x"] for box in boxes(page, "#map .area"))
        assert middle - west == approx(east - middle, abs=1) and east - west > 600
        page.click("#map .area")
        page.wait("document.querySelector('.leaflet-tooltip')")
        assert page.text(".leaflet-tooltip") == f"{MARKUP}: 1,500 kWh a year"

        page.call("Emulation.setDeviceMetricsOverride", width=400, height=900, deviceScaleFactor=1, mobile=False)
        page.wait("document.querySelector('#map .area:last-child').getBoundingClientRect().right < 380")
        assert all(box["x"] > 20 and box["width"] > 0 for box in boxes(page, "#map .area"))
        assert page.evaluate("document.images.length === 0 && !window.hacked") and page.errors == []
