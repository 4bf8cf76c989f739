import csv
import json
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr
from pytest import approx
from support import (
    SAMPLE,
    TOWN,
    band_sum,
    box,
    box_on_g,
    column,
    fails,
    features,
    roof_at,
    run,
    sets,
    strict_json,
    table,
    write_raster,
    write_shapes,
)

GIVEN = sets(energy__yield_kwh_kwp=1000, roof__usable_fraction=1, system__efficiency=0.2)


@pytest.mark.parametrize("extension", ["geojson", "geojsonl", "gpkg", "fgb", "shp"])
def test_every_format_holds_the_same_rows_in_order(extension):
    expected = table("estimate", TOWN, "--atlas", SAMPLE)
    run("estimate", TOWN, f"out.{extension}", "--atlas", SAMPLE)
    rows = features(f"out.{extension}")
    assert [(row["id"], row["building"]) for row in rows] == [(row["id"], row["building"]) for row in expected]
    assert column(rows, "energy_kwh") == approx(column(expected, "energy_kwh"), rel=1e-12)
    for row, original in zip(rows[::50], features(TOWN)[::50], strict=True):
        shapes = [ogr.CreateGeometryFromWkt(item["wkt"]) for item in (row, original)]
        assert shapes[0].SymDifference(shapes[1]).GetArea() == 0


@pytest.mark.parametrize("extension", ["geojson", "geojsonl", "gpkg", "fgb", "shp"])
def test_rows_without_geometry_are_kept(extension):
    parts = "MULTIPOLYGON(((0 0,3 0,3 3,0 0),(1 0.5,2 1.5,2 0.5,1 0.5)),((5 5,6 5,6 6,5 5)))"
    roofs = write_shapes([None, roof_at(1, 1), "POLYGON EMPTY", parts], "EPSG:4326", n=[1.0, 2.0, 3.0, 4.0])
    run("estimate", roofs, f"out.{extension}", *GIVEN)
    rows = features(f"out.{extension}")
    assert [(row["n"], row["energy_kwh"] is None) for row in rows] == [(1, True), (2, False), (3, True), (4, False)]
    assert ogr.CreateGeometryFromWkt(rows[3]["wkt"]).GetArea() == 4.5


def test_geojson_follows_rfc_7946_and_has_null_for_no_payback():
    clockwise = "POLYGON ZM((500000 0 1 9,500000 10 2 9,500010 10 3 9,500010 0 4 9,500000 0 1 9))"
    run("estimate", write_shapes([clockwise]), "out.geojson", *GIVEN, *sets(tariff__price_per_kwh=0))
    collection = strict_json(Path("out.geojson").read_text())
    [feature] = collection["features"]
    [points] = feature["geometry"]["coordinates"]
    assert "crs" not in collection
    assert points[0] == [15, 0, 1] and [point[2] for point in points] == [1, 4, 3, 2, 1]
    assert feature["properties"]["payback_years"] is None and feature["properties"]["irr"] is None


def test_geojson_is_cut_at_the_antimeridian():
    run("estimate", write_shapes([box(179.5, -179.5, -17, -16)], "EPSG:4326"), "out.geojson", *GIVEN)
    shape = ogr.CreateGeometryFromWkt(features("out.geojson")[0]["wkt"])
    assert (shape.GetGeometryCount(), shape.GetArea()) == (2, approx(1))


def test_shapefile_names_are_distinct_and_short():
    result = run("estimate", TOWN, "out.shp", "--atlas", SAMPLE, "--monthly")
    names = set(features("out.shp")[0])
    assert {"res_status", "kwp", "kwh_kwp", "energy_kwh", *(f"kwh_{month:02}" for month in range(1, 13))} <= names
    assert "warning" not in result.stderr


def test_a_status_is_carried_through_a_shapefile():
    run("zonal", write_shapes([box_on_g(-10, 10, 10, 20)]), "first.shp", "--raster", f"g={write_raster('g.tif')}")
    assert table("estimate", "first.shp", *GIVEN)[0]["result_status"] == "partial"
    assert ".shp" in fails(2, "estimate", "in.gpkg", "first.SHP", *GIVEN)


def test_a_table_without_geometry_makes_a_whole_shapefile():
    Path("roofs.csv").write_text("town,energy_kwh\na,1\na,2\nb,4\n")
    run("estimate", TOWN, "replaced.shp", "--atlas", SAMPLE)
    for name in ("new.shp", "replaced.shp", "table.dbf"):
        run("aggregate", "roofs.csv", name, "--by", "town", "--overwrite")
        totals = [(row["town"], row["energy_kwh"], row["wkt"]) for row in features(name)]
        assert totals == [("a", 3, None), ("b", 4, None)]
        assert [row["energy_kwh"] for row in table("aggregate", name, "--by", "town")] == [3, 4]
    assert not Path("table.shp").exists()


def test_options_and_formats_that_only_gdal_knows():
    run("estimate", TOWN, "out.geojson", "--atlas", SAMPLE, "--lco", "WRITE_BBOX=YES")
    assert {"bbox", "roofyield"} <= json.loads(Path("out.geojson").read_text()).keys()
    run("estimate", TOWN, "out.gdb", "--atlas", SAMPLE)
    assert len(features("out.gdb")) == len(features(TOWN))


def test_text_too_long_for_a_shapefile_is_refused():
    roofs = write_shapes([roof_at(1, 1)], "EPSG:4326", note=["x" * 300])
    assert "'note'" in fails(1, "estimate", roofs, "out.shp", *GIVEN)


def test_csv_on_stdout_is_only_data_and_formulas_stay_text():
    texts = ["=1+1", "@home", "-5.5", "-x", 'a "b",\nc', "", "007"]
    roofs = write_shapes([roof_at(1, 1)] * len(texts), "EPSG:4326", note=texts)
    result = run("estimate", roofs, "-", "-f", "CSV", "-v", *GIVEN)
    rows = list(csv.DictReader(result.stdout.splitlines(keepends=True)))
    assert [row["note"] for row in rows] == ["'=1+1", "'@home", "-5.5", "'-x", 'a "b",\nc', "", "007"]


def test_commands_chain_through_a_pipe_and_carry_the_status():
    roofs = write_shapes(["POLYGON((80.1 8.1,80.101 8.101,80.101 8.1,80.1 8.101,80.1 8.1))"], "EPSG:4326")
    first = run("zonal", roofs, "-", "--atlas", SAMPLE, "--only", "TEMP")
    second = run("estimate", "-", "-", "--atlas", SAMPLE, input=first.stdout)
    properties = json.loads(second.stdout)["properties"]
    assert properties["result_status"] == "repaired" and "result_status_input" not in properties
    assert properties["temp_mean"] > 20
    assert properties["energy_kwh"] == table("estimate", roofs, "--atlas", SAMPLE)[0]["energy_kwh"]


def test_a_map_shares_amounts_and_averages_rates():
    roofs = write_shapes([box_on_g(70, 110, 10, 20), box_on_g(10, 20, 10, 20)], sun=[1000.0, 2000.0])
    settings = sets(energy__yield_kwh_kwp="@sun", system__capacity_kwp=4)
    run("estimate", roofs, "map.tif", "--band", "energy_kwh", "--band", "yield_kwh_kwp", *settings)
    raster = gdal.Open("map.tif")
    assert raster.GetGeoTransform() == (500000, 100, 0, 5000100, 0, -100)
    assert raster.GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE") == "COG"
    assert [raster.GetRasterBand(i).GetDescription() for i in (1, 2)] == ["energy_kwh", "yield_kwh_kwp"]
    assert raster.ReadAsArray() == approx(np.array([[[3000 + 8000, 1000]], [[1250, 1000]]]))
    assert json.loads(raster.GetMetadataItem("ROOFYIELD"))["settings"]["system.capacity_kwp"] == 4


@pytest.mark.parametrize("options", [["--resolution", 2], ["--resolution", 5000], ["--map-crs", "EPSG:4326"]])
def test_a_map_sums_to_the_table_at_any_resolution(options):
    run("estimate", TOWN, "map.tif", "--atlas", SAMPLE, *options)
    assert band_sum("map.tif") == approx(
        np.nansum(column(table("estimate", TOWN, "--atlas", SAMPLE), "energy_kwh")), rel=1e-6
    )


def test_odd_layer_and_column_names_are_ordinary():
    roofs = write_shapes([box_on_g(10, 20, 10, 20)], layer_name="geoBoundaries-LKA-ADM2_simplified", _mean=[7.0])
    run("zonal", roofs, "out.gpkg", "--raster", f"g={write_raster('g.tif')}")
    assert features("out.gpkg")[0].items() >= {"_mean": 7, "g_mean": 1400}.items()


@pytest.mark.parametrize("extension", ["csv", "geojson", "fgb", "tif"])
def test_bytes_do_not_depend_on_the_thread_count(extension):
    for threads in (1, 2, 7):
        run("estimate", TOWN, f"{threads}.{extension}", "--atlas", SAMPLE, "--monthly", "-j", threads)
    assert len({Path(f"{threads}.{extension}").read_bytes() for threads in (1, 2, 7)}) == 1
