"""Meter files as utilities export them and spreadsheets save them."""

from datetime import datetime, timedelta
from pathlib import Path

import pytest
from pytest import approx
from support import fails, run, sets, table

# Half hours from July, with more used by day than by night and in the first months than the last.
TIMES = [datetime(2018, 7, 1) + timedelta(minutes=30 * i) for i in range(17520)]
READINGS = [(time, (0.75 if 9 <= time.hour < 14 else 0.25) * (2 if time.year == 2018 else 1)) for time in TIMES]


def job(header, line, readings=READINGS, **settings):
    Path("in.csv").write_text("lat,lon\n30,0\n")
    Path("meter.csv").write_text("\n".join([header, *(line(time, kwh) for time, kwh in readings)]) + "\n")
    return sets(load__file="meter.csv", system__capacity_kwp=3, energy__yield_kwh_kwp=1500, **settings)


def result(*arguments, **settings):
    [row] = table("estimate", "in.csv", *job(*arguments, **settings))
    return [row["load_kwh"], row["self_consumption"]]


def plain(time, kwh):
    return f"{time},{kwh}"


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("time,kW h", plain),
        ("time,K Wh", plain),
        ("time,Kilowatt-hours", plain),
        ("time,Kilowatts", lambda time, kwh: f"{time},{2 * kwh}"),
        ("time,Wh", lambda time, kwh: f"{time},{1000 * kwh}"),
        ("time,Import kWh,Export kWh", lambda time, kwh: f"{time},{kwh},9"),
        ("time,kWh", lambda time, kwh: f"{time:%d/%m/%Y %I:%M} {'ap'[time.hour // 12]}.m.,{kwh}"),
        ("time,kWh", lambda time, kwh: f"{(time - datetime(1899, 12, 30)) / timedelta(1):.5f},{kwh}"),
    ],
)
def test_spellings_of_one_file(header, line):
    expected = result("time,kWh", plain)
    assert expected[0] == approx(sum(kwh for _, kwh in READINGS))
    assert result(header, line) == approx(expected)


def test_one_column_with_decimal_commas():
    load_kwh, _ = result("kWh", lambda _, kwh: f"{kwh:g}".replace(".", ","))
    assert load_kwh == approx(sum(kwh for _, kwh in READINGS))


def test_times_in_utc_move_to_the_site_s_clock():
    in_utc = result("time,kWh", lambda time, kwh: f"{time - timedelta(hours=3)}Z,{kwh}", site__utc_offset_h=3)
    assert in_utc == approx(result("time,kWh", plain, site__utc_offset_h=3))


def test_an_hour_too_many_does_not_replace_a_whole_day():
    assert result("time,kWh", plain, [*READINGS, (datetime(2019, 7, 1), 99)]) == approx(result("time,kWh", plain))


def test_scattered_gaps_are_no_change_of_step():
    load_kwh, _ = result("time,kWh", plain, [reading for i, reading in enumerate(READINGS) if i % 7 != 3])
    assert load_kwh == approx(sum(kwh for _, kwh in READINGS))


def test_a_figure_that_may_mark_a_gap_is_warned_of():
    options = job("time,kWh", plain, [(TIMES[0], 9999), *READINGS[1:]])
    assert "line 2: '9999' is over 100 times" in run("estimate", "in.csv", "out.csv", *options).stderr


def swapped(time, kwh):
    return plain(time.replace(day=time.month, month=time.day) if time.day <= 12 else time, kwh)


@pytest.mark.parametrize(
    ("line", "readings", "words"),
    [
        (plain, [reading for reading in READINGS for _ in range(2)], "several readings"),
        (lambda time, kwh: f"{time:%Y-%m-%d %I:%M},{kwh}", READINGS, "24-hour clock"),
        (swapped, READINGS, "day and month are swapped"),
        (lambda time, kwh: f"{time.day} Brumaire 2018,{kwh}", READINGS, "like 2024-01-31 13:30"),
    ],
    ids=range(4),
)
def test_what_would_be_misread_is_refused(line, readings, words):
    assert words in fails(1, "estimate", "in.csv", "out.csv", *job("time,kWh", line, readings))
