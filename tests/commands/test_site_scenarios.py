"""With a load, the scenarios of self-consumption are billed on the tariff, like the headline figures."""

import pytest
from pytest import approx
from support import run, sets, strict_json

HOME = ["--lat", 18.8, "--lon", 99, "--preset", "thailand-study-residential"]
FLAT = sets(energy__yield_kwh_kwp=1000, load__shape="thailand-residential", load__yearly_kwh=5000)
FLAT += sets(tariff__price_per_kwh=0.2, finance__om_per_kwp=0, system__degradation=0)


def site(*options):
    return strict_json(run("site", "--json", *options).stdout)


def savings(reply):
    return [row["savings_year1"] + reply["finance"]["running_costs_year1"] for row in reply["scenarios"]]


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        # Of 10,000 kWh, 3,000 are used at 30%. At 50% and at 70%, the whole load of 5,000 is met.
        (sets(tariff__export="none"), [600, 1000, 1000]),
        (sets(tariff__export="feed-in", tariff__export_price_per_kwh=0.1), [1300, 1500, 1500]),
        (
            sets(tariff__export="feed-in", tariff__export_price_per_kwh=0.1, tariff__export_limit_kw=0),
            [600, 1000, 1000],
        ),
        # Credits cannot exceed the bill of 1,000.
        (sets(tariff__export="net-billing", tariff__export_price_per_kwh=0.1), [1000, 1000, 1000]),
        (sets(tariff__export="net-metering"), [1000, 1000, 1000]),
    ],
)
def test_a_system_twice_the_load_by_hand(terms, expected):
    reply = site(*FLAT, *terms, *sets(system__capacity_kwp=10))
    assert [row["self_consumption"] for row in reply["scenarios"]] == approx([0.3, 0.5, 0.5])
    assert savings(reply) == approx(expected, rel=1e-4)


def test_a_small_system_by_hand():
    terms = sets(system__capacity_kwp=0.5, tariff__export="feed-in", tariff__export_price_per_kwh=0.1)
    reply = site(*FLAT, *terms)
    assert reply["kpis"]["self_consumption"] > 0.7
    assert savings(reply) == approx([65, 75, 85], rel=1e-4)


def test_net_metering_makes_self_consumption_irrelevant():
    reply = site(*HOME, *sets(system__capacity_kwp=10, tariff__export="net-metering"))
    assert [row["npv"] for row in reply["scenarios"]] == approx([reply["finance"]["npv"]] * 3, rel=1e-4)


def test_the_scenario_at_the_actual_share_is_the_headline():
    business = ["--lat", 18.8, "--lon", 99, "--preset", "thailand-study-mgs"]
    reply = site(*business, *sets(system__capacity_kwp=469, tariff__export_price_per_kwh=1))
    assert reply["kpis"]["self_consumption"] == approx(0.7, abs=0.005)
    assert reply["scenarios"][2]["npv"] == approx(reply["finance"]["npv"], rel=0.01)
