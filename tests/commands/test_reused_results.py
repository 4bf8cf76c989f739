"""Results that are stored, joined or added up later keep their meaning."""

import json
from pathlib import Path

import pytest
from osgeo import gdal
from pytest import approx
from support import SAMPLE, box, column, fails, page_data, read_csv, run, sets, table, write_raster, write_shapes
from surfaces import CRS, pitched, write_surface

YIELD = sets(energy__yield_kwh_kwp=1000)
HOUSES = [box(-8 + 30 * i, 8 + 30 * i, -5, 5) for i in range(2)]


def report_of(source, *options):
    run("report", source, "report.html", "--overwrite", *options)
    return page_data("report.html")


def totals_through(extension, source, *options):
    run("estimate", source, f"results.{extension}", "--overwrite", *YIELD, *options)
    (totals,) = table("aggregate", f"results.{extension}", "--by", "method")
    return totals


@pytest.mark.parametrize("name", ["kwp", "KWP", "curtailed", "bill", "p90_kwh"])
def test_a_users_column_with_a_short_name_is_not_taken_for_a_result(name):
    source = write_shapes(HOUSES, CRS, **{name: [3, 3]})
    expected = totals_through("gpkg", source)
    found = totals_through("shp", source)
    assert list(found) == list(expected)
    for key in ("capacity_kwp", "energy_p90_kwh", "economic_capacity_kwp"):
        assert found[key] == approx(expected[key])


def test_results_that_were_moved_to_the_front_of_a_shapefile_are_still_results():
    expected = totals_through("shp", write_shapes(HOUSES, CRS))
    gdal.VectorTranslate(
        "moved.shp", "results.shp", SQLStatement="SELECT kwp, method, res_status, area_m2, usable_m2 FROM results"
    )
    assert table("aggregate", "moved.shp", "--by", "method")[0]["capacity_kwp"] == approx(expected["capacity_kwp"])


def test_totals_by_a_column_add_up_again_from_a_shapefile():
    source = write_shapes(HOUSES, CRS, town=["a", "a"], ward=["x", "y"], kwh_per_kwp=[1000, None])
    run("estimate", source, "roofs.gpkg", *sets(energy__method="given", energy__yield_kwh_kwp="@kwh_per_kwp"))
    run("aggregate", "roofs.gpkg", "wards.shp", "--by", "town,ward")
    (expected,) = table("aggregate", "roofs.gpkg", "--by", "town")
    (found,) = table("aggregate", "wards.shp", "--by", "town")
    for key in ("roofs_no_data", "capacity_kwp", "yield_kwh_kwp", "savings_year1"):
        assert found[key] == approx(expected[key]) and found[key] > 0


def test_a_zonal_mean_keeps_its_weights_in_a_shapefile():
    shapes = [box(0, 100, 100, 200, (500000, 5000000)), box(0, 200, 0, 100, (500000, 5000000))]
    source = write_shapes(shapes, town=["a", "a"])
    run("zonal", source, "means.shp", "--raster", f"slope={write_raster('g.tif')}", "--stat", "mean,count")
    (totals,) = table("aggregate", "means.shp", "--by", "town")
    assert totals["slope_mean"] == approx((1000 + 1400 + 1600) / 3)


def test_joined_results_do_not_pass_for_those_of_the_run():
    source = write_shapes(HOUSES[:1], CRS, id=[1])
    write_surface([pitched(16, 10, 35)])
    run("estimate", source, "measured.gpkg", *YIELD, "--surface", "surface.tif", "--monthly")
    totals = totals_through("gpkg", source, "--join", "measured.gpkg", "--on", "id")
    assert totals["measured_share"] == 0 and "energy_01_kwh" not in totals

    steps = [{"estimate": {}}, {"join": {"path": "measured.gpkg", "on": "id"}}]
    steps.append({"aggregate": {"by": ["method"], "then": [{"write": "later.csv"}]}})
    pipeline = {"version": 1, "input": source, "settings": {"energy.yield_kwh_kwp": 1000}, "steps": steps}
    Path("pipeline.json").write_text(json.dumps(pipeline))
    assert "roof_source_joined" in run("run", "pipeline.json").stderr
    assert read_csv("later.csv")[0]["measured_share"] == 0


def test_a_report_states_the_rules_that_made_its_totals():
    source = write_shapes(HOUSES, CRS)
    run("estimate", source, "roofs.gpkg", *YIELD, *sets(aggregate__max_lcoe=0.01))
    rules = sets(aggregate__max_lcoe=0.05, aggregate__assumed_error=0.25)
    run("aggregate", "roofs.gpkg", "totals.gpkg", "--by", "method", *rules)
    run("aggregate", "totals.gpkg", "again.gpkg", "--by", "method")
    run("aggregate", "totals.gpkg", "again.csv", "--by", "method")
    for totals in ("totals.gpkg", "again.gpkg"):
        page = report_of(totals)
        assert (page["economic_rule"], page["assumed_error"]) == ("LCOE under 0.05", 0.25)
    assert report_of("again.csv")["economic_rule"] == ""
    page = report_of("roofs.gpkg")
    assert page["economic_rule"] == "NPV above zero"
    assert "aggregate.max_lcoe" not in [setting["key"] for setting in page["assumptions"]]
    assert [area["name"] for area in page["areas"]] == ["1", "2"]  # The key, since no column holds names.


def test_the_summary_the_report_and_the_map_agree_on_what_was_assumed():
    write_surface([pitched(16, 10, 35)])
    chosen = sets(finance__discount_rate=0.06, tariff__price_per_kwh=0.12, load__self_consumption=1)
    source = write_shapes(HOUSES[:1], CRS)
    summary = run("estimate", source, "roofs.gpkg", *YIELD, *chosen, "--surface", "surface.tif").stderr
    assert "assumed defaults: finance.capex_per_kwp=1000\n" in summary
    run("map", "roofs.gpkg", "site")
    assert page_data("site/index.html")["left_alone"] == ["finance.capex_per_kwp=1000"]
    page = report_of("roofs.gpkg")
    assert [item for item in page["left_alone"] if not item.startswith("roof.")] == ["finance.capex_per_kwp=1000"]
    assert not next(item for item in page["assumptions"] if item["key"] == "finance.discount_rate")["assumed"]


@pytest.mark.parametrize("presets", [("us-costs-by-size", "india"), ("india", "us-costs-by-size")])
def test_a_cost_curve_in_dollars_is_refused_beside_prices_in_rupees(presets):
    options = [part for name in presets for part in ("--preset", name)]
    message = fails(2, "estimate", write_shapes(HOUSES, CRS), "out.csv", *YIELD, *options)
    assert "USD" in message and "INR" in message


def test_a_map_keeps_the_credits_of_a_flatgeobuf_and_says_when_it_has_none():
    source = write_shapes([box(80.1, 80.1002, 8.1, 8.1002)], "EPSG:4326")
    for name in ("roofs.fgb", "roofs.shp"):
        run("estimate", source, name, "--atlas", SAMPLE, "--preset", "india")
    assert "no credits" not in run("map", "roofs.fgb", "site").stderr
    page = page_data("site/index.html")
    assert page["currency"] == "INR" and "Synthetic" in page["credits"][0]
    assert "no credits" in run("map", "roofs.shp", "site", "--overwrite").stderr


def test_money_of_two_currencies_is_not_added_up_in_silence():
    source = write_shapes(HOUSES, CRS)
    run("estimate", source, "part0.gpkg", *YIELD, "--shard", "0/2")
    run("estimate", source, "part1.gpkg", *YIELD, "--shard", "1/2", "--preset", "india")
    for command in (["aggregate", "out.csv", "--by", "method"], ["map", "site"], ["report", "out.html"]):
        assert "different currencies" in run(command[0], "part?.gpkg", *command[1:]).stderr
    assert "currencies" not in run("aggregate", "part0*.gpkg", "one.csv", "--by", "method").stderr


@pytest.mark.parametrize("extension", ["csv", "gpkg", "geojsonl"])
def test_decimal_commas_keep_their_meaning_in_a_later_run(extension):
    Path("sites.csv").write_text(
        "lon;lat;area\n" + "".join(f"80,1;8,1;{area}\n" for area in ("120,5", "1.250", "1,250"))
    )
    run("zonal", "sites.csv", f"between.{extension}", "--atlas", SAMPLE, "--only", "GHI")
    rows = table("estimate", f"between.{extension}", *YIELD, *sets(roof__area_m2="@area"))
    assert [row["area_m2"] for row in rows] == [120.5, None, 1.25]


def test_a_row_of_units_in_a_second_file_is_no_roof():
    for name in ("a1.csv", "a2.csv"):
        Path(name).write_text("name,area\n,m2\nbarn,100\nshed,50\n")
    rows = table("estimate", "a?.csv", *YIELD, *sets(roof__area_m2="@area"))
    assert [row["roof_flag"] for row in rows] == ["units", None, None] * 2


def test_files_that_are_read_together_may_spell_a_column_in_either_case():
    Path("a1.csv").write_text("area\n100\n")
    Path("a2.csv").write_text("AREA\n50\n")
    assert list(column(table("estimate", "a?.csv", *YIELD, *sets(roof__area_m2="@area")), "area_m2")) == [100, 50]
    Path("a2.csv").write_text("Area,AREA\n50,70\n")
    run("estimate", "a?.csv", "all.geojsonl", *YIELD, *sets(system__capacity_kwp=1))
    assert all(f'"{area}"' in Path("all.geojsonl").read_text() for area in (100, 50, 70))


def test_a_roof_without_modules_buys_no_battery():
    source = write_shapes([*HOUSES, box(100, 102, 0, 2)], CRS, building=["house", "ruins", "shed"])
    load = sets(load__shape="residential-evening", load__yearly_kwh=6000, battery__kwh=5)
    rows = table("estimate", source, *YIELD, *load)
    assert list(column(rows, "battery_kwh")) == [5, 0, 0] and list(column(rows, "capex")[1:]) == [0, 0]


def test_numbers_in_json_tags_are_read():
    tags = ['{"roof:shape": "gabled", "roof:angle": 40}', '{"roof:angle":"40","roof:shape":"gabled"}']
    assert list(column(table("estimate", write_shapes(HOUSES, CRS, other_tags=tags), *YIELD), "tilt_deg")) == [40, 40]


def test_a_ghi_from_a_column_gives_the_months_of_the_same_ghi_for_all():
    source = write_shapes([box(80.1, 80.1002, 8.1, 8.1002)], "EPSG:4326", ghi=[5])
    options = ["--atlas", SAMPLE, "--monthly", *sets(energy__method="simple")]
    (by_column,) = table("estimate", source, *options, *sets(energy__ghi_kwh_m2_day="@ghi"))
    (for_all,) = table("estimate", source, *options, *sets(energy__ghi_kwh_m2_day=5))
    assert by_column["energy_03_kwh"] == approx(for_all["energy_03_kwh"])


def test_a_users_text_under_the_name_of_a_share_is_left_alone():
    source = write_shapes([box(80.1, 80.1002, 8.1, 8.1002)], "EPSG:4326", assumed_share=["half"])
    assert table("zonal", source, "--atlas", SAMPLE, "--only", "GHI")[0]["assumed_share"] == "half"
