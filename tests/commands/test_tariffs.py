"""Quarter hours, shared blocks and URDB rates. The load is 1 kW, and 3 kW from 17:00 to 21:00."""

import json
from pathlib import Path

import pytest
from pytest import approx
from support import fails, run, sets, table

DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
EVENING = [[1 if 17 <= hour < 21 else 0 for hour in range(24)]] * 12
SCHEDULES = {"energyweekdayschedule": EVENING, "energyweekendschedule": EVENING}
ONE_PRICE = {"energyratestructure": [[{"rate": 0.1}]]}
YEAR_KWH = 365 * 32


def options(tariff, **settings):
    Path("tariff.json").write_text(json.dumps(tariff))
    Path("meter.csv").write_text("kWh\n" + "".join(f"{1 + 2 * hour}\n" for hour in EVENING[0]) * 365)
    Path("in.csv").write_text("lat,lon\n30,0\n")
    system = {"system__capacity_kwp": 3, "energy__yield_kwh_kwp": 1500, "site__utc_offset_h": 0}
    return sets(load__file="meter.csv", tariff__name="tariff.json", **system | settings)


def bill(tariff):
    return table("estimate", "in.csv", *options(tariff))[0]["bill_before"]


def test_a_period_may_end_on_the_quarter_hour():
    periods = [
        {"price": 1, "demand_per_kw": 10, "times": {"hours": "16:45-17:30"}},
        {"price": 0, "times": {"hours": "17:30-16:45"}},
    ]
    assert bill({"periods": periods}) == approx(365 * (0.25 + 0.5 * 3) + 12 * 30)
    periods[1]["times"]["hours"] = "17:45-16:45"
    assert "17:30-17:45 is missing" in fails(2, "estimate", "in.csv", "out.csv", *options({"periods": periods}))
    periods[1]["times"]["hours"] = "17:40-16:45"
    assert "quarter hour" in fails(2, "estimate", "in.csv", "out.csv", *options({"periods": periods}))


def test_shared_blocks_count_the_whole_month():
    """The evening is 12 of a day's 32 kWh, and so has that share of the month's first 500."""
    periods = [
        {"blocks": [{"up_to_kwh": 500, "price": 0}, {"price": 1}], "times": {"hours": "17:00-21:00"}},
        {"price": 0, "times": {"hours": "21:00-17:00"}},
    ]
    assert bill({"periods": periods}) == 0
    assert bill({"periods": periods, "shared_blocks": True}) == approx((YEAR_KWH - 12 * 500) * 12 / 32)


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ({"energyratestructure": [[{"rate": 0.1, "adj": 0.02}], [{"rate": 0.3}]]} | SCHEDULES, 365 * (2.4 + 3.6)),
        ({"energyratestructure": [[{"rate": 0, "max": 30, "unit": "kWh daily"}, {"rate": 1}]]}, 365 * 2),
        (ONE_PRICE | {"fixedchargefirstmeter": 2, "fixedchargeunits": "$/day"}, 0.1 * YEAR_KWH + 730),
        (ONE_PRICE | {"mincharge": 98}, sum(max(3.2 * days, 98) for days in DAYS)),
        (ONE_PRICE | {"mincharge": 2000, "minchargeunits": "$/year"}, 2000),
        (ONE_PRICE | {"fueladjustmentsmonthly": [0.5] + [0] * 11}, 0.1 * YEAR_KWH + 31 * 16),
        (
            ONE_PRICE
            | {"flatdemandstructure": [[{"rate": 1, "max": 2}, {"rate": 10}], [{"rate": 0}]]}
            | {"flatdemandmonths": [0] * 3 + [1] * 9},
            0.1 * YEAR_KWH + 3 * 12,
        ),
        (
            ONE_PRICE
            | {"demandratestructure": [[{"rate": 5}], [{"rate": 7}]]}
            | {"demandweekdayschedule": EVENING, "demandweekendschedule": EVENING},
            0.1 * YEAR_KWH + 12 * (5 + 21),
        ),
        ({"energyRateStrux": [{"energyRateTiers": [{"rate": 0.1}]}], "fixedChargeFirstMeter": 1}, 0.1 * YEAR_KWH + 12),
    ],
)
def test_each_charge_of_a_urdb_rate(rate, expected):
    assert bill(rate) == bill({"items": [rate]}) == approx(expected)


@pytest.mark.parametrize(
    ("rate", "name"),
    [
        (ONE_PRICE | {"lookbackpercent": 0.5}, "lookbackpercent"),
        (ONE_PRICE | {"coincidentratestructure": [[{"rate": 3}]]}, "coincidentratestructure"),
        (ONE_PRICE | {"flatdemandstructure": [[{"rate": 3}]], "flatdemandunit": "kVA"}, "flatdemandunit"),
        ({"energyratestructure": [[{"rate": 1, "max": 9, "unit": "kWh/kW"}, {"rate": 2}]]}, "kWh/kW"),
        ({"energyratestructure": [[{"rate": 1, "sell": 0.5}]]}, "sell"),
        ({"items": [ONE_PRICE, ONE_PRICE]}, "2 rates"),
    ],
)
def test_what_cannot_be_billed_is_refused_by_name(rate, name):
    assert name in fails(2, "estimate", "in.csv", "out.csv", *options(rate))


def test_credits_do_not_undercut_a_minimum_charge():
    exports = {"system__capacity_kwp": 100, "tariff__export": "net-billing", "tariff__export_price_per_kwh": 1}
    (row,) = table("estimate", "in.csv", *options(ONE_PRICE | {"mincharge": 20}, **exports))
    assert row["bill_before"] - row["savings_year1"] == approx(240)


def test_a_superseded_tariff_names_the_newer():
    Path("in.csv").write_text("lat,lon\n13.7,100.5\n")
    command = ["estimate", "in.csv", "out.csv", "--overwrite", *sets(system__capacity_kwp=3), "--preset"]
    assert "tariff.name=thailand-mgs-2026" in run(*command, "thailand-mgs").stderr
    assert "superseded" not in run(*command, "thailand-mgs-2026").stderr
