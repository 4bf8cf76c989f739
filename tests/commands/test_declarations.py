"""An output's record says how each result adds up, and later runs go by that and not by names."""

import json
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from support import ROOT, band_sum, box_on_g, page_data, read_csv, run, sets, table, write_raster, write_shapes

YIELD = sets(energy__yield_kwh_kwp=1000, system__capacity_kwp=2)
SELLS = sets(load__self_consumption=0.4, tariff__export_price_per_kwh=0.09, tariff__export_escalation=0)


def roofs(**columns):
    """One cell of 1000, and two of 1400 and 1600."""
    return write_shapes([box_on_g(0, 100, 100, 200), box_on_g(0, 200, 0, 100)], town=["a", "a"], **columns)


def zonal(source, output, statistics, layer="g"):
    weights = ["--weights", "g.tif"] if "weighted" in statistics else []
    run("zonal", source, output, "--raster", f"{layer}={write_raster('g.tif')}", "--stat", statistics, *weights)


def total_of(source, *options):
    done = run("aggregate", source, "total.csv", "--overwrite", "--by", "town", *options)
    return read_csv("total.csv")[0], done.stderr


def record_of(path):
    return json.loads(Path(path).read_text())["roofyield"]


def test_a_record_declares_the_results_and_not_the_users_columns():
    run("estimate", roofs(floor_count=[1, 2]), "roofs.geojson", *YIELD, "--faces", "faces.geojson")
    record = record_of("roofs.geojson")
    assert record["format_version"] == 2 and not {"town", "floor_count"} & set(record["columns"])
    capacity = {"made_by": "estimate", "total": "sum", "unit": "kWp", "short_name": "kwp"}
    assert record["columns"]["capacity_kwp"] == capacity
    assert (record["columns"]["lcoe"]["weight"], record["columns"]["irr"]["total"]) == ("energy_kwh", "recomputed")
    assert "npv" not in record_of("faces.geojson")["columns"]


@pytest.mark.parametrize("extension", ["gpkg", "geojson", "fgb"])
def test_a_weighted_mean_has_no_total_and_a_layer_that_is_named_like_one_has(extension):
    zonal(roofs(), f"first.{extension}", "weighted_mean,weighted_sum")
    zonal(f"first.{extension}", f"both.{extension}", "mean", layer="pop_weighted")
    total, messages = total_of(f"both.{extension}", "--where", "town = 'a'")
    assert "g_weighted_mean" not in total and "warning" not in messages
    assert total["g_weighted_sum"] == approx(1000**2 + 1400**2 + 1600**2)
    assert total["pop_weighted_mean"] == approx((1000 + 1500) / 2)


def test_a_doubt_about_a_name_outlives_the_file_that_raised_it():
    zonal(roofs(), "rows.geojsonl", "weighted_mean")
    run("estimate", "rows.geojsonl", "roofs.gpkg", *YIELD)
    assert "g_weighted_mean is totalled as the plain mean" in total_of("roofs.gpkg")[1]


def test_a_users_column_is_summed_when_asked_for_and_then_stays_an_amount():
    run("estimate", roofs(floors=[1, 2]), "roofs.gpkg", *YIELD)
    assert "floors" not in total_of("roofs.gpkg")[0]
    run("aggregate", "roofs.gpkg", "towns.gpkg", "--by", "town", "--sum", "floors")
    assert total_of("towns.gpkg")[0]["floors"] == 3


@pytest.mark.parametrize("stored", ["roofs.gpkg", "roofs.geojsonl"])
def test_a_users_columns_keep_the_totals_and_the_maps_of_release_0_1(stored):
    run("estimate", roofs(floor_count=[1, 2], age_mean=[10.0, 40.0]), stored, *YIELD)
    total = total_of(stored)[0]
    assert (total["floor_count"], total["age_mean"]) == (3, approx(30, rel=1e-4))  # The second has twice the area.
    run("estimate", stored, "floors.tif", *YIELD, "--band", "floor_count", "--resolution", "10")
    assert np.nanmax(gdal.Open("floors.tif").ReadAsArray()) == approx(2)


def test_rows_without_their_feed_in_leave_its_total_unknown_and_keep_the_irr():
    run("estimate", roofs(), "a.geojson", *YIELD, *SELLS)
    whole = total_of("a.geojson")[0]
    rows = json.loads(Path("a.geojson").read_text())
    for feed_in, is_known in [(None, False), (1, True)]:
        rows["features"][0]["properties"]["feed_in_year1"] = feed_in
        Path("b.geojson").write_text(json.dumps(rows))
        total = total_of("b.geojson")[0]
        assert total["irr"] == approx(whole["irr"]) and (total["feed_in_year1"] is not None) == is_known


def test_a_report_does_not_take_a_users_column_for_a_result():
    run("estimate", roofs(impact=["private", "private"]), "roofs.gpkg", *YIELD)
    run("report", "roofs.gpkg", "report.html")
    assert "private" not in json.dumps(page_data("report.html"))


def test_a_geotiff_of_a_stored_sum_adds_up_to_the_table():
    zonal(roofs(), "rows.gpkg", "sum")
    run("estimate", "rows.gpkg", "map.tif", *YIELD, "--band", "g_sum", "--resolution", "50")
    assert band_sum("map.tif") == approx(4000)
    assert list(json.loads(gdal.Open("map.tif").GetMetadataItem("ROOFYIELD"))["columns"]) == ["g_sum"]


def test_declarations_come_with_a_join_and_go_with_a_name():
    source = roofs(id=[1, 2])
    zonal(source, "other.gpkg", "sum,weighted_mean")
    run("estimate", source, "joined.gpkg", *YIELD, "--join", "other.gpkg", "--on", "id")
    total, messages = total_of("joined.gpkg")
    assert total["g_sum"] == approx(4000) and "g_weighted_mean" not in total and "warning" not in messages
    zonal("joined.gpkg", "again.geojson", "sum")
    assert "g_sum_input" not in record_of("again.geojson")["columns"]
    assert "g_sum_input" not in total_of("again.geojson")[0]


@pytest.mark.parametrize("second", ["b.gpkg", "b.fgb"])
def test_a_column_of_a_later_file_keeps_its_rule(second):
    source = roofs()
    zonal(source, "a.gpkg", "count")
    zonal(source, second, "sum,weighted_mean")
    total, _ = total_of("[ab].*")
    assert (total["g_count"], total["g_sum"]) == approx((3, 4000)) and "g_weighted_mean" not in total


def test_a_file_without_declarations_is_still_understood_beside_one_that_has_them():
    source = roofs()
    zonal(source, "a.geojson", "count")
    zonal(source, "b.geojson", "sum")
    older = json.loads(Path("b.geojson").read_text())
    del older["roofyield"]["columns"]
    Path("b.geojson").write_text(json.dumps(older))
    assert total_of("?.geojson")[0]["g_sum"] == approx(4000)


def edit_properties(path, change):
    stored = json.loads(Path(path).read_text())
    for feature in stored["features"]:
        feature["properties"] = change(feature["properties"])
    Path(path).write_text(json.dumps(stored))


def test_columns_may_be_dropped_renamed_and_reordered():
    run("estimate", roofs(impact=["mine", "mine"]), "roofs.geojson", *YIELD)
    edit_properties(
        "roofs.geojson",
        lambda row: {key.replace("npv", "worth"): row[key] for key in reversed(row) if key != "usable_m2"},
    )
    total, _ = total_of("roofs.geojson")
    assert (total["capacity_kwp"], total["yield_kwh_kwp"]) == approx((4, 1000)) and "worth" not in total
    run("map", "roofs.geojson", "site")
    shown = {item["name"] for item in page_data("site/index.html")["columns"]}
    assert "energy_kwh" in shown and not {"impact", "worth"} & shown


def test_reordered_totals_still_share_their_capex_among_their_systems():
    load = sets(load__shape="residential-evening", load__yearly_kwh=4000)
    run("estimate", roofs(), "roofs.gpkg", *YIELD, *load)
    run("aggregate", "roofs.gpkg", "towns.geojson", "--by", "town")
    edit_properties("towns.geojson", lambda row: {key: row[key] for key in reversed(row)} | {"spend": 100})
    assert table("hotspots", "towns.geojson", "--wealth", "spend")[0]["capital_to_expenditure"] == approx(2000 / 100)


def test_a_rule_from_a_later_release_is_pointed_out():
    zonal(roofs(), "rows.geojson", "sum")
    stored = json.loads(Path("rows.geojson").read_text())
    stored["roofyield"]["columns"]["g_sum"]["total"] = "median"
    Path("rows.geojson").write_text(json.dumps(stored))
    total, messages = total_of("rows.geojson")
    assert "g_sum" not in total and "median" in messages


def test_pay_for_exports_is_stored_where_it_grows_at_its_own_rate():
    source = roofs()
    assert "feed_in_year1" not in table("estimate", source, *YIELD, *SELLS[:4])[0]
    run("estimate", source, "roofs.geojson", *YIELD, *SELLS)
    stored, _ = total_of("roofs.geojson")
    assert list(stored)[-1] == "feed_in_year1" and stored["feed_in_year1"] == approx(4000 * 0.6 * 0.09)
    own_irr = json.loads(Path("roofs.geojson").read_text())["features"][0]["properties"]["irr"]
    assert stored["irr"] == approx(own_irr)
    edit_properties("roofs.geojson", lambda row: {key: row[key] for key in row if key != "feed_in_year1"})
    assert total_of("roofs.geojson")[0]["irr"] == approx(own_irr)


def test_hotspots_stores_pay_for_exports_for_the_cases_that_have_it():
    load = sets(load__shape="residential-evening", load__yearly_kwh=4000, energy__yield_kwh_kwp=1500)
    schemes = ["--scheme", "none", "--scheme", "feed-in:0.02", *sets(tariff__export_escalation=0)]
    rows = table("hotspots", roofs(), *load, *schemes)
    assert rows[0]["feed_in_year1"] is None and 0 < rows[-1]["feed_in_year1"] < rows[-1]["savings_year1"]


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_the_results_of_an_earlier_release_gain_declarations(release):
    source = ROOT / "tests/released" / release / "result.geojson"
    run("aggregate", source, "totals.geojson", "--by", "method")
    assert record_of(source)["format_version"] == 1
    assert record_of("totals.geojson")["columns"]["capex"]["made_by"] == "aggregate"
