import csv
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import ROOT, SAMPLE, TOWN, column, fails, read_csv, run, sets, table

GIVEN = sets(energy__yield_kwh_kwp=1500, system__capacity_kwp=4)
YEAR = np.datetime64("2018-01-01T00:00") + np.arange(8760) * 60


def sites(**columns):
    columns = columns or {"name": ["a"]}
    with open("sites.csv", "w", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    return "sites.csv"


def meter(lines, path="meter.csv"):
    Path(path).write_text("\n".join(lines) + "\n")
    return sets(load__file=path)


def tariff(**members):
    Path("tariff.json").write_text(json.dumps(members))
    return sets(tariff__name="tariff.json")


@pytest.mark.parametrize(
    ("preset", "lcoes"),
    [
        ("residential", [96, 96, 103, 112]),
        ("sgs", [96, 96, 103, 112]),
        ("mgs", [94, 94, 101, 110]),
        ("lgs", [84, 84, 90, 98]),
    ],
)
def test_thai_presets_give_the_papers_lcoes(preset, lcoes):
    regions = sites(sun=[8760 * factor for factor in (0.155, 0.1552, 0.1455, 0.133)])
    for command, size in (("estimate", sets(system__capacity_kwp=3)), ("size", [])):
        rows = table(
            command,
            regions,
            "--preset",
            f"thailand-{preset}",
            *size,
            *sets(energy__method="given", energy__yield_kwh_kwp="@sun"),
        )
        assert column(rows, "lcoe") / 35 * 1000 == approx(lcoes, abs=1)


def test_a_bill_by_season_day_and_demand_equals_one_worked_out_hour_by_hour():
    load = np.random.default_rng(1).uniform(0.2, 2, 8760).round(3)
    summer, winter = [6, 7, 8], [1, 2, 3, 4, 5, 9, 10, 11, 12]
    peak = {
        "price": 0.4,
        "demand_per_kw": 3,
        "times": {"months": summer, "days": ["weekday", "saturday"], "hours": "12:00-20:00"},
    }
    rest = [
        {"months": winter},
        {"months": summer, "days": "sunday"},
        {"months": summer, "days": ["weekday", "saturday"], "hours": "20-12"},
    ]
    own = tariff(periods=[peak, {"price": 0.1, "times": rest}], holidays=["07-04"], demand_per_kw=5, fixed_per_month=9)
    exports = sets(tariff__export="net-billing", tariff__export_price_per_kwh=0.05, tariff__export_limit_kw=1)
    [row] = table("estimate", sites(), *GIVEN, *own, *exports, *meter(map(str, load)), "--hourly", "hours.csv")

    day, hour, month = np.arange(8760) // 24, np.arange(8760) % 24, YEAR.astype("datetime64[M]").astype(int) % 12 + 1
    is_peak = np.isin(month, summer) & (day % 7 < 6) & (day != 184) & (hour >= 12) & (hour < 20)

    def bill(net):
        bought = net.clip(0)
        demand = sum(5 * bought[month == m].max() + 3 * (bought * is_peak)[month == m].max() for m in range(1, 13))
        return 108 + demand + np.sum(bought * np.where(is_peak, 0.4, 0.1)) - 0.05 * (-net).clip(0, 1).sum()

    made = column(read_csv("hours.csv"), "energy_kwh")
    assert (row["bill_before"], row["savings_year1"]) == approx((bill(load), bill(load) - bill(load - made)), rel=1e-5)
    used = np.minimum(made, load).sum()
    assert (row["self_consumption"], row["self_sufficiency"], row["pv_to_load"]) == approx(
        (used / 6000, used / load.sum(), 6000 / load.sum()), rel=1e-5
    )


def test_overlapping_and_missing_hours_are_named():
    periods = [
        {"price": 2, "times": {"days": "weekday", "hours": "08:00-20:00"}},
        {"price": 1, "times": {"hours": "19:00-07:00"}},
    ]
    message = fails(2, "estimate", sites(), "out.csv", *GIVEN, *tariff(periods=periods))
    for words in ("weekday 19:00-20:00 overlaps", "weekday 07:00-08:00 is missing", "sunday 07:00-19:00 is missing"):
        assert words in message


def test_every_built_in_tariff_and_shape_bills():
    shapes = [path.stem for path in ROOT.glob("config/loads/*")]
    assert len(shapes) == 28
    for country, currency, count in (("thailand", "THB", 16), ("vietnam", "VND", 13)):
        names = [path.stem for path in ROOT.glob(f"config/tariffs/{country}*")]
        own = sets(tariff__name="@plan", load__shape="@shape", load__yearly_kwh=9000, finance__currency=currency)
        rows = table("estimate", sites(plan=names, shape=(shapes * 2)[:count]), *GIVEN, *own)
        assert (
            len(names) == count and column(rows, "load_kwh") == approx(9000) and all(column(rows, "savings_year1") > 0)
        )
    assert "is in THB" in fails(2, "estimate", sites(), "out.csv", *GIVEN, *sets(tariff__name="thailand-mgs"))


def test_project_finance_by_hand():
    terms = {
        "lifetime_years": 3,
        "om_per_kwp": 0,
        "om_share": 0.01,
        "inflation": 0,
        "subsidy_share": 0.25,
        "tax_rate": 0.2,
    }
    terms |= {"loan_share": 0.5, "loan_rate": 0.12, "loan_years": 2, "depreciation_years": 2, "inverter_life_years": 2}
    own = sets(
        tariff__price_per_kwh=0.3,
        tariff__escalation=0,
        system__degradation=0,
        **{f"finance__{key}": value for key, value in terms.items()},
    )
    [row] = table("estimate", sites(), *GIVEN, *own, "--cash-flow", "years.csv")
    # 1,500 is borrowed at 1% a month, and paid back in 24 payments of 70.61021; 794.72341 is owed after twelve.
    paid, first, second = 847.3225, 847.3225 - (1500 - 794.72341), 847.3225 - 794.72341
    flows = [-1500, 1760 - paid - 0.2 * (260 - first), 1760 - paid - 400 - 0.2 * (260 - second), 1760 * 0.8]
    assert column(read_csv("years.csv"), "cash_flow") == approx(flows, abs=1e-3)
    assert row["npv"] == approx(np.sum(flows / 1.06 ** np.arange(4)), abs=1e-2)
    assert row["lcoe_nominal"] == approx(row["lcoe"])


def test_each_size_limit():
    rows = sites(price=[0.02, 0.2, 0.2, 0.2], buyback=[0, 0, 0, 0.2], roof=[100, 100, 0.55, None])
    own = sets(tariff__price_per_kwh="@price", tariff__export_price_per_kwh="@buyback", system__capacity_kwp="@roof")
    load = sets(load__shape="residential-day", load__yearly_kwh=9000)
    zero, inside, held, unbounded = rows = table(
        "size", rows, *GIVEN[:2], *own, *load, "--monthly", "--candidates", "tried.csv"
    )
    assert [row["size_limit"] for row in rows] == ["zero", "inside", "roof", "unbounded"]
    assert (zero["capacity_kwp"], zero["energy_kwh"], zero["npv"], zero["irr"], held["capacity_kwp"]) == (
        0,
        0,
        0,
        None,
        0.55,
    )
    assert inside["npv"] == approx(max(row["npv"] for row in read_csv("tried.csv") if row["feature"] == 2))
    assert sum(inside[f"energy_{month:02}_kwh"] for month in range(1, 13)) == approx(1500 * inside["capacity_kwp"])
    [same] = table(
        "estimate",
        sites(),
        *GIVEN[:2],
        *load,
        *sets(tariff__price_per_kwh=0.2, system__capacity_kwp=inside["capacity_kwp"]),
    )
    assert same["npv"] == inside["npv"]


def test_a_cheap_battery_is_chosen_and_a_dear_one_is_not():
    own = sets(finance__battery_per_kwh="@cost", load__monthly_kwh=100000, energy__region="TP. HCM")
    cheap, dear = table("size", sites(cost=[1e6, 3e7]), "--preset", "vietnam-business", *own)
    assert cheap["battery_kwh"] > dear["battery_kwh"] == 0 and cheap["npv"] > dear["npv"] > 0
    assert dear["yield_kwh_kwp"] == approx(1467 * 0.87, rel=0.01) and "kW" in dear["inverters"]


def test_inverters_clip_the_hours():
    Path("one.json").write_text('{"inverters": {"name": "small", "ac_kw": 2, "max_pv_kwp": 5}}')
    [row] = table(
        "estimate", sites(), *GIVEN, *sets(system__inverters="one.json", system__dc_ac_ratio=2), "--hourly", "hours.csv"
    )
    hours = column(read_csv("hours.csv"), "energy_kwh")
    assert row["inverters"] == "1 x small" and hours.max() == 2
    assert hours.sum() == approx(row["energy_kwh"], rel=1e-5) and row["energy_kwh"] < 5900


def test_a_load_by_floor_area_and_sizes_within_the_roofs():
    rows = table(
        "size", TOWN, "--atlas", SAMPLE, *sets(load__shape="commercial-day", load__kwh_per_m2=40, load__floors=2)
    )
    assert column(rows, "load_kwh") == approx(80 * column(rows, "area_m2"))
    assert all(column(rows, "capacity_kwp") <= column(rows, "roof_kwp"))


def readings(minutes, heading, spell=str, start="2018-01-01T00:00", days=365, at_end=False):
    """1 kW from 12:00 to 13:00 on weekdays, else nothing."""
    starts = (np.datetime64(start) + np.arange(days * 1440 // minutes) * minutes).tolist()
    stamps = (np.datetime64(start) + (np.arange(len(starts)) + at_end) * minutes).tolist()
    power = 1 if heading == "kW" else minutes / 60
    return [f"time,{heading}"] + [
        f"{spell(stamp)},{power * (at.hour == 12 and at.weekday() < 5)}"
        for at, stamp in zip(starts, stamps, strict=True)
    ]


@pytest.mark.parametrize(
    ("arguments", "weekdays"),
    [
        ((60, "load"), 261),
        ((15, "kW", lambda t: t.strftime("%d/%m/%Y %H:%M"), "2018-01-01T00:00", 365, True), 261),
        ((30, "Usage (kWh)", lambda t: t.strftime("%m/%d/%y %I:%M %p"), "2018-07-01T00:00"), 260),
        ((30, "kW", lambda t: t.strftime("%d-%b-%Y %H:%M:%S"), "2020-01-01T00:00", 366), 262),
    ],
    ids=range(4),
)
def test_meter_files_land_on_the_right_hour_and_day(arguments, weekdays):
    noon = [{"price": 1, "times": {"days": "weekday", "hours": "12-13"}}]
    rest = [{"price": 0, "times": [{"days": "weekday", "hours": "13-12"}, {"days": ["saturday", "sunday"]}]}]
    [row] = table("estimate", sites(), *GIVEN, *meter(readings(*arguments)), *tariff(periods=noon + rest))
    assert (row["load_kwh"], row["bill_before"]) == approx((weekdays, weekdays))


def test_gaps_are_reported_and_doubts_are_refused():
    common = ["estimate", sites(), "out.csv", "--overwrite", *GIVEN]
    lines = readings(60, "kWh")
    assert "gaps in 48 hours, the first at month 1, day 9" in run(*common, *meter(lines[:193] + lines[241:])).stderr
    assert read_csv("out.csv")[0]["load_kwh"] == 261
    assert "load.unit" in fails(1, *common, *meter(readings(30, "value")))
    assert "8,759 values" in fails(1, *common, *meter(["1"] * 8759))
    assert "line 5" in fails(1, *common, *meter([*lines[:4], "2018-01-01 03:00,much", *lines[5:]]))
    run(*common, *meter(["1"] * 8784))
    assert read_csv("out.csv")[0]["load_kwh"] == 8760


@pytest.mark.parametrize(("name", "heading", "unit"), [("ausgrid*", "GC", "kwh"), ("steel*", "Usage_kWh", "auto")])
def test_real_meter_files_read_whole(data, name, heading, unit):
    path = next(data.glob(f"load/{name}"))
    result = run(
        "estimate",
        sites(),
        "out.csv",
        *GIVEN,
        *sets(load__file=path, load__unit=unit),
        *(sets(load__column="GC") if heading == "GC" else []),
    )
    expected = sum(row[heading] for row in read_csv(path) if "2012-02-29" not in str(row.get("")))
    assert read_csv("out.csv")[0]["load_kwh"] == approx(expected, rel=1e-6) and "warning" not in result.stderr
