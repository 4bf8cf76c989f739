"""A table of hotspots holds each zone once for each class and scheme. Later steps must keep those cases apart."""

import json
from pathlib import Path

import pytest
from browser import Browser
from pytest import approx
from support import ROOT, box, fails, features, page_data, read_csv, run, sets, table, write_shapes
from test_shown_settings import choose

PROVINCES = ROOT / "examples/thailand/provinces.csv"
CASES = ["--class", "thailand-study-residential,thailand-study-mgs", "--scheme", "feed-in:1,none"]
WEALTH = ["--wealth", "made_up_spending"]
ONE_CASE = ["--where", "customer_class = 'thailand-study-mgs' AND export_scheme = 'none'"]
BUSINESS = ["--preset", "thailand-study-mgs", *sets(tariff__export_price_per_kwh=1)]
HEADER = "customer_class,export_scheme,impact,capex,pv_to_load,bill_before,spending\n"


def adoption(rows):
    return [row["adoption"] for row in rows]


def recorded(path, key):
    return json.loads(Path(path).read_text())["roofyield"]["settings"][key]


@pytest.fixture
def cases():
    run("hotspots", PROVINCES, "cases.gpkg", *CASES, *WEALTH)
    return "cases.gpkg"


def test_each_case_has_its_own_median():
    rows = [("home", 100), ("home", 300), ("shop", 5000), ("shop", 7000)]
    Path("in.csv").write_text(HEADER + "".join(f"{name},none,low,{capex},0.1,1200,10\n" for name, capex in rows))
    assert adoption(table("hotspots", "in.csv", "--wealth", "spending")) == ["early", "late", "early", "late"]


def test_classing_a_table_again_changes_no_label(cases):
    assert adoption(table("hotspots", cases, *WEALTH)) == adoption(features(cases))


def test_sized_rows_stay_judged_by_the_bill_unless_the_run_says_otherwise():
    run("size", PROVINCES, "sized.gpkg", *BUSINESS)
    run("hotspots", "sized.gpkg", "kept.geojson", *WEALTH)
    run("hotspots", "sized.gpkg", "changed.geojson", *WEALTH, *sets(hotspots__adoption_by_bill="no"))
    by_bill = adoption(table("hotspots", PROVINCES, *BUSINESS, *WEALTH))
    assert adoption(features("kept.geojson")) == by_bill != adoption(features("changed.geojson"))
    assert [recorded(name, "hotspots.adoption_by_bill") for name in ("kept.geojson", "changed.geojson")] == [
        "yes",
        "no",
    ]


def test_a_shard_warns_of_its_own_median():
    shard = ["hotspots", PROVINCES, "-", *BUSINESS, "--shard", "1/2"]
    assert "median of this shard" in run(*shard).stderr
    assert "median of this shard" not in run(*shard, *sets(hotspots__early_months=60)).stderr


def test_totals_of_a_case_have_the_returns_of_the_same_sizes(cases):
    run("size", PROVINCES, "sized.gpkg", *BUSINESS)
    expected = table("aggregate", "sized.gpkg", "--by", "region")
    result = run("aggregate", cases, "totals.csv", "--by", "customer_class,export_scheme,region")
    assert "warning" not in result.stderr
    case = ("thailand-study-mgs", "feed-in:1")
    totals = [row for row in read_csv("totals.csv") if (row["customer_class"], row["export_scheme"]) == case]
    for name in ("irr", "payback_years", "roi"):
        assert [row[name] for row in totals] == approx([row[name] for row in expected])
    assert all(row["irr"] > 0 for row in totals)


def test_sums_over_several_cases_warn(cases):
    totals = ["aggregate", cases, "-", "--by", "region"]
    assert "aggregate adds up alternative cases" in run(*totals).stderr
    assert "the supply curve adds up" in run(*totals, "--supply-curve", "curve.csv").stderr
    assert "alternative cases" not in run(*totals, *ONE_CASE).stderr


def test_a_report_by_zone_takes_one_case(cases):
    zones = ["--zones", write_shapes([box(98.9, 99.1, 18.7, 18.9)], "EPSG:4326", "zones.gpkg")]
    assert "alternative cases" in fails(2, "report", cases, "report.html", *zones)
    run("report", cases, "report.html", *zones, *ONE_CASE)
    [alone] = table("hotspots", PROVINCES, *BUSINESS, "--scheme", "none", "--where", "name = 'Chiang Mai'")
    assert page_data("report.html")["areas"][0]["values"]["capacity_kwp"] == approx(alone["capacity_kwp"])


def test_a_report_s_limit_on_rows_counts_each_case():
    def write(zones):
        Path("in.csv").write_text(HEADER + "a,none,low,1,0.1,1,1\nb,none,low,1,0.1,1,1\n" * zones)

    write(4001)
    assert "over 4,000 zones" in fails(2, "report", "in.csv", "report.html")
    write(4000)
    run("report", "in.csv", "report.html")
    assert [area["group"] for area in page_data("report.html")["areas"]] == ["a, none", "b, none"] * 4000


def test_roofs_with_their_own_customer_class_are_added_up():
    Path("roofs.csv").write_text("customer_class,energy_kwh\nhome,1\nshop,2\n")
    run("report", "roofs.csv", "report.html")
    data = page_data("report.html")
    assert data["totals"]["energy_kwh"] == 3 and not any(area["group"] for area in data["areas"])


def test_a_report_of_a_csv_plots_the_measure_that_judged_adoption():
    run("hotspots", PROVINCES, "cases.csv", *CASES, *WEALTH)
    run("report", "cases.csv", "report.html")
    with Browser(Path("report.html").resolve().as_uri()) as page:
        assert "months of a customer's spending" in page.text("#hotspots")
        choose(page, "#groups select", "thailand-study-mgs, none")
        assert "months of a customer's electricity bill" in page.text("#hotspots")
        assert page.errors == []
