"""The page with PVGIS, with a yield table, and with a load from a file."""

import datetime
from pathlib import Path

from browser import Browser
from pytest import approx
from servers import serving
from support import column, read_csv
from test_shown_settings import assumptions, calculate, choose
from test_site_examples import PVCALC
from test_web_page import check_results, type_into, type_place


def choose_file(page, path):
    element = page.call("Runtime.evaluate", expression="byId('load-file')")["result"]["objectId"]
    page.call("DOM.setFileInputFiles", objectId=element, files=[str(Path(path).resolve())])


def write_load(path, hours=8760, start=datetime.datetime(2025, 1, 1)):
    """1.5 kWh in each hour from 08:00 to 17:00 and 0.5 in the others, with decimal commas."""
    times = [start + datetime.timedelta(hours=hour) for hour in range(hours)]
    rows = [f"{time};{'1,5' if 8 <= time.hour < 17 else '0,5'};230\n" for time in times]
    Path(path).write_text("Time;Consumption;Volts\n" + "".join(rows))


def test_the_dashboard_shows_what_pvgis_adds(replay):
    replay.replies = [PVCALC]
    with serving("--source", "pvgis", *replay.options) as base, Browser(base) as page:
        page.wait("form.defaults")
        type_into(page, "#lat", "44.43")
        type_into(page, "#lon", "26.1")
        choose(page, "#cost", "15000")
        choose(page, "#opex-share", "2")
        assert page.evaluate("byId('opex').value") == "300"
        assert calculate(page, base)["finance"]["running_costs_year1"] == approx(300)
        for words in ("± 123 kWh", "1,500 kWh/m²", "2005–2023 PVGIS-SARAH3", "0.426 USD/kWh"):
            assert words in page.text("#cards")
        assert page.evaluate("Chart.getChart('monthly').data.datasets[1].data[6]") == approx([378, 462])
        assert page.evaluate("[...byId('months').rows].map(row => row.cells[7].textContent)") == [
            "Jul",
            "420",
            "42",
            "183",
        ]
        assert page.evaluate("byId('hours').hidden")


def test_a_table_needs_no_place():
    with serving("--preset", "thailand-residential") as base, Browser(base, width=375, height=700) as page:
        page.wait("form.defaults")
        bangkok = calculate(page, base)["kpis"]["annual_kwh"]
        assert "monthly pattern is that of Bangkok" in page.text("#months-note")
        page.click("#steps li:first-child button")
        choose(page, "#region", "Chiang Mai")
        assert calculate(page, base)["kpis"]["annual_kwh"] == approx(1.045 * bangkok, rel=1e-3)
        assert assumptions(page)["Place"] == "Chiang Mai"
        page.click("#steps li:first-child button")
        choose(page, "#table", "vietnam")
        assert "VN Average" in calculate(page, base)["source_note"] and page.text("#months-note") == ""


def test_a_load_from_a_file_is_sized_drawn_and_downloaded(served, tmp_path):
    write_load("meter.csv")
    with Browser(served) as page:
        type_place(page)
        page.click("#steps li:nth-child(3) button")
        page.click("#economics-advanced summary")
        choose_file(page, "meter.csv")
        page.wait("byId('load-file-note').textContent.includes('7,665 kWh')")
        type_into(page, "#export-limit", "0")
        type_into(page, "#most-share", "120")
        page.click("#best-size")
        check_results(page, served)
        reply = page.evaluate("wizard.reply")
        assert page.evaluate("wizard.sent.load.weekdays.slice(0, 2)") == ["wed", "thu"]
        assert reply["system"]["capacity_kwp"] == approx(1.2 * 1.5) and "largest that was tried" in page.text(
            "#size-note"
        )
        assert "Peak load1.5 kW" in page.text("#flows") and "meter.csv" in assumptions(page)["Consumption"]
        assert page.evaluate("Chart.getChart('day').data.datasets[0].data") == [0.5] * 8 + [1.5] * 9 + [0.5] * 7

        page.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
        page.click("#download-hours")
        saved = tmp_path / "roofyield-hours.csv"
        for _ in range(300):
            if saved.exists() and saved.stat().st_size:
                break
            page.evaluate("new Promise(done => setTimeout(done, 100))")
        hours = read_csv(saved)
        assert [hours[-1][name] for name in ("month", "day", "hour")] == [12, 31, 23]
        assert column(hours, "energy_kwh").sum() == approx(reply["kpis"]["annual_kwh"], rel=1e-4)


def test_a_file_that_is_refused_says_why_and_stops_the_calculation(served):
    write_load("<b>meter.csv", hours=100)
    with Browser(served) as page:
        type_place(page)
        choose_file(page, "<b>meter.csv")
        page.wait("byId('error').textContent")
        assert page.text("#error").startswith("<b>meter.csv cannot be used. The file covers 100 of")
        assert page.evaluate("ownLoad.load") is None
        page.evaluate("goTo(RESULTS)")
        assert page.evaluate("wizard.reply") is None and "covers 100 of" in page.text("#error")
        assert "status of 400" in page.errors.pop()["entry"]["text"]
        page.click("#load-file-remove")
        calculate(page, served)


def test_the_column_and_the_unit_settle_a_file_and_its_warnings_are_shown(served):
    start = datetime.datetime(2025, 3, 1)
    rows = [f"{start + datetime.timedelta(minutes=30 * i)},2,{1 + i % 3}\n" for i in range(2 * 8700)]
    Path("meter.csv").write_text(",<i>A</i>,B\n" + "".join(rows).replace(",2,", ",2.5,", 1))
    with Browser(served) as page:
        choose_file(page, "meter.csv")
        page.wait("byId('error').textContent.includes('The columns are: <i>A</i>, B')")
        choose(page, "#load-column", "<i>A</i>")
        page.wait("byId('error').textContent.includes('give unit=kwh or kw')")
        choose(page, "#load-unit", "kW")
        page.wait("byId('load-file-note').textContent.includes('17,520 kWh')")
        assert "<i>A</i>" in page.text("#load-file-note") and "gaps in 60 hours" in page.text("#load-file-note")
        assert page.text("#error") == ""
