"""Reports, records, the API and the page show the settings that were used."""

import json
import shutil
from pathlib import Path

import pytest
from browser import Browser
from pytest import approx
from servers import call, serving
from support import ROOT, SAMPLE, fails, run, sets, strict_json, table
from test_web_page import check_results, type_into, type_place, wait_for

PLACE = {"location": {"lat": 8.1, "lon": 80.15}, "pv": {"peakpower_kw": 5}}
# What a server assumes where the commands assume something else. No preset used here sets these.
SERVER_DEFAULTS = sets(tariff__export_escalation=0, system__mounting="free")


def site(*options):
    place = ("--lat", 8.1, "--lon", 80.15, "--atlas", SAMPLE, "--json")
    return strict_json(run("site", *place, *sets(system__capacity_kwp=5), *options).stdout)


def assumptions(page):
    script = "[...document.querySelectorAll('#assumptions tbody tr')].map(r => [...r.cells].map(c => c.textContent))"
    return {row[0]: row[1] for row in page.evaluate(script)}


def choose(page, selector, value):
    page.evaluate(
        f"""{{ const input = document.querySelector({json.dumps(selector)}); input.value = {json.dumps(value)};
        for (const kind of ['input', 'change']) input.dispatchEvent(new Event(kind, {{bubbles: true}})); }}"""
    )


def calculate(page, base):
    page.click("#steps li:last-child button")
    check_results(page, base)
    return page.evaluate("wizard.reply")


def test_the_thai_report_shows_each_class_s_prices_in_baht():
    shutil.copytree(ROOT / "examples/thailand", "thai")
    run("run", "thai/pipeline.json", "--overwrite")
    with Browser(Path("thai/hotspots.html").resolve().as_uri()) as page:
        for name, scheme, price in (("residential", "net-billing:1", "1"), ("lgs", "net-billing:3", "3")):
            preset = json.loads((ROOT / f"config/presets/thailand-{name}.json").read_text())
            choose(page, "#groups select", f"thailand-{name}, {scheme}")
            shown = assumptions(page)
            assert shown["finance.capex_per_kwp"] == f"{preset['finance']['capex_per_kwp']} THB/kWp"
            assert shown["tariff.export_price_per_kwh"] == f"{price} THB/kWh"
            assert shown["tariff.name"] == f"thailand-{name}" and "tariff.price_per_kwh" not in shown
            assert "THB" in page.text("#table") and "USD" not in page.text("main")
        assert page.errors == []


def test_each_recorded_case_repeats_its_row_and_later_steps_keep_the_cases():
    Path("zones.csv").write_text("name,latitude,longitude\nPhuket,7.9,98.4\n")
    cases = ("--class", "thailand-residential,thailand-sgs", "--scheme", "none,net-billing:1")
    run("hotspots", "zones.csv", "out.geojson", *cases, *sets(load__yearly_kwh=6000))
    stored = json.loads(Path("out.geojson").read_text())
    record = stored["roofyield"]
    assert record["settings"]["finance.currency"] == "THB" and record["settings"]["tariff.name"] is None
    assert len(record["cases"]) == 4
    for case, feature in zip(record["cases"], stored["features"], strict=True):
        row = feature["properties"]
        assert (case["customer_class"], case["export_scheme"]) == (row["customer_class"], row["export_scheme"])
        Path("case.json").write_text(json.dumps(record["settings"] | case["settings"]))
        [again] = table("hotspots", "zones.csv", "--settings", "case.json")
        assert again["npv"] == approx(row["npv"]) and row["npv"] > 0
    run("hotspots", "out.geojson", "again.geojson")
    assert json.loads(Path("again.geojson").read_text())["roofyield"]["cases"] == record["cases"]


def test_classes_in_two_currencies_are_refused():
    Path("zones.csv").write_text("name,latitude,longitude\nPhuket,7.9,98.4\n")
    message = fails(2, "hotspots", "zones.csv", "out.csv", "--class", "thailand-sgs,vietnam-business")
    assert "THB" in message and "VND" in message


@pytest.mark.parametrize("preset", ["vietnam-business", "thailand-residential"])
def test_a_silent_request_and_an_untouched_page_equal_site(preset):
    options = ("--preset", preset, *sets(system__tilt_deg=12, finance__capex_fixed=700))
    expected = site(*options, *SERVER_DEFAULTS)
    with serving("--atlas", SAMPLE, *options) as base, Browser(base) as page:
        type_place(page)
        for reply in (call(base, "/api/simulate", PLACE)[1], calculate(page, base)):
            assert reply["finance"]["cashflow_yearly"] == approx(expected["finance"]["cashflow_yearly"])
            assert reply["finance"]["npv"] == approx(expected["finance"]["npv"])
        assert assumptions(page)["Electricity price"].startswith(f"The tariff {preset}")
        degradation = json.loads((ROOT / f"config/presets/{preset}.json").read_text())["system"]["degradation"]
        assert assumptions(page)["Degradation"] == f"{100 * degradation:g}% a year"
        shown = page.evaluate("byId('opex').valueAsNumber")
        assert shown == approx(expected["finance"]["running_costs_year1"], abs=0.01)


def test_what_a_request_gives_is_all_that_is_used():
    body = PLACE | {"pv": {"peakpower_kw": 5, "loss_percent": 14}}
    body["economics"] = {
        "capex": 6e7,
        "price_buy": 3000,
        "price_sell": 500,
        "self_consumption": 0.4,
        "opex_yearly": 1e5,
    }
    with serving("--atlas", SAMPLE, "--preset", "vietnam-business") as base:
        reply = call(base, "/api/simulate", body)[1]
    finance = reply["finance"]
    assert reply["losses"]["system_pct"] == approx(14)
    assert (finance["capex"], finance["running_costs_year1"]) == approx((6e7, 1e5))
    assert finance["savings_year1"] == approx(reply["kpis"]["annual_kwh"] * (0.4 * 3000 + 0.6 * 500) - 1e5)


def test_the_page_starts_from_the_preset_and_uses_what_is_typed():
    options = ("--preset", "india", *sets(system__mounting="floating", system__azimuth_deg=135))
    with serving("--atlas", SAMPLE, *options) as base, Browser(base) as page:
        type_place(page)
        starts = {"price": "5.5", "unit-cost": "50000", "cost": "250000", "opex": "3750", "discount": "10"}
        starts |= {"escalation": "4", "loss": "14", "azimuth": "135", "mounting": ""}
        assert {name: page.evaluate(f"byId('{name}').value") for name in starts} == starts
        assert page.text(".currency") == "INR" and not page.evaluate("byId('optimal').checked")
        for name, value in {"loss": "20", "price": "7", "opex": "1000", "export": "2"}.items():
            choose(page, f"#{name}", value)
        reply = calculate(page, base)
        assert (reply["losses"]["system_pct"], reply["system"]["azimuth_deg"]) == approx((20, 135))
        assert reply["finance"]["savings_year1"] == approx(reply["kpis"]["annual_kwh"] * (7 + 2) / 2 - 1000)
        assert assumptions(page)["Running cost"].startswith("1,000 INR")


def test_the_page_calls_the_search_and_the_tiles_that_the_settings_name(replay):
    found = json.dumps([{"lat": "8.1", "lon": "80.15", "display_name": "A made-up street"}]).encode()
    replay.replies = [lambda reply: reply.send(200, found, headers=[("Access-Control-Allow-Origin", "*")])]
    url = f"http://127.0.0.1:{replay.server_port}"
    urls = sets(service__address_search_url=f"{url}/find?key=k", service__street_tiles_url=url + "/t/{z}/{x}/{y}.png")
    with serving("--atlas", SAMPLE, *urls) as base, Browser(base) as page:
        wait_for(page, "legend")
        type_into(page, "#address", "a & b")
        page.click("button[form=search]")
        page.wait("byId('found').textContent.includes('A made-up street')")
        assert [(item["path"], item["key"], item["q"]) for item in replay.asked] == [("/find", "k", "a & b")]
        page.click("#streets")
        page.wait("byId('found').textContent.includes('tiles')")  # The stand-in's reply is no image.
        assert any(item["path"].startswith("/t/18/") for item in replay.asked)
        assert all(request.startswith((base, url, "data:")) for request in page.requests)


@pytest.mark.parametrize("url", ["tiles.example/{z}", "https://a.example; script-src *", "javascript:1"])
def test_a_url_that_the_page_cannot_call_is_refused(url):
    assert "service.street_tiles_url" in fails(2, "serve", "--port", 0, *sets(service__street_tiles_url=url))
