"""The page of `roofyield serve`, driven in a browser as a person would."""

import json

from browser import Browser
from keys import activate, press, tab_to, type_into


def wait_for(page, name):
    page.wait(f"!document.getElementById('{name}').hidden")
    assert page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")


def type_place(page):
    wait_for(page, "legend")
    type_into(page, "#lat", "8.1")
    type_into(page, "#lon", "80.15")


def check_results(page, served):
    wait_for(page, "results")
    assert "worth it" in page.text("#headline") and page.text("#reason")
    assert not any(word in page.text("#results") for word in ("undefined", "NaN", "null"))
    assert page.evaluate("document.querySelectorAll('#scenarios tbody tr').length") == 3
    assert page.evaluate("Chart.getChart('monthly').data.datasets[0].data.filter(kwh => kwh > 0).length") == 12
    assert page.evaluate("Chart.getChart('cash').width") > 200
    assert page.errors == []
    assert [url for url in page.requests if not url.startswith((f"{served}/", "data:", "blob:"))] == []


def test_a_drawn_roof_reaches_a_verdict_and_downloads(served, tmp_path):
    with Browser(served) as page:
        type_place(page)
        page.click("#draw")
        for corner in [(-30, -20), (30, -20), (90, 90)]:
            page.click("#map", *corner)
        page.click("#undo")
        for corner in [(30, 20), (-30, 20)]:
            page.click("#map", *corner)
        page.click("#finish")
        page.wait("document.getElementById('place').textContent.includes('kWp')")
        for step in ("system", "economics", "results"):
            page.click("#next")
            wait_for(page, step)
        check_results(page, served)

        page.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
        page.click("#download")
        saved = tmp_path / "roofyield.geojson"
        for _ in range(300):
            if saved.exists() and saved.stat().st_size:
                break
            page.evaluate("new Promise(done => setTimeout(done, 100))")
        (feature,) = json.loads(saved.read_text())["features"]
        assert len(feature["geometry"]["coordinates"][0]) == 5
        assert 200 < feature["properties"]["area_m2"] < 220  # 60 by 40 pixels of 0.296 m
        assert feature["properties"]["annual_kwh"] > 0


def test_the_keyboard_alone_reaches_a_verdict_on_a_phone(served):
    with Browser(served, width=375, height=700) as page:
        type_place(page)
        press(page, "Enter")
        wait_for(page, "system")
        tab_to(page, "[aria-describedby=kwp-tip]")
        wait_for(page, "kwp-tip")
        press(page, "Escape")
        assert page.evaluate("document.getElementById('kwp-tip').hidden")
        type_into(page, "#kwp", "4")
        press(page, "Enter")
        wait_for(page, "economics")
        activate(page, "#next")
        check_results(page, served)
        assert "4,000" in page.text("#assumptions")


def test_the_keyboard_draws_a_roof_and_finds_its_best_size(served):
    with Browser(served, width=375, height=700) as page:
        type_place(page)
        activate(page, "#draw")
        press(page, "Enter")
        for arrow in ("ArrowRight", "ArrowDown"):
            press(page, arrow)
            page.wait("!document.querySelector('.leaflet-pan-anim')")
            press(page, "Enter")
        activate(page, "#next")
        wait_for(page, "system")
        assert "kWp" in page.text("#roof-note")
        activate(page, "#next")
        wait_for(page, "economics")
        activate(page, "#economics-advanced summary")
        type_into(page, "#load", "6000")
        activate(page, "#best-size")
        check_results(page, served)
        assert "size" in page.text("#size-note")


def test_faults_are_shown_beside_the_form(served):
    with Browser(served) as page:
        wait_for(page, "legend")
        page.click("#next")
        page.wait("document.getElementById('error').textContent.includes('Choose a place')")
        type_into(page, "#lat", "8.1")
        type_into(page, "#lon", "80.01")  # At sea, which only the server knows.
        page.click("#steps li:last-child button")
        page.wait("document.getElementById('error').textContent")
        assert any(url.endswith("/api/simulate") for url in page.requests)
        assert page.evaluate("document.getElementById('results').hidden")
