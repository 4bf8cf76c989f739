"""What a meter file says of its clock, unit and columns. The load is 2 kW from 09:00 to 17:00 and 0.25 kW otherwise."""

import json
from datetime import UTC, datetime, timedelta
from itertools import accumulate
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from pytest import approx
from support import fails, run, sets, table

HOUR = timedelta(hours=1)
HOURS = [datetime(2023, 1, 1) + i * HOUR for i in range(8760)]
DAYS = HOURS[::24]
QUARTERS = [hour + i * HOUR / 4 for hour in HOURS for i in range(4)]
# Only those eight hours cost anything, so a load that is shifted has a lower bill.
YEAR_AND_BILL = [365 * (8 * 2 + 16 * 0.25), 365 * 8 * 2]


def kw(time):
    return 2 if 9 <= time.hour < 17 else 0.25


def plain(time):
    return f"{time},{kw(time)}"


def write(header, line=plain, times=HOURS):
    Path("meter.csv").write_text("\n".join([header, *map(line, times)]) + "\n")


def job(roofs="lat,lon\n13.7,100.5\n", **settings):
    Path("in.csv").write_text(roofs)
    periods = [{"price": 1, "times": {"hours": "09:00-17:00"}}, {"price": 0, "times": {"hours": "17:00-09:00"}}]
    Path("day.json").write_text(json.dumps({"periods": periods}))
    usual = {"load__file": "meter.csv", "tariff__name": "day.json", "site__time_zone": "Asia/Bangkok"}
    return sets(system__capacity_kwp=3, energy__yield_kwh_kwp=1500, **usual | settings)


def year_and_bill(**settings):
    [row] = table("estimate", "in.csv", *job(**settings))
    return [row["load_kwh"], row["bill_before"]]


def warnings(**settings):
    return run("estimate", "in.csv", "warned.csv", "--overwrite", *job(**settings)).stderr


def error(**settings):
    return fails(1, "estimate", "in.csv", "refused.csv", *job(**settings))


@pytest.mark.parametrize(
    ("header", "offset_h"),
    [
        ("UTC offset: +02:00\nTime", 2),
        ("UTC offset,+2\nTime", 2),
        ("Time zone (UTC),2\nTime", 2),
        ("Meter,UTC offset\nA,-3\nTime", -3),
        ("Time zone: +00:00\nTime", 0),
        ("Time (UTC\u221205:00)", -5),
        ("Time (EST)", -5),
        ("Readings for 2023 (all times in UTC)\nTime", 0),
        ("Meter 10442871 - times in UTC\nTime", 0),
        ("UTCTime", 0),
        ("DATETIMEUTC", 0),
        # None of these is about the timestamps' offset.
        ("All times are local (not UTC)\nTime", 7),
        ("Created 5 Jan 2024 UTC\nFrom 2023-01-01 00:00 UTC\nTime", 7),
        ("Date: 5 Jan 2024 GMT\nOff-peak time 10 pm -06:00\nTime", 7),
        ("Energy Mgmt,12 WEST STREET\nTime (est.)", 7),
    ],
)
def test_a_stated_zone_is_followed(header, offset_h):
    write(f"{header},kWh", lambda t: f"{t + (offset_h - 7) * HOUR},{kw(t)}")
    assert year_and_bill() == approx(YEAR_AND_BILL)


@pytest.mark.parametrize("offset", ["5.5", "5:30", "530", "5.30"])
def test_an_offset_may_have_half_an_hour(offset):
    write(f"Time (UTC+{offset}),kWh")
    assert year_and_bill(site__time_zone="Asia/Kolkata") == approx(YEAR_AND_BILL)


def test_a_zone_that_cannot_be_read_is_not_taken_as_utc():
    write("Time (UTC+25),kWh")
    assert "UTC+25" in error()
    write("Time zone: Indochina\nTime,kWh")
    assert "not understood" in warnings() and year_and_bill() == approx(YEAR_AND_BILL)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Time,Time zone", "%Y-%m-%d %H:%M,%Z"),
        ("Time,UTC offset", "%Y-%m-%d %H:%M,%z"),
        ("Time", "%Y-%m-%d %H:%M %Z"),
        ("Time", "%Y-%m-%dT%H%z"),
    ],
)
@pytest.mark.parametrize("zone", ["UTC", "America/New_York"])
def test_each_row_may_state_its_zone(header, form, zone):
    def line(time):
        return f"{time.replace(tzinfo=ZoneInfo('Asia/Bangkok')).astimezone(ZoneInfo(zone)):{form}},{kw(time)}"

    write(f"{header},kWh", line)
    assert year_and_bill() == approx(YEAR_AND_BILL)


def on_wall_clock(zone):
    start = datetime(2023, 1, 1, tzinfo=ZoneInfo(zone)).astimezone(UTC)
    return [(start + i * HOUR).astimezone(ZoneInfo(zone)) for i in range(8760)]


def test_cst_beside_cdt_is_six_hours_behind():
    write("Time,kWh", lambda t: f"{t:%Y-%m-%d %H:%M %Z},{kw(t)}", on_wall_clock("America/Chicago"))
    assert "UTC-6 to UTC-5" in run("info", "meter.csv").stdout
    assert year_and_bill(site__time_zone="auto") == approx(YEAR_AND_BILL)


@pytest.mark.parametrize("name", ["EST", "EDT", "EST/EDT"])
def test_an_abbreviation_may_only_name_the_wall_clock(name):
    write(f"Time ({name}),kWh", lambda t: f"{t:%Y-%m-%d %H:%M},{kw(t)}", on_wall_clock("America/New_York"))
    assert year_and_bill(site__time_zone="America/New_York") == approx(YEAR_AND_BILL)


@pytest.mark.parametrize("file", ["meter.csv", "@file"])
def test_a_roof_s_own_zone_tells_where_the_days_of_a_utc_file_begin(file):
    write("Time,kWh", lambda t: f"{t - 6 * HOUR}Z,{kw(t)}")
    roofs = "lat,lon,zone,file\n13.7,100.5,Asia/Bangkok,meter.csv\n"
    assert year_and_bill(roofs=roofs, site__time_zone="@zone", load__file=file) == approx(YEAR_AND_BILL)


def test_a_site_is_said_to_be_on_utc_only_when_it_is_taken_to_be():
    write("Time (UTC),kWh")
    words = "assumed to be UTC too"
    assert words not in warnings(site__time_zone="auto")
    assert words in warnings(site__time_zone="auto", roofs="name\nroof\n")
    assert run("info", "meter.csv").stderr.count(words) == 1


def test_a_year_of_two_digits_that_may_be_buddhist_is_warned_of():
    write("Time,kWh", lambda t: f"{t:%d/%m}/66 {t:%H:%M},{kw(t)}")
    assert "Buddhist year 2566, which is 2023" in warnings()
    write("Time,kWh", lambda t: f"{t:%d/%m/%y %H:%M},{kw(t)}")
    assert "Buddhist" not in warnings()


@pytest.mark.parametrize(
    ("header", "hours_later"),
    [
        ("Meter 10442871: timestamps mark the end of the interval\nTime,kWh", 1),
        ("Timestamps refer to the end of the interval\nTime,kWh", 1),
        ("Time,Consumption (kWh) for the hour ending", 1),
        ("Interval data for the year ending 2023\nTime,kWh", 0),
        ("Period ending 31/12/2023\nAccount ending 123\nTime,kWh", 0),
    ],
)
def test_a_stated_end_is_followed(header, hours_later):
    write(header, lambda t: f"{t + hours_later * HOUR},{kw(t)}", HOURS[5:])
    assert year_and_bill() == approx(YEAR_AND_BILL)


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Consumption 2023 in Wh\nTime,Value", 250),
        ("Contract: 9 kW\nTotal in kWh: 7300\nAverage power in W per 15 min\nTime,Value", 1000),
        ("Time,Mean kW hour beginning", 1),
        ("Time,kWh hour beginning", 0.25),
        ("Time,Load W total", 1000),
        ("Time,power_w_avg", 1000),
    ],
)
def test_a_stated_unit_is_followed(header, factor):
    write(header, lambda t: f"{t},{factor * kw(t)}", QUARTERS)
    assert year_and_bill() == approx(YEAR_AND_BILL)


@pytest.mark.parametrize("heading", ["Usage w/ losses", "Zużycie w godzinie", "ZUŻYCIE W GODZINIE"])
def test_a_w_in_a_sentence_is_no_unit(heading):
    write(f"Time,{heading}")
    assert year_and_bill() == approx(YEAR_AND_BILL)


@pytest.mark.parametrize("stamp_at", [timedelta(0), HOUR / 4], ids=["start", "end"])
def test_a_total_that_starts_again_each_day(stamp_at):
    totals = list(accumulate(kw(time) / 4 for time in QUARTERS[:96]))
    write("Time,Total today (kWh)", lambda t: f"{t + stamp_at},{totals[4 * t.hour + t.minute // 15]}", QUARTERS)
    assert year_and_bill() == approx(YEAR_AND_BILL)


def test_such_a_total_is_told_without_its_heading():
    write("Time,kWh", lambda t: f"{t + HOUR},{(t.hour + 1) * t.day}")
    assert year_and_bill()[0] == approx(24 * sum(day.day for day in DAYS))
    assert "the day's running total" in warnings()


def test_green_button_may_hold_a_running_total():
    def save(values):
        start = datetime(2022, 12, 31, 17, tzinfo=UTC).timestamp()
        readings = "".join(
            f"<IntervalReading><duration>3600</duration><start>{start + 3600 * i:.0f}</start>"
            f"<value>{wh}</value></IntervalReading>"
            for i, wh in enumerate(values)
        )
        kind = "<ReadingType><accumulationBehaviour>1</accumulationBehaviour><uom>72</uom></ReadingType>"
        Path("meter.csv").write_text(f"<feed><entry>{kind}</entry><entry>{readings}</entry></feed>")

    save(5e6 + wh for wh in accumulate(1000 * kw(time) for time in HOURS))
    assert year_and_bill() == approx(YEAR_AND_BILL)
    save(1000 * kw(time) for time in HOURS)
    assert "accumulationBehaviour" in error()


@pytest.mark.parametrize("names", ["Off-peak (kWh),Solar sponge (kWh)", "Consumption HT (kWh),NT"])
def test_registers_that_take_turns_are_added(names):
    write(f"Time,{names}", lambda t: f"{t},{kw(t)},0" if t.hour > 10 else f"{t},0,{kw(t)}")
    assert year_and_bill() == approx(YEAR_AND_BILL)


@pytest.mark.parametrize(
    "note",
    [
        "Annual consumption (MWh): approx. 5",
        "Load profile for Building W",
        "Demand limit (W),\nUnit,kWh",
        "Peak demand (W),n/a",
    ],
)
def test_a_note_on_something_else_does_not_set_the_unit(note):
    write(f"{note}\nTime,Value")
    assert year_and_bill() == approx(YEAR_AND_BILL)


@pytest.mark.parametrize(("heading", "value"), [("UTC offset (min)", 300), ("timezone_offset", 3600), ("Offset", 0)])
def test_a_column_of_doubtful_offsets_leaves_the_clock_alone(heading, value):
    write(f"Time,Usage (kWh),{heading}", lambda t: f"{plain(t)},{value}")
    assert year_and_bill() == approx(YEAR_AND_BILL)


def test_a_later_column_of_times_does_not_replace_the_timestamps():
    write("Timestamp,kWh,Read from meter at", lambda t: f"{plain(t)},{t + 6 * HOUR}")
    assert year_and_bill() == approx(YEAR_AND_BILL)


def test_a_flag_is_not_added_to_the_load():
    write("Time,Usage (kWh),Night", lambda t: f"{t},2,0" if kw(t) == 2 else f"{t},0,1")
    assert year_and_bill() == approx([365 * 8 * 2] * 2)


@pytest.mark.parametrize("heading", ["Received from grid (kWh)", "Main feed kWh", "Production hall", "Gas station kWh"])
def test_a_lone_column_that_may_be_the_load_is_read_with_a_warning(heading):
    write(f"Time,{heading}")
    assert year_and_bill() == approx(YEAR_AND_BILL) and "is taken as the load" in warnings()


def test_one_phase_is_not_taken_for_the_load():
    write("Time,Consumption L1 (kWh),L2,L3", lambda t: f"{t},{kw(t) / 2},{kw(t) / 4},{kw(t) / 4}")
    assert "load.column" in error()
    assert year_and_bill(load__column="2+3+4") == approx(YEAR_AND_BILL)


@pytest.mark.parametrize("other", ["Gas usage (kWh)", "Solar (kWh)", "Heat pump"])
def test_a_column_of_energy_that_is_left_out_is_warned_of(other):
    write(f"Time,Electricity use,{other}", lambda t: f"{plain(t)},{3.5 + t.hour % 2}")
    assert year_and_bill() == approx(YEAR_AND_BILL) and f"leaves out '{other}'" in warnings()


@pytest.mark.parametrize("heading", ["Export (kWh)", "Gas consumption (m3)", "Reactive (kVArh)", "Consumption (MJ)"])
def test_a_lone_column_of_something_else_is_refused(heading):
    write(f"Time,{heading}")
    assert "load.column=2" in error()
    assert year_and_bill(load__column=2) == approx(YEAR_AND_BILL)


def test_rows_that_are_all_something_else_are_refused():
    write("Time,kWh,Type", lambda t: f"{plain(t)},Export")
    assert "load.channel" in error()
    assert year_and_bill(load__channel="Export") == approx(YEAR_AND_BILL)
    write("Time,Courbe de charge (kW),Supplier,Plan", lambda t: f"{plain(t)},Coastal Gas,Solar")
    assert year_and_bill() == approx(YEAR_AND_BILL)


def day_row(hours, *more):
    return lambda day: ",".join(map(str, [day.date(), *(kw(day + hour * HOUR) for hour in hours), *more]))


def long_at_night(time):
    length = HOUR / 4 if 8 <= time.hour < 20 else HOUR
    return f"{time},{time + length},{kw(time) * (length / HOUR)}"


AS_TEXT = sorted(range(24), key=lambda hour: str(hour + 1))
CLOCK = ",".join(f"{hour:02}:00" for hour in range(24))
LAYOUTS = {
    "the time of the record first": ("Created,Interval start,kWh", lambda t: f"{t + 5 * HOUR},{plain(t)}"),
    "hours sorted as text": ("Date," + ",".join(f"Hour {hour + 1}" for hour in AS_TEXT), day_row(AS_TEXT), DAYS),
    "a total after the hours": (f"Date,{CLOCK},Total 24h", day_row(range(24), 20), DAYS),
    "a total by another name": (f"Date,{CLOCK},0-24", day_row(range(24), 20), DAYS),
    "hours ending from 0": ("Date,Hour ending,kWh", lambda t: f"{t + HOUR:%Y-%m-%d,%H},{kw(t)}"),
    "hours ending with 0": ("Date,Hour ending,kWh", lambda t: f"{t:%Y-%m-%d},{(t.hour + 1) % 24},{kw(t)}"),
    "AM and PM apart": ("Date,Time,AM/PM,kWh", lambda t: f"{t:%Y-%m-%d,%I:%M,%p},{kw(t)}"),
    "steps that vary": ("Start,End,kWh", long_at_night, [t for t in QUARTERS if t.minute == 0 or 8 <= t.hour < 20]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    write(*LAYOUTS[layout])
    assert year_and_bill() == approx(YEAR_AND_BILL) and "gaps" not in warnings()


def test_hours_from_0_may_be_set_to_end_their_intervals():
    write("Date,Hour,kWh", lambda t: f"{t + HOUR:%Y-%m-%d,%H},{kw(t)}")
    assert year_and_bill(load__stamps="end") == approx(YEAR_AND_BILL)
