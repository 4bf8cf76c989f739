"""Collections on each line, longitudes past 180, the output's layer, and the sheets and code pages of other tables."""

import json
from pathlib import Path

import pytest
from osgeo import gdal, ogr
from pytest import approx
from support import box, column, fails, features, run, sets, table, write_shapes

YIELD = sets(energy__yield_kwh_kwp=1000)


def collection(*numbers):
    shape = json.loads(ogr.CreateGeometryFromWkt(box(8, 8.0002, 45, 45.0002)).ExportToJson())
    items = [{"type": "Feature", "properties": {"n": n}, "geometry": shape} for n in numbers]
    return json.dumps({"type": "FeatureCollection", "features": items})


@pytest.mark.parametrize("name", ["in.geojsonl", "in.geojson"])
def test_every_collection_of_a_file_is_read(name):
    Path(name).write_text("\n".join([collection(1, 2), collection(), collection(3)]) + "\n")
    assert list(column(table("estimate", name, *YIELD), "n")) == [1, 2, 3]
    assert list(column(table("estimate", name, *YIELD, "--where", "n > 1"), "n")) == [2, 3]


def test_longitudes_past_180_are_brought_into_range():
    shapes = [
        box(180.001, 180.002, -17, -16.999),
        box(179.9995, 180.0005, -17, -16.999),
        box(180, 180.001, -17, -16.999),
    ]
    run("estimate", write_shapes(shapes, "EPSG:4326"), "out.geojson", *YIELD)
    written = [ogr.CreateGeometryFromWkt(row["wkt"]) for row in features("out.geojson")]
    assert [shape.GetEnvelope()[:2] for shape in written] == [
        approx((-179.999, -179.998)),
        (-180, 180),
        approx((-180, -179.999)),
    ]
    assert [shape.GetArea() for shape in written] == approx([1e-6] * 3)


@pytest.mark.parametrize("name", ["out.gpkg", "out.geojson", "out.fgb"])
def test_the_outputs_layer_can_be_named(name):
    Path("in.geojson").write_text(collection(1))
    run("estimate", "in.geojson", name, *YIELD, "--output-layer", "solar roofs")
    source = ogr.Open(name)
    assert source.GetLayer().GetName() == "solar roofs"


def test_a_joined_table_has_its_own_code_page_and_sheet():
    Path("in.geojson").write_text(collection(1))
    Path("names.csv").write_text("n,name\n1,เชียงใหม่\n", encoding="cp874")
    join = [*YIELD, "--on", "n", "--join"]
    assert "--join-encoding" in fails(1, "estimate", "in.geojson", "out.csv", *join, "names.csv")
    assert table("estimate", "in.geojson", *join, "names.csv", "--join-encoding", "CP874")[0]["name"] == "เชียงใหม่"

    for sheet, text in (("long", "n,name\n1,a\n2,b\n"), ("short", "n,name\n1,c\n")):
        Path(f"{sheet}.csv").write_text(text)
        gdal.VectorTranslate("book.xlsx", f"{sheet}.csv", accessMode="update" if sheet == "short" else None)
    assert table("estimate", "in.geojson", *join, "book.xlsx", "--join-layer", "short")[0]["name"] == "c"
