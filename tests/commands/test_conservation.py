"""Energy is conserved, whatever the settings."""

import csv
import math
import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import box, column, read_csv, roof_at, run, sets, strict_json, table, write_atlas, write_shapes

FIRST_DAYS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
TRACKERS = ["inclined-axis", "vertical-axis", "two-axis"]
SOURCES = {
    "atlas": ["--atlas", "atlas"],
    "table": sets(energy__table="thailand"),
    "table with losses": sets(energy__table="vietnam", energy__apply_losses="yes"),
    "given": sets(energy__yield_kwh_kwp=1700),
    "simple": ["--atlas", "atlas", *sets(energy__method="simple", energy__tilt_correction="yes")],
}


@pytest.fixture(autouse=True)
def atlas(scratch_folder):
    write_atlas("atlas", 100.5, 13.7, GHI=1800, DNI=1300, DIF=880, PVOUT=1480)


def sites(count, **columns):
    """A table whose columns are named after settings, and the options that take the settings from them."""
    with open("sites.csv", "w", newline="") as file:
        rows = [[13.7, 100.5, *(draw() for draw in columns.values())] for _ in range(count)]
        csv.writer(file).writerows([["lat", "lon", *columns], *rows])
    return ["sites.csv", *sets(**{name: f"@{name}" for name in columns})]


def months_of(rows):
    return np.array([[row[f"energy_{month:02}_kwh"] for month in range(1, 13)] for row in rows])


def hours_and_rows(*arguments):
    rows = table(*arguments, "--monthly", "--hourly", "hours.csv")
    hours = column(read_csv("hours.csv"), "energy_kwh").reshape(len(rows), 365, 24)
    assert np.add.reduceat(hours.sum(axis=2), FIRST_DAYS, axis=1) == approx(months_of(rows), rel=2e-5)
    assert months_of(rows).sum(axis=1) == approx(column(rows, "energy_kwh"), rel=1e-5)
    return hours, rows


@pytest.mark.parametrize("source", SOURCES)
def test_a_higher_horizon_never_gives_more_and_a_closed_one_gives_nothing(source):
    def yields(horizon):
        rng = random.Random(1)
        job = sites(
            30,
            system__tilt_deg=lambda: rng.uniform(0, 90),
            system__azimuth_deg=lambda: rng.uniform(0, 360),
            system__albedo=lambda: rng.uniform(0, 1),
            system__tracking=lambda: rng.choice(["fixed", "fixed", *TRACKERS]),
        )
        return column(table("estimate", *job, *SOURCES[source], *sets(system__horizon_deg=horizon)), "yield_kwh_kwp")

    found = [yields(horizon) for horizon in (0, 20, 60, 90)]
    assert (np.diff(found, axis=0) <= 0).all() and found[0].min() > 100 and found[-1].max() < 0.5


def test_trackers_collect_no_more_than_falls_on_the_roof():
    rng = random.Random(2)
    count = 60
    roofs = write_shapes(
        [box(100.5, 100.501, 13.7, 13.701)] * count,
        "EPSG:4326",
        how=[rng.choice(TRACKERS) for _ in range(count)],
        tilt=[rng.choice([0.0, rng.uniform(0, 40)]) for _ in range(count)],
        share=[rng.choice([None, 1.0, rng.uniform(0.3, 1)]) for _ in range(count)],
    )
    job = sets(system__tracking="@how", system__tilt_deg="@tilt", roof__usable_fraction="@share")
    job += sets(roof__obstacle_share=0, roof__aisle_m=0.1, roof__sun_height_deg=80)
    rows = table("estimate", roofs, "--atlas", "atlas", *job)
    caught = column(rows, "poa_kwh_m2") * column(rows, "usable_m2") / column(rows, "area_m2")
    assert 0.8 * 1800 < caught.max() <= 1800 * 1.002


@pytest.mark.parametrize("source", SOURCES)
def test_no_hour_passes_the_inverters_and_hours_add_up_to_months(source):
    rng = random.Random(3)
    job = sites(
        6,
        system__dc_ac_ratio=lambda: rng.choice([1, 1.5, 2.5, 5]),
        system__tilt_deg=lambda: rng.uniform(0, 60),
        energy__calibration=lambda: rng.choice([0.8, 1, 2]),
    )
    hours, rows = hours_and_rows("estimate", *job, *SOURCES[source], *sets(system__capacity_kwp=100))
    assert (hours.max(axis=(1, 2)) <= 100 / column(rows, "system__dc_ac_ratio") * (1 + 1e-6)).all()


def test_a_table_s_yield_holds_up_to_the_usual_ratio_and_is_clipped_past_it():
    ratios = iter([1, 1.2, 2, 3])
    found = column(
        table("estimate", *sites(4, system__dc_ac_ratio=lambda: next(ratios)), *SOURCES["table"]), "yield_kwh_kwp"
    )
    assert found[0] == found[1] > found[2] > found[3] and found[3] < 4380 / 3


@pytest.mark.parametrize("command", ["estimate", "size"])
def test_inverters_from_a_catalogue_clip_each_month_by_its_own_hours(command):
    Path("one.json").write_text('{"inverters": {"name": "small", "ac_kw": 2, "max_pv_kwp": 6}}')
    job = ["--atlas", "atlas", *sets(system__inverters="one.json", system__dc_ac_ratio=3, system__capacity_kwp=5)]
    job += sets(system__tilt_deg=50, tariff__price_per_kwh=1)
    hours, rows = hours_and_rows(command, *sites(1), *job)
    assert hours.max() == approx(2)
    answer = strict_json(run("site", "--lat", 13.7, "--lon", 100.5, *job, "--json").stdout)
    assert [month["kwh"] for month in answer["charts"]["monthly_energy_kwh"]] == approx(months_of(rows)[0], rel=1e-4)


def test_curtailed_energy_does_not_lower_the_lcoe():
    Path("meter.csv").write_text("1\n" * 8760)
    limits = iter(["", 0, 2])
    job = sites(3, tariff__export_limit_kw=lambda: next(limits))
    hours, rows = hours_and_rows(
        "estimate", *job, "--atlas", "atlas", *sets(system__capacity_kwp=10, load__file="meter.csv")
    )
    delivered = [np.minimum(hours[0], 1 + limit).sum() for limit in (math.inf, 0, 2)]
    assert column(rows, "lcoe") * delivered == approx(rows[0]["lcoe"] * delivered[0], rel=1e-5)


@pytest.mark.parametrize("with_months", [False, True])
def test_the_tilt_correction_moves_each_month_by_its_own_gain(with_months):
    months = {f"monthly/PVOUT_{i:02}": 100 + 5 * i for i in range(1, 13) if with_months}
    job = ["--atlas", write_atlas("pune", 73.9, 18.5, GHI=5.4, **months), "--monthly"]
    job += sets(energy__method="simple", system__tilt_deg="@tilt", system__capacity_kwp=1)
    roofs = write_shapes([roof_at(73.9, 18.5)] * 2, "EPSG:4326", tilt=[0.0, 25.0])
    plain = months_of(table("estimate", roofs, *job))[0]
    level, tilted = months_of(table("estimate", roofs, *job, *sets(energy__tilt_correction="yes")))
    # In January the beam alone gains 37% on this plane, and an even sky loses 3%. June's noon sun is in the north.
    assert level == approx(plain) and 1.17 < tilted[0] / plain[0] < 1.37 and tilted[5] < plain[5]


def test_cooling_comes_in_the_local_summer():
    Path("sites.csv").write_text("lat,lon\n30,0\n-30,0\n")
    Path("meter.csv").write_text("1\n" * 8760)
    Path("tariff.json").write_text(
        '{"periods": [{"price": 1, "times": {"months": [12]}},'
        '{"price": 0, "times": {"months": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]}}]}'
    )
    job = sets(energy__yield_kwh_kwp=1500, system__capacity_kwp=1, load__file="meter.csv", tariff__name="tariff.json")
    rows = table("estimate", "sites.csv", *job, *sets(load__cooling="yes"))
    assert column(rows, "bill_before") == approx([31 * 24, 31 * (24 + 5 * 0.2)])
