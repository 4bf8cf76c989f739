import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from support import SAMPLE, TOWN, box, box_on_g, fails, run, write_atlas, write_raster, write_shapes


@pytest.mark.parametrize(
    ("status", "arguments", "words"),
    [
        (2, ["--set", "system.tilt=20"], "did you mean 'system.tilt_deg'"),
        (2, ["--set", "efficency=0.2"], "did you mean 'system.efficiency'"),
        (2, ["--set", "system.efficiency=18"], "For 18%, write 0.18"),
        (2, ["--set", "system.tilt_deg=nan"], "0 to 90"),
        (2, ["--set", "finance.lifetime_years=2.5"], "whole number"),
        (2, ["--set", "energy.method=best"], "auto, atlas"),
        (2, ["--set", "system.tilt_deg=@hieght"], "did you mean 'height'"),
        (2, ["--preset", "indai"], "did you mean 'india'"),
        (2, ["--monthy"], "did you mean '--monthly'"),
        (2, ["--where", "nothing > 3"], "--where"),
        (2, ["--layer", "other"], "its layers are: town"),
        (2, ["--shard", "4/4"], "I from 0"),
        (2, ["--input-crs", "EPSG:0"], "not a known CRS"),
        (2, ["--raster", "sun=x.tif"], "GHI, DNI"),
        (1, ["--settings", "absent.json"], "absent.json: there is no such file"),
        (1, ["--raster", "PVOUT=absent.tif"], "absent.tif: there is no such file"),
        (1, ["--atlas", "absent"], "absent: there is no such file or folder"),
    ],
)
def test_a_mistake_is_named_and_leaves_nothing(status, arguments, words):
    assert words in fails(status, "estimate", TOWN, "out.gpkg", "--atlas", SAMPLE, *arguments)


@pytest.mark.parametrize("name", ["absent.gpkg", "absent.geojson", "absent.csv", "absent.csv.gz"])
def test_a_missing_input_is_named(name):
    assert f"{name}: there is no such file" in fails(1, "estimate", name, "out.csv", "--atlas", SAMPLE)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"system": {"tilt_deg": 5,}}', "line 1"),
        ('{"system.tilt_deg": 5, "system.tilt_deg": 6}', "twice"),
        ('{"system": {"tilt": 5}}', "system.tilt_deg"),
        ('{"version": 2}', "upgrade"),
        ("[]", "one JSON object"),
        ("[" * 100000, "nested"),
    ],
    ids=range(6),
)
def test_a_bad_settings_file_is_named(text, words):
    Path("mine.json").write_text(text)
    message = fails(2, "estimate", TOWN, "out.csv", "--atlas", SAMPLE, "--settings", "mine.json")
    assert "mine.json" in message and words in message


@pytest.mark.parametrize("kept", [0.0001, 0.5, 0.99])
def test_a_truncated_geotiff_fails_even_if_the_roofs_lie_in_its_whole_part(kept):
    whole = Path(write_raster("whole.tif", np.ones((400, 400)))).read_bytes()
    Path("cut.tif").write_bytes(whole[: int(kept * len(whole))])
    assert "cut.tif" in fails(
        1, "zonal", write_shapes([box_on_g(10, 20, 110, 120)]), "out.shp", "--raster", "g=cut.tif"
    )


def test_an_output_is_replaced_only_on_request_and_only_by_a_whole_one():
    Path("out.csv").write_text("old")
    far = write_shapes([box(0, 1, 0, 1)], "EPSG:4326")
    assert "--overwrite" in fails(2, "zonal", TOWN, "out.csv", "--atlas", SAMPLE)
    message = fails(1, "zonal", far, "out.csv", "--atlas", SAMPLE, "--overwrite")
    assert "x 0 to 1, y 0 to 1" in message and "x 80 to 80.2, y 8 to 8.2" in message
    assert Path("out.csv").read_text() == "old"
    run("zonal", TOWN, "out.csv", "--atlas", SAMPLE, "--overwrite")
    assert Path("out.csv").read_text().startswith("id,")


@pytest.mark.parametrize(
    "arguments",
    [
        ["town.geojson", "./town.geojson"],
        ["roofs/town.shp", "roofs/town.dbf"],
        ["roofs/town.dbf", "roofs/town.shp"],
        ["roofs", "roofs/town.shp"],
        ["town.geojson", "out.csv", "--cash-flow", "town.geojson"],
        ["town.geojson", "prices.json", "--settings", "prices.json"],
        ["town.geojson", "sun.tif", "--raster", "PVOUT=sun.vrt"],
    ],
    ids=" ".join,
)
def test_an_output_that_is_an_input_is_refused(arguments):
    shutil.copy(TOWN, "town.geojson")
    shutil.copy(next(SAMPLE.rglob("PVOUT.tif")), "sun.tif")
    gdal.Translate("sun.vrt", "sun.tif", format="VRT")
    Path("roofs").mkdir()
    gdal.VectorTranslate("roofs/town.shp", str(TOWN))
    Path("prices.json").write_text("{}")
    assert "also an input" in fails(2, "estimate", *arguments, "--atlas", SAMPLE, "--overwrite")


def test_a_shapefile_s_parts_count_as_outputs():
    assert "two outputs" in fails(2, "estimate", TOWN, "out.shp", "--atlas", SAMPLE, "--cash-flow", "out.dbf")
    Path("out.dbf").write_text("mine")
    assert "out.dbf exists" in fails(2, "estimate", TOWN, "out.shp", "--atlas", SAMPLE)


def test_a_pipeline_does_not_write_over_itself():
    Path("job.json").write_text(json.dumps({"input": str(TOWN), "steps": [{"write": "job.json"}]}))
    assert "also an input" in fails(2, "run", "job.json", "--overwrite")


def test_a_rerun_mixes_in_nothing_of_the_first():
    run("estimate", TOWN, "first.gpkg", "--atlas", SAMPLE, "--monthly", "--set", "system.tilt_deg=@building")
    result = run("estimate", "first.gpkg", "second.csv", "--atlas", SAMPLE)
    header = Path("second.csv").read_text().partition("\n")[0].split(",")
    assert "energy_01_kwh_input" in header and "energy_01_kwh" not in header
    assert "invalid in an earlier run" in result.stderr


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("lat,lon\n8.1,80.1\n8°6'N,80.1\n", [], "not plain numbers, so the status is invalid (first: feature 2)"),
        ("lat,lon\n8.1,80.1\n", ["--bbox", "0,0,1,1"], "is in --bbox, whose coordinates are read in WGS 84"),
        ("lat,lon\n8.1,80.1\n", ["--set", "finance.capex_per_kwp=5"], "changes nothing here"),
    ],
)
def test_what_may_be_a_mistake_is_warned_of(text, options, words):
    Path("in.csv").write_text(text)
    assert words in run("zonal", "in.csv", "out.csv", "--atlas", SAMPLE, *options).stderr


def test_a_report_needs_its_extension_and_zones_that_hold_roofs():
    run("estimate", TOWN, "roofs.gpkg", "--atlas", SAMPLE)
    assert ".html" in fails(2, "report", "roofs.gpkg", "report.pdf")
    far = write_shapes([box(0, 1, 0, 1)], "EPSG:4326")
    assert "no roof lies in any zone" in fails(1, "report", "roofs.gpkg", "report.html", "--zones", far)


@pytest.mark.parametrize("longitude", [80.1, 100.5])
def test_swapped_coordinates_get_a_hint(longitude):
    roofs = write_shapes([box(8.1, 8.11, longitude, longitude + 0.01)], "EPSG:4326")
    assert "swapped" in fails(1, "estimate", roofs, "out.csv", "--atlas", SAMPLE)


def test_two_countries_in_one_folder_are_not_mixed():
    write_atlas("all/India", 80, 8, GHI=5)
    write_atlas("all/Nepal", 80, 8, PVOUT=4)
    assert "2 atlases" in fails(1, "estimate", TOWN, "out.csv", "--atlas", "all")


def test_values_in_no_atlas_unit_are_refused():
    assert "neither per day" in fails(1, "estimate", TOWN, "out.csv", "--atlas", write_atlas("a", 80.1, 8.1, GHI=19.8))
