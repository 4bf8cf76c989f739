"""Costs by size, defaults that must not pass for findings, and rows that are not roofs."""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import SAMPLE, TOWN, box, column, fails, page_data, run, sets, table, write_shapes

YIELD = sets(energy__yield_kwh_kwp=1000)
CURVE = sets(finance__capex_by_size="5=2000,100=1200,25=1600")


def saved(text):
    Path("in.csv").write_text(text, encoding="utf-8")
    return "in.csv"


def report_data(source):
    run("report", source, "report.html", "--overwrite")
    return page_data("report.html")


def test_the_cost_runs_straight_between_the_sizes():
    source = saved("kwp\n2\n5\n15\n25\n100\n200\n")
    rows = table("estimate", source, *YIELD, *CURVE, *sets(system__capacity_kwp="@kwp", finance__capex_fixed=7))
    assert column(rows, "capex") - 7 == approx([4000, 10000, 25000, 40000, 120000, 240000])


@pytest.mark.parametrize("curve", ["5", "5=a", "0=100", "5=100,5=90", "5=2000,6=1000"])
def test_a_faulty_cost_curve_is_refused(curve):
    options = [*YIELD, *sets(system__capacity_kwp=5, finance__capex_by_size=curve)]
    assert "finance.capex_by_size" in fails(2, "estimate", saved("id\n1\n"), "out.csv", *options)


def test_size_finds_the_best_of_all_sizes_on_a_cost_curve():
    """Small systems lose money here and large ones export too much, so the best lies between two losses."""
    options = [*YIELD, *CURVE, *sets(load__shape="residential-day", site__latitude=20, site__longitude=0)]
    options += sets(tariff__price_per_kwh=0.17, load__yearly_kwh="@kwh")
    for kwh in (2e4, 6e4, 2e5, 6e5):
        every = saved("kwh,kwp\n" + "".join(f"{kwh},{kwp}\n" for kwp in range(1, 301)))
        npvs = column(table("estimate", every, *options, *sets(system__capacity_kwp="@kwp")), "npv")
        (best,) = table("size", saved(f"kwh\n{kwh}\n"), *options, *sets(size__step_kwp=1, size__max_kwp=300))
        assert best["npv"] == approx(max(npvs.max(), 0), rel=1e-4)


def test_size_looks_past_small_systems_that_lose_money():
    """Each kWp earns about 1,500. The first 150 cost 2,000 each, and a thousand cost 1,000 each."""
    options = sets(finance__capex_by_size="150=2000,1000=1000", size__step_kwp=1, size__max_kwp=1000)
    (best,) = table("size", saved("id\n1\n"), *YIELD, *options)
    assert best["capacity_kwp"] == 1000 and best["npv"] > 0


def test_the_summary_names_the_defaults_that_were_left_alone():
    def named(*options):
        messages = run("estimate", TOWN, "out.csv", "--overwrite", "--atlas", SAMPLE, *options).stderr
        lines = [line for line in messages.splitlines() if "assumed defaults" in line]
        return re.findall(r"([\w.]+)=", "".join(lines))

    money = ["tariff.price_per_kwh", "finance.capex_per_kwp", "finance.discount_rate"]
    assert named() == ["roof.shape", "roof.obstacle_share", "load.self_consumption", *money]
    chosen = sets(roof__usable_fraction=0.5, load__self_consumption=0.4, tariff__price_per_kwh=0.12)
    assert named(*chosen, *CURVE) == ["tariff.export_price_per_kwh", "finance.discount_rate"]
    assert named(*chosen, *CURVE, *sets(tariff__export="none", finance__discount_rate=0.06)) == []


def test_the_reports_sensitivity_is_what_other_runs_give():
    base = {"load__self_consumption": 0.8, "tariff__price_per_kwh": 0.1, "tariff__export_price_per_kwh": 0.03}
    base |= {"finance__capex_per_kwp": 1000, "finance__capex_fixed": 2000, "finance__discount_rate": 0.06}

    def economic_kwp(**changes):
        rows = table("estimate", TOWN, "--atlas", SAMPLE, *sets(**base | changes))
        return sum(row["capacity_kwp"] for row in rows if row["npv"] > 0)

    run("estimate", TOWN, "roofs.gpkg", "--atlas", SAMPLE, *sets(**base))
    data = report_data("roofs.gpkg")
    found = data["sensitivity"]
    assert data["left_alone"] == ["roof.shape=auto", "roof.obstacle_share=0.25"]
    assert found["cost"][5] == found["self_consumption"][3] == approx(data["totals"]["economic_capacity_kwp"])
    assert found["self_consumption"][2] == approx(economic_kwp(load__self_consumption=0.6))
    assert found["cost"][7] == approx(economic_kwp(finance__capex_per_kwp=1200, finance__capex_fixed=2400))
    assert found["price"][3] == approx(economic_kwp(tariff__price_per_kwh=0.08, tariff__export_price_per_kwh=0.024))
    assert found["discount_rate"][10] == approx(economic_kwp(finance__discount_rate=0.09))
    assert 0 < found["cost"][7] < found["cost"][5] and all(np.diff(found["self_consumption"]) >= 0)

    run("estimate", TOWN, "roofs2.gpkg", "--atlas", SAMPLE, *sets(**base | {"load__self_consumption": 0.4}))
    assert "shares" not in report_data("roofs*.gpkg")["sensitivity"]  # Only one file's share would be known.

    run("estimate", TOWN, "roofs.csv", "--atlas", SAMPLE, *sets(load__self_consumption=0.5))
    assert "shares" not in report_data("roofs.csv")["sensitivity"]  # A CSV does not record the share.


def test_implausible_footprints_are_flagged_and_still_counted():
    shapes = [
        box(0, width, 0, depth, (500000, 5000000)) for width, depth in ((250, 200), (10, 8), (0.8, 0.8), (60, 0.3))
    ]
    rows = table("estimate", write_shapes(shapes), *YIELD)
    assert [row["roof_flag"] for row in rows] == ["large", None, "tiny", "sliver"] and rows[0]["energy_kwh"] > 0
    assert "1 feature: the area is over roof.implausible_m2" in run("estimate", "in.gpkg", "out.csv", *YIELD).stderr


@pytest.mark.parametrize(
    "label", ["Total", "TOTAL:", "Grand Total", "Summe", "รวม", "Subtotal North", "Total area", "Итого"]
)
def test_rows_of_totals_and_units_are_not_roofs(label):
    source = saved(f"name,use,area\n,,[m²]\nStation Total,,100\nTotal,petrol station,300\n{label},,400\n")
    rows = table("estimate", source, *YIELD, *sets(roof__area_m2="@area"))
    assert [row["roof_flag"] for row in rows] == ["units", None, None, "totals"]
    assert [row["capacity_kwp"] for row in rows] == [None, 10, 30, None]
    assert rows[0]["result_status"] == rows[3]["result_status"] == "invalid"
