"""A meter file that is sent to the server gives the load that load.file gives."""

import datetime
import json
from pathlib import Path

import pytest
from pytest import approx
from servers import call, serving
from support import ROOT, SAMPLE, run, sets
from test_connections import connect, read_reply

PLACE = {"location": {"lat": 8.1, "lon": 80.15}, "pv": {"peakpower_kw": 5}}


def kwh_in(hour):
    return 0.25 + hour * 7 % 11 / 4


def year(heading, row, hours=8760, first=2025, end="\n"):
    """`row` is a format with the hour's `time` and `kwh`, and the latter with a decimal `comma`."""
    times = [datetime.datetime(first, 1, 1) + datetime.timedelta(hours=hour) for hour in range(hours)]
    rows = [row.format(time=t, kwh=kwh_in(i), comma=str(kwh_in(i)).replace(".", ",")) for i, t in enumerate(times)]
    return end.join([heading, *rows] if heading else rows) + end


PLAIN_YEARS = {
    "bare": ("", "{kwh}"),
    "exponents": ("kWh", "{kwh:e}"),
    "three decimals": ("kW", "{kwh:.3f}"),
    "no heading": ("", "{time},{kwh}"),
    "quoted": ('"time","value"', '"{time:%Y-%m-%dT%H:%M}","{kwh}"'),
    "tabs and commas": ("Zeit\tVerbrauch", "{time}\t{comma}"),
    "semicolons and points": ("Time;Load", "{time};{kwh}"),
    "a heading of production": ("Time,Production", "{time},{kwh}"),
    "one column of power": ("kVA", "{kwh}"),
    "other energy": ("Time,Grid kWh,Load,PV kWh", "{time},{kwh},{kwh},1.5"),
    "self-consumption": ("Time,Self-consumption,Consumption", "{time},0.1,{kwh}"),
    "inside a word": ("Time,a,baseload,b", "{time},{kwh}1,{kwh},{kwh}2"),
    "a column of notes": ("Time,Load,Note", "{time},{kwh},ok"),
    "wide": ("Time,Load" + ",x" * 300, "{time},{kwh}" + ",230.15" * 300),
}


@pytest.mark.parametrize("name", PLAIN_YEARS)
def test_a_plain_year_of_hours_is_read_as_it_stands(served, name):
    status, reply = call(served, "/api/load", year(*PLAIN_YEARS[name]).encode())
    assert status == 200, reply
    assert reply["load"]["hourly_kwh"] == [kwh_in(hour) for hour in range(8760)]
    assert reply["load"]["weekdays"][0] == ("wed" if "time" in PLAIN_YEARS[name][1] else "mon")


@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r\n"), ("cp1252", "\r"), ("utf-16", "\n\n")])
def test_any_encoding_and_line_end_will_do(served, encoding, end):
    reply = call(served, "/api/load", year("Heure;Électricité", "{time};{comma}", end=end).encode(encoding))[1]
    assert "Électricité" in reply["read_from"] and reply["yearly_kwh"] == sum(map(kwh_in, range(8760)))


@pytest.mark.parametrize("row", ["{kwh}", "{time},{kwh}"])
def test_a_leap_day_is_dropped_and_the_weekdays_skip_it(served, row):
    load = call(served, "/api/load", year("", row, hours=8784, first=2024).encode())[1]["load"]
    assert load["hourly_kwh"][59 * 24] == kwh_in(60 * 24) and load["weekdays"][58:60] == ["wed", "fri"]


def test_a_year_from_july_is_billed_as_its_file_is():
    meter = ROOT / "examples/customer/meter.csv"
    options = ["--atlas", SAMPLE, "--preset", "server", "--preset", "vietnam-manufacturing", *sets(load__shape="auto")]
    options += sets(energy__method="atlas", load__yearly_kwh="auto", load__monthly_kwh="auto")
    own = sets(load__file=meter, system__capacity_kwp=5)
    answer = json.loads(run("site", "--lat", 8.1, "--lon", 80.15, "--json", *options, *own).stdout)
    with serving(*options) as base:
        load = call(base, "/api/load", meter.read_bytes())[1]["load"]
        assert call(base, "/api/simulate", PLACE | {"load": load})[1]["finance"] == answer["finance"]
        from_monday = call(base, "/api/simulate", PLACE | {"load": {"hourly_kwh": load["hourly_kwh"]}})[1]
        assert from_monday["finance"]["npv"] != approx(answer["finance"]["npv"])
        short = call(base, "/api/simulate", PLACE | {"load": load | {"weekdays": ["mon"]}})[1]
        assert short["field"] == "load.weekdays"


def test_real_meters_are_read(served, data):
    [home], [steel] = (list(data.glob(f"load/{name}*")) for name in ("ausgrid", "steel"))
    assert "column=NAME" in call(served, "/api/load", home.read_bytes())[1]["error"]
    for path, query, options in (
        (home, "?column=GC&unit=kwh", sets(load__column="GC", load__unit="kwh")),
        (steel, "", []),
    ):
        yearly_kwh = call(served, "/api/load" + query, path.read_bytes())[1]["yearly_kwh"]
        assert f"Year: {yearly_kwh:,.0f} kWh" in run("info", path, *options).stdout


def test_a_body_is_never_taken_for_a_path(served):
    Path("meter.csv").write_text(year("", "{kwh}"))
    for body in (str(Path("meter.csv").resolve()), "", "\0\1\2"):
        status, reply = call(served, "/api/load", body.encode())
        assert (status, reply["field"]) == (400, "body")
    assert call(served, "/api/load?unit=therms", b"1")[1]["field"] == "unit"


def test_a_file_over_the_limit_is_refused_before_it_is_sent(served):
    with connect(served) as connection:
        connection.settimeout(5)
        connection.sendall(
            b"POST /api/load HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n" % (20 * 2**20 + 1)
        )
        assert read_reply(connection, "POST").status == 413


def test_a_small_file_that_would_take_much_work_is_refused(served):
    ragged = "," * 1500 + "1\n" + "1\n" * 8760
    assert "limit of 2,000 columns or 10,000,000 cells" in call(served, "/api/load", ragged.encode())[1]["error"]
    hours = [*range(9000), *range(9000, 9000 + 400 * 720, 720)]
    totals = "".join(f"{datetime.datetime(1990, 1, 1) + datetime.timedelta(hours=h)},{h}\n" for h in hours)
    assert "limit of 30 years" in call(served, "/api/load", f"Time,Meter reading (kWh)\n{totals}".encode())[1]["error"]
