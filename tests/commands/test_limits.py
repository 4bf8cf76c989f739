"""Past a limit, a run is refused within little memory. Below it, a large job fits in the same."""

import gzip
import json
import os
import resource
import struct
from pathlib import Path

import numpy as np
import pytest
from osgeo import ogr
from pytest import approx
from support import SAMPLE, TOWN, box, fails, read_csv, reference, roof_at, run, sets, write_shapes

pytestmark = pytest.mark.skipif(
    "ROOFYIELD_SANITIZED" in os.environ, reason="a sanitizer cannot start under a memory cap"
)
JOB = ("--atlas", SAMPLE, "-j", 2)
MB = 1 << 20


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (1024 * MB, 1024 * MB))


def refusal(status, *arguments):
    return fails(status, *arguments, *JOB, preexec_fn=cap)


def endless(path, start, repeated):
    """A small gzip that holds 4 GB."""
    block = gzip.compress(repeated * (16 * MB // len(repeated)))
    Path(path).write_bytes(gzip.compress(start) + block * 256)
    return path


def circle(vertices):
    angles = np.linspace(0, 2 * np.pi, vertices)
    points = np.column_stack([80.1 + 0.05 * np.cos(angles), 8.1 + 0.05 * np.sin(angles)])
    points[-1] = points[0]
    source = ogr.GetDriverByName("FlatGeobuf").CreateDataSource("circle.fgb")
    layer = source.CreateLayer("circle", reference("EPSG:4326"), ogr.wkbPolygon, ["SPATIAL_INDEX=NO"])
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(struct.pack("<BIII", 1, 3, 1, vertices) + points.tobytes()))
    layer.CreateFeature(feature)
    return "circle.fgb"


def test_vertices():
    assert "10,000,000 vertices" in refusal(1, "zonal", circle(10_000_001), "out.csv")


def test_a_million_vertices_are_fine():
    run("zonal", circle(1_000_000), "out.csv", *JOB, "--only", "GHI", "--stat", "count", preexec_fn=cap)
    assert read_csv("out.csv")[0]["ghi_count"] == approx(np.pi * (0.05 * 400) ** 2)


@pytest.mark.parametrize(
    ("name", "start", "repeated"),
    [
        ("line.csv.gz", b"lat,lon\n", b"1"),
        ("quote.csv.gz", b'lat,lon\n"', b"1,2\n"),
        ("feature.geojsonl.gz", b'{"type":"Polygon","coordinates":[[', b"[1,2],"),
        ("tail.geojson.gz", b'{"features":[],"bbox":[', b"1,"),
    ],
)
def test_line_length(name, start, repeated):
    assert "limit of 256 MB" in refusal(1, "zonal", endless(name, start, repeated), "out.csv")


def test_the_size_of_files_that_are_read_whole():
    meter = endless("meter.csv.gz", b"kWh\n", b"1\n")
    assert "over the limit" in refusal(1, "estimate", TOWN, "out.csv", *sets(load__file=meter))
    assert "limit of 64 MB" in refusal(1, "estimate", TOWN, "out.csv", "--settings", endless("s.json.gz", b"{", b" "))


def test_columns():
    Path("wide.csv").write_text("lat,lon" + ",a" * 30 * MB + "\n")
    Path("wide.geojsonl").write_text("".join(f'{{"type":"Feature","properties":{{"{i}":1}}}}\n' for i in range(30000)))
    for name in ("wide.csv", "wide.geojsonl"):
        assert "20,000 columns" in refusal(1, "zonal", name, "out.csv")


def test_a_table_as_wide_as_a_spreadsheet_is_fine():
    Path("wide.csv").write_text("lat,lon" + ",a" * 16382 + "\n" + ("8.1,80.1" + ",1" * 16382 + "\n") * 50)
    run("zonal", "wide.csv", "out.csv", *JOB, preexec_fn=cap)
    assert [row["a_16382"] for row in read_csv("out.csv")] == [1] * 50


def test_json_nesting_and_keys():
    deep = "[" * MB + "]" * MB
    Path("deep.geojsonl").write_text(f'{{"type":"Feature","properties":{{"a":{deep}}}}}')
    assert "1,024 levels" in refusal(1, "zonal", "deep.geojsonl", "out.csv")
    for text, words in ((deep, "64 levels"), (json.dumps(dict.fromkeys(range(MB))), "1,000 keys")):
        Path("settings.json").write_text(text)
        assert words in refusal(2, "estimate", TOWN, "out.csv", "--settings", "settings.json")


def test_the_size_of_a_map():
    roofs = write_shapes([roof_at(-100, -40), roof_at(100, 40)], "EPSG:4326")
    assert "--resolution" in refusal(2, "estimate", roofs, "map.tif", "--resolution", 1, *sets(energy__yield_kwh_kwp=1))
    world = write_shapes([box(-80, 90, -60, 60)], "EPSG:4326")
    assert "--resolution" in refusal(2, "zonal", world, "map.tif", "--resolution", 0.1)


def test_the_size_of_a_search():
    batteries = ",".join(str(i / 100) for i in range(5000))
    options = sets(load__kwh_per_m2=50, size__battery_kwh_per_kwp=batteries)
    assert "size.battery_kwh_per_kwp" in refusal(2, "size", TOWN, "out.csv", *options)


def test_a_search_of_a_billion_steps_tries_few_of_them():
    options = sets(load__shape="commercial-day", load__yearly_kwh=1e8, size__step_kwp=0.001, size__max_kwp=1e6)
    roof = write_shapes(["POINT(80.1 8.1)"], "EPSG:4326")
    run("size", roof, "out.csv", *JOB, *options, "--candidates", "tried.csv", preexec_fn=cap)
    assert 10 < len(read_csv("tried.csv")) < 500
