"""examples/thailand/study.json beside Wibulpolprasert and others, Energies 14, 3329 (2021).

The presets were fitted to that paper, so these tests keep the fit, and do not validate it. See docs/accuracy.md.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from browser import Browser
from pytest import approx
from support import ROOT, column, read_csv, run, sets, table
from test_shown_settings import choose

EXAMPLE = ROOT / "examples/thailand"
PUBLISHED = read_csv(EXAMPLE / "published.csv")
HOTSPOT_CHART = "Chart.getChart(document.querySelector('#hotspots canvas'))"
REGIONS = ["North", "Northeast", "Central", "South"]
PAID = ("feed-in:1", "feed-in:2")
BELOW_3_BAHT = ("none", *PAID)
LARGEST_KWP = {"residential": 10, "sgs": 10, "mgs": 1000, "lgs": 10000}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    copy = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("study") / "thai")
    run("run", copy / "study.json", "--overwrite")
    return copy


@pytest.fixture(scope="module")
def rows(folder):
    return read_csv(folder / "hotspots.study.csv")


def mean(rows, name, customer, region, schemes):
    case = (f"thailand-study-{customer}", region)
    own = [row for row in rows if (row["customer_class"], row["region"]) == case and row["export_scheme"] in schemes]
    assert len(own) == 3 * len(schemes)
    return column(own, name).mean()


def cells(page, section):
    script = f"[...document.querySelectorAll('{section} tbody tr')].map(r => [...r.cells].map(c => c.textContent))"
    return page.evaluate(script)


@pytest.mark.parametrize("paper", PUBLISHED, ids=lambda paper: f"{paper['customer']}-{paper['region']}")
def test_lcoe_irr_and_payback_are_near_the_papers(rows, paper):
    case = (paper["customer"], paper["region"], BELOW_3_BAHT)
    assert mean(rows, "lcoe", *case) / 35 == approx(paper["lcoe_usd"], abs=0.001)
    assert 100 * mean(rows, "irr", *case) == approx(paper["irr_percent"], abs=0.6)
    assert mean(rows, "payback_years", *case) == approx(paper["payback_years"], abs=1)


def test_sizes_are_those_that_the_papers_tables_imply_but_use_more_on_site(rows):
    compared = [paper for paper in PUBLISHED if paper["demand_met_percent"]]
    assert len(compared) == 16
    for paper in compared:
        case = (paper["customer"], paper["region"])
        used = mean(rows, "self_consumption", *case, PAID)
        implied = paper["demand_met_percent"] / paper["self_consumption_paid_percent"]
        tolerance = 0.12 if case == ("sgs", "North") else 0.04
        assert mean(rows, "self_sufficiency", *case, BELOW_3_BAHT) / used == approx(implied, rel=tolerance)
        # The departure that the docs state.
        assert 8 < 100 * used - paper["self_consumption_paid_percent"] < 30


def test_sizes_grow_with_the_buyback_rate_and_reach_the_bound_only_at_3_baht(rows):
    assert len(rows) == 12 * 6 * 4
    for row in rows:
        largest = LARGEST_KWP[row["customer_class"].rsplit("-", 1)[1]]
        at_3_baht = row["export_scheme"] == "feed-in:3"
        assert (row["capacity_kwp"] == approx(largest)) == at_3_baht
        assert row["size_limit"] == ("unbounded" if at_3_baht else "inside")
    for paper in PUBLISHED:
        for name in ("capacity_kwp", "npv"):
            values = [mean(rows, name, paper["customer"], paper["region"], [scheme]) for scheme in BELOW_3_BAHT]
            assert all(np.diff(values) > 0)


def test_the_high_impacts_at_1_baht_are_in_the_north_and_northeast(rows):
    ratio = {
        (name, region): mean(rows, "pv_to_load", name, region, ["feed-in:1"])
        for name in LARGEST_KWP
        for region in REGIONS
    }
    high = {pair for pair, value in ratio.items() if value > 0.6}
    table_6 = {("residential", "Northeast"), ("sgs", "North"), ("mgs", "North"), ("mgs", "Northeast"), ("lgs", "North")}
    assert high - table_6 == {("sgs", "Northeast")}
    assert all(ratio[name, "North"] > 0.6 for name in ("sgs", "mgs", "lgs"))
    # These two of Table 6 lie on the limit, within a step of the search.
    assert [ratio[name, "Northeast"] for name in ("residential", "mgs")] == approx([0.6, 0.6], abs=0.015)
    # Sections 4.2.1 and 4.2.4.
    assert (ratio["residential", "North"], ratio["lgs", "North"]) == approx((0.5, 0.65), abs=0.03)


def test_time_of_use_gives_homes_a_higher_npv_at_about_the_same_size(rows):
    for region in REGIONS:
        blocks, by_time = ((name, region, BELOW_3_BAHT) for name in ("residential", "tou-residential"))
        assert mean(rows, "npv", *by_time) > mean(rows, "npv", *blocks)
        assert mean(rows, "capacity_kwp", *by_time) == approx(mean(rows, "capacity_kwp", *blocks), rel=0.05)


def test_self_sufficiency_follows_the_released_columns_and_is_the_share_of_the_load_that_pv_meets(rows):
    assert list(rows[0])[-5:] == ["impact", "self_sufficiency", "savings_year1", "roi", "feed_in_year1"]
    assert column(rows, "self_sufficiency") == approx(column(rows, "self_consumption") * column(rows, "pv_to_load"))


def test_the_fitted_loads_have_the_papers_yearly_amounts(rows):
    for row in rows:
        assert row["load_kwh"] == approx(row["kwh_" + row["customer_class"].rsplit("-", 1)[1]])


def test_the_report_averages_each_region_and_tabulates_every_class(folder, rows):
    with Browser((folder / "hotspots.study.html").as_uri()) as page:
        choose(page, "#groups select", "thailand-study-mgs, feed-in:1")
        averages = cells(page, "#regions")
        assert [line[:2] for line in averages] == [[region, "3"] for region in REGIONS]
        for region, _, kwp, *_, used, met in averages:
            case = ("mgs", region, ["feed-in:1"])
            assert float(kwp) == approx(mean(rows, "capacity_kwp", *case), abs=0.5)
            assert float(used) == approx(100 * mean(rows, "self_consumption", *case), abs=0.06)
            assert float(met) == approx(100 * mean(rows, "self_sufficiency", *case), abs=0.06)
        classes = {name: regions for name, *regions in cells(page, "#classes")}
        assert len(classes) == 6 and all(name.endswith("feed-in:1") for name in classes)
        assert ["Impact: high" in text for text in classes["thailand-study-lgs, feed-in:1"]] == [True] + [False] * 3
        # This class is judged by its bill, although the table has spending too.
        assert "Capital to bill" in page.evaluate(f"{HOTSPOT_CHART}.options.scales.x.title.text")
        assert page.errors == []


def test_the_report_maps_the_classes_and_marks_each_region():
    Path("sized.csv").write_text(
        "name,region,lat,lon,capex,pv_to_load,bill_before,load_kwh\n"
        "A,<b>Hills,18,99,1000,0.7,1200,900\nB,<b>Hills,17,99,3000,0.5,1200,900\n"
        "C,7,9,99,2000,0.3,1200,900\nD,,8,99,0,0,1200,900\n"
    )
    run("hotspots", "sized.csv", "out.gpkg", *sets(hotspots__early_months=10))
    run("report", "out.gpkg", "report.html")

    def each(selector, value):
        return page.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => {value})")

    def mapped_classes():
        names = each("#legend li", "e.textContent")
        colours = each("#legend .swatch", "getComputedStyle(e).backgroundColor")
        return [names[colours.index(fill)] for fill in each("#map .area", "getComputedStyle(e).fill")]

    with Browser(Path("report.html").resolve().as_uri()) as page:
        assert mapped_classes() == ["high", "moderate", "low", "low"]
        choose(page, "#map select", "Adoption")
        assert mapped_classes() == ["early", "late", "late", "No data"]
        key = page.evaluate(f"{HOTSPOT_CHART}.legend.legendItems.map(item => [item.text, item.fillStyle])")
        (first, hills), (second, other) = key
        assert [first, second] == ["<b>Hills", "7"]
        *marked, unmarked = page.evaluate(
            f"{HOTSPOT_CHART}.getSortedVisibleDatasetMetas()"
            ".flatMap(series => series.data.map(dot => dot.options.backgroundColor))"
        )
        assert marked == [hills, hills, other] and len({hills, other, unmarked}) == 3
        assert "on or left of the vertical line should adopt first." in page.text("#hotspots")
        assert cells(page, "#classes")[0][1] == "Impact: high 1, moderate 1Adoption: early 1, late 1"
        assert page.errors == []


def test_a_study_preset_runs_by_itself():
    Path("one.csv").write_text("lat,lon\n14.4,100.6\n")
    [row] = table("size", "one.csv", "--preset", "thailand-study-tou-sgs")
    assert row["load_kwh"] == approx(7088) and row["size_limit"] == "inside"
