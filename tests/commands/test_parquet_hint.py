"""The plain binary has no Parquet of its own, and says where to get it."""

import os
from pathlib import Path

import pytest
from osgeo import gdal
from support import SAMPLE, TOWN, run

pytestmark = pytest.mark.skipif(gdal.GetDriverByName("Parquet") is not None, reason="this GDAL reads Parquet")

PARQUET_START = b"PAR1\x15\x04"


def zonal(source, output, status=0):
    return run("zonal", source, output, "--atlas", SAMPLE, status=status)


@pytest.mark.parametrize("source", ["roofs.parquet", "parts", "parts/type=building/part-0", "parts/*/part-*"])
def test_a_parquet_input_names_the_pip_command(source):
    Path("parts/type=building").mkdir(parents=True)
    for name in ("roofs.parquet", "parts/type=building/part-0", "parts/type=building/part-1"):
        Path(name).write_bytes(PARQUET_START)
    result = zonal(source, "out.csv", 1)
    assert source in result.stderr and "pip install ." in result.stderr


def test_a_parquet_output_names_it_too_and_leaves_nothing():
    result = zonal(TOWN, "out.parquet", 1)
    assert "out.parquet" in result.stderr and "pip install ." in result.stderr
    assert os.listdir() == []


def test_a_folder_with_a_shapefile_is_still_gdal_s():
    Path("roofs").mkdir()
    gdal.VectorTranslate("roofs/town.shp", str(TOWN))
    Path("roofs/town.parquet").write_bytes(PARQUET_START)
    assert zonal("roofs", "out.csv").returncode == 0


def test_a_table_that_starts_with_parquet_s_letters_is_a_table():
    Path("roofs.csv").write_text("PAR1,lon,lat\na,80.15,8.1\n")
    assert zonal("roofs.csv", "out.csv").returncode == 0
