"""Free text and look-alike columns never change a load in silence. The load is that of test_meter_statements."""

import re
import subprocess
from pathlib import Path

import pytest
from pytest import approx
from support import PROGRAM, run, sets
from test_meter_statements import HOUR, QUARTERS, YEAR_AND_BILL, error, job, kw, plain, warnings, write, year_and_bill


def warns(*words, **settings):
    """True when one warning has all the words."""
    return any(all(word in line for word in words) for line in warnings(**settings).splitlines())


def is_quiet(**settings):
    return "warning" not in warnings(**settings)


@pytest.mark.parametrize(
    "title",
    [
        "Meter readings for WH Bakery",
        "Consumption of MW Motors",
        "Readings: W.H. Smith",
        "Values for Mw Motors",
        "Usage at Watts & Sons",
        "Readings of Building W",
    ],
)
def test_a_name_above_the_table_is_no_unit(title):
    write(f"{title}\nTime,Consumption")
    assert year_and_bill() == approx(YEAR_AND_BILL)
    assert warns(f"no unit is taken from the text '{title}'", "load.unit")
    assert is_quiet(load__unit="kwh")


def test_a_name_does_not_say_that_quarter_hours_are_power():
    write("Meter readings for KW Plumbing\nTime,Consumption", lambda t: f"{t},{kw(t) / 4}", QUARTERS)
    assert "whether its values are kW or kWh" in error()


def test_a_name_over_the_readings_is_not_taken_for_watt_hours():
    write("Time,WH Bakery")
    assert "'WH Bakery' may hold a name or the unit Wh" in error()
    assert year_and_bill(load__unit="kwh") == approx(YEAR_AND_BILL)
    write("Unit,kWh\nTime,WH Bakery")
    assert year_and_bill() == approx(YEAR_AND_BILL)


def test_a_name_in_every_row_is_no_unit():
    write("Time,Consumption,Customer", lambda t: f"{plain(t)},WH Bakery")
    assert year_and_bill() == approx(YEAR_AND_BILL) and warns("'WH Bakery'", "load.unit")


@pytest.mark.parametrize(
    ("header", "rest"),
    [
        ("Time,KW Plumbing (Wh)", ""),
        ("Time,MW Motors,Unit", ",Wh"),
        ("Time,Value,Depot,UOM", ",MW,Wh"),
        ("Readings for MW Motors\nTime,Energy Wh", ""),
        ("Time,Wh Total", ""),
    ],
)
def test_a_unit_in_its_own_place_comes_before_a_name(header, rest):
    write(header, lambda t: f"{t},{1000 * kw(t)}{rest}")
    assert year_and_bill() == approx(YEAR_AND_BILL) and is_quiet()


@pytest.mark.parametrize(
    ("header", "rest", "text"),
    [
        ("Consumption 2023 in Wh\nTime,Value", "", "Consumption 2023 in Wh"),
        ("ALL VALUES IN WH PER INTERVAL\nTime,Value", "", "ALL VALUES IN WH PER INTERVAL"),
        ("Readings for MW Motors\nUnit,W\nTime,Value", "", "W"),
        ("Time,WH Delivered", "", "WH Delivered"),
        ("Time,WH Total", "", "WH Total"),
        ("Time,Consumption WH-Bakery", "", "Consumption WH-Bakery"),
        ("Time,Consumption,Business unit", ",WH", "WH"),
        ("Time,Value,UOM", ",WH Net", "WH Net"),
        ("Consumption Wh Per Hour\nTime,Value", "", "Consumption Wh Per Hour"),
        ("Time,Value,Code", ",WH", "WH"),
    ],
)
def test_free_text_sets_the_unit_with_a_warning(header, rest, text):
    write(header, lambda t: f"{t},{1000 * kw(t)}{rest}")
    assert year_and_bill() == approx(YEAR_AND_BILL) and warns(f"because of the text '{text}'", "load.unit")
    assert is_quiet(load__unit="wh")
    assert year_and_bill(load__unit="kwh") == approx([1000 * value for value in YEAR_AND_BILL])


def test_notes_that_disagree_set_no_unit():
    write("Values in Wh\nReadings in MWh\nTime,Value")
    assert year_and_bill() == approx(YEAR_AND_BILL) and warns("'Values in Wh' or 'Readings in MWh'")


@pytest.mark.parametrize(
    "header",
    [
        "Readings by date and time. EST = estimated and ACT = actual\nTime",
        "Time of each reading. PST=posted\nTime",
        "Account: CET Ltd\nTime",
        "Time (EST = estimated)",
        "Time (EST: estimated)",
        "Date and time (EST: estimated)\nTime",
    ],
)
def test_a_legend_or_an_account_is_no_zone(header):
    write(f"{header},kWh")
    assert year_and_bill() == approx(YEAR_AND_BILL)


@pytest.mark.parametrize(
    ("text", "rest"),
    [
        ("Readings by date for CET Ltd", "\nTime,kWh"),
        ("UTC Aerospace", "\nTime,kWh"),
        ("Sales desk America/Lima", "\nTime,kWh"),
        ("GMT Motors", ",kWh"),
        ("Readings by date (EST)", ""),
    ],
)
def test_a_zone_from_free_text_is_quoted_and_can_be_undone(text, rest):
    write(text + rest)
    assert warns(f"because of the text '{text}'", "load.time_zone")
    assert year_and_bill(load__time_zone="local") == approx(YEAR_AND_BILL) and is_quiet(load__time_zone="local")


@pytest.mark.parametrize(("zone", "offset_h"), [("UTC", 0), ("UTC-5", -5), ("+05:30", 5.5), ("Asia/Tokyo", 9)])
def test_the_user_may_give_the_zone(zone, offset_h):
    write("Times are CET\nTime,kWh", lambda t: f"{t + (offset_h - 7) * HOUR},{kw(t)}")
    assert year_and_bill(load__time_zone=zone) == approx(YEAR_AND_BILL) and is_quiet(load__time_zone=zone)


def test_a_zone_of_the_user_s_that_is_unknown_is_refused():
    write("Time,kWh")
    refusal = run("estimate", "in.csv", "out.csv", *job(load__time_zone="Eastern"), status=2).stderr
    assert "load.time_zone is 'Eastern'" in refusal


@pytest.mark.parametrize("heading", ["Time (UTC)", "timestamp_utc", "UTC", "Interval start UTC"])
def test_a_zone_in_the_heading_of_the_times_needs_no_warning(heading):
    write(f"{heading},kWh", lambda t: f"{t - 7 * HOUR},{kw(t)}")
    assert year_and_bill() == approx(YEAR_AND_BILL) and is_quiet()


def test_a_note_on_the_end_of_intervals_is_quoted():
    write("West End interval data\nTime,kWh")
    assert warns("'West End interval data'", "load.stamps")
    assert year_and_bill(load__stamps="start") == approx(YEAR_AND_BILL) and is_quiet(load__stamps="start")


def two_years(time):
    return f"{time},{4 * kw(time):.0f},{8 * kw(time):.0f}"


@pytest.mark.parametrize(
    "names",
    [
        "This year,Last year",
        "Current,Last",
        "Actual,Forecast consumption",
        "Actual,Budget (kWh)",
        "2023,Usage 2022",
        "This year (kWh),Previous year (kWh)",
    ],
)
def test_two_likely_columns_are_an_error_that_names_both(names):
    write(f"Time,{names}", two_years)
    message = error()
    assert "load.column" in message and names.replace(",", ", ") in message
    assert year_and_bill(load__column=2) == approx([4 * value for value in YEAR_AND_BILL])


@pytest.mark.parametrize("other", ["Last year", "Previous year", "Budget", "Forecast"])
def test_a_plain_heading_is_the_load_and_its_like_is_named(other):
    write(f"Time,Consumption,{other}", two_years)
    assert year_and_bill() == approx([4 * value for value in YEAR_AND_BILL])
    assert warns("'Consumption'", f"'{other}'", "load.column")


def test_last_on_its_own_is_still_german():
    write("Zeit,Last,Temperatur", lambda t: f"{plain(t)},{10 + t.month}")
    assert year_and_bill() == approx(YEAR_AND_BILL) and warns("'Last'", "'Temperatur'")


def test_rows_of_another_year_are_not_added_in_silence():
    write("Time,kWh,Series", lambda t: f"{plain(t)},Consumption\n{plain(t)},Last year")
    assert "'Consumption', 'Last year'" in error()
    write("Time,kWh,Series", lambda t: f"{plain(t)},Actual usage\n{plain(t)},Forecast usage")
    assert warns("'Actual usage', 'Forecast usage'", "load.channel")
    assert year_and_bill(load__channel="Actual usage") == approx(YEAR_AND_BILL)


def test_every_command_shows_the_warning():
    write("Values in Wh\nTime,Value", lambda t: f"{t},{1000 * kw(t)}")
    options = job()
    sizes = sets(system__capacity_kwp="auto", size__max_kwp=5)
    for command in (
        ["estimate", "in.csv", "estimated.csv", *options],
        ["size", "in.csv", "sized.csv", *options, *sizes],
        ["site", "--lat", 13.7, "--lon", 100.5, *options],
        ["info", "meter.csv"],
    ):
        assert run(*command).stderr.count("'Values in Wh'") == 1


def test_the_server_shows_the_warning_after_its_address():
    write("Values in Wh\nTime,Value", lambda t: f"{t},{1000 * kw(t)}")
    with subprocess.Popen([PROGRAM, "serve", "--port", "0", *job()], stderr=subprocess.PIPE, text=True) as server:
        address = server.stderr.readline()
        server.terminate()
        rest = server.stderr.read()
    assert address.startswith("Serving")
    assert re.fullmatch(r"warning: .*'Values in Wh'.*\n", rest)


@pytest.mark.parametrize(("separator", "mark"), [(";", "."), ("\t", ",")])
def test_three_decimals_take_the_mark_of_the_other_measurements(separator, mark):
    header = f"Version{separator}1.0\n" + separator.join(["Time", "Consumption (kWh)", "Export (kWh)"])
    write(header, lambda t: separator.join([str(t), f"{kw(t):.3f}", "0.000"]).replace(".", mark))
    assert year_and_bill() == approx(YEAR_AND_BILL)


def test_a_load_whose_mark_is_in_doubt_is_not_passed_over():
    write("Time,Consumption (kWh),Floor,House", lambda t: f'{t},"2,040",{t.hour},"12,14"')
    assert "thousands separator or a decimal mark" in error()


def test_amps_beside_a_load_with_its_unit_need_only_a_warning():
    write("Time,Site load (kW),Current (A)", lambda t: f"{plain(t)},{1.44 * kw(t)}")
    assert year_and_bill() == approx(YEAR_AND_BILL) and warns("'Site load (kW)'", "'Current (A)'")


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        ("พลังงานไฟฟ้า", "cp874"),
        ("หน่วย", "cp874"),
        ("Año", "cp1252"),  # uchardet takes these two for other Latin code pages.
        ("Quantità", "cp1252"),
        ("Zählerstand", "utf-16"),
        ("Zählerstand", "utf-16-be"),
    ],
)
def test_a_heading_keeps_its_letters_in_any_usual_encoding(heading, encoding):
    write(f"Time,Other,{heading}", lambda t: f"{t},7,{kw(t)}")
    Path("meter.csv").write_text(Path("meter.csv").read_text(), encoding)
    assert year_and_bill(load__column=heading) == approx(YEAR_AND_BILL)
