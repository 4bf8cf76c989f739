"""City models and solids as IN: rows, attributes, footprints and errors. The small files are synthetic."""

import gzip
import json
import re
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr
from support import ROOT, fails, features, reference, run, sets, write_shapes

SEEDS = ROOT / "tests/fuzz/seeds"
PARTS = SEEDS / "cityjson/parts.city.json"
LINKS = SEEDS / "citygml/links.gml"
YIELD = sets(energy__yield_kwh_kwp=1000)


def read(source, *arguments, **options):
    """The rows of an estimate, each with its geometry as `shape`, and the messages."""
    result = run("estimate", source, "out.gpkg", "--overwrite", *YIELD, *arguments, **options)
    rows = features("out.gpkg")
    return [row | {"shape": row["wkt"] and ogr.CreateGeometryFromWkt(row["wkt"])} for row in rows], result.stderr


def values(rows, name):
    return [row[name] for row in rows]


def areas(rows):
    return [row["shape"].GetArea() for row in rows]


def output_crs():
    source = ogr.Open("out.gpkg")
    return source.GetLayer().GetSpatialRef().GetAuthorityCode(None)


def saved(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def refusal(source, *arguments, status=1):
    return fails(status, "estimate", source, "refused.csv", *YIELD, *arguments)


def sequence(numbers, east=85000):
    """Building N is a flat roof of N by 10 m, whose west edge is 100 N metres east of `east`."""
    transform = {"scale": [1, 1, 1], "translate": [east, 447000, 0]}
    header = {"type": "CityJSON", "version": "2.0", "transform": transform, "CityObjects": {}, "vertices": []}
    lines = [header | {"metadata": {"referenceSystem": "https://www.opengis.net/def/crs/EPSG/0/7415"}}]
    for n in numbers:
        geometry = {"type": "MultiSurface", "lod": "1", "boundaries": [[[0, 1, 2, 3]]]}
        building = {"type": "Building", "attributes": {"n": n}, "geometry": [geometry]}
        vertices = [[100 * n + x, y, 5] for x, y in ((0, 0), (n, 0), (n, 10), (0, 10))]
        objects = {f"b{n}": building, f"tree{n}": {"type": "SolitaryVegetationObject"}}
        lines.append({"type": "CityJSONFeature", "CityObjects": objects, "vertices": vertices})
    return "".join(json.dumps(line) + "\n" for line in lines)


@pytest.mark.parametrize("name", ["a.city.json", "a.cityjson", "a.json"])
def test_a_building_and_its_parts_are_one_row(name):
    rows, messages = read(saved(name, PARTS.read_text()))
    assert values(rows, "id") == ["house", "block"]
    house = rows[0]
    assert [house[key] for key in ("name", "floors", "listed", "height")] == ["Mühle", 2, True, 6.5]
    assert json.loads(house["uses"]) == ["home"]
    assert "roof_model" not in house
    assert areas(rows) == pytest.approx([80, 40])
    assert house["shape"].GetEnvelope() == (85000, 85008, 447000, 447010)
    assert not house["shape"].Is3D()
    assert output_crs() == "28992"
    assert "only buildings are read, so the run skips 1 object (1 " in messages
    assert "Road" in messages


def test_indices_may_have_a_point_and_an_unknown_child_is_warned_of():
    text = PARTS.read_text()
    assert areas(read(saved("a.json", text.replace("[0,3,2,1]", "[0.0,3.0,2.0,1.0]")))[0]) == pytest.approx([80, 40])
    assert "Buildingpart" in read(saved("a.json", text.replace("BuildingPart", "Buildingpart")))[1]


def test_citygml_has_the_columns_that_gdal_names():
    (house,), messages = read(LINKS, "--layer", "Building")
    names = ("gml_id", "name", "district", "measuredHeight", "measuredHeight_uom", "result_status")
    assert [house[name] for name in names] == ["house", "Mühle", "0537", 6.5, "m", "ok"]
    assert json.loads(house["function"]) == [1000, 2000]
    assert house["shape"].GetArea() == 80
    assert output_crs() == "25832"
    assert "GenericCityObject" in messages


def test_citygml_3_with_a_courtyard_and_northing_first():
    source = SEEDS / "citygml/version-3.gml"
    (row,), _ = read(source)
    assert (row["floors"], row["shape"].GetArea(), row["shape"].GetEnvelope()) == (2, 196, (0, 10, 100, 120))
    (row,), _ = read(source, "--oo", "SWAP_COORDINATES=NO")
    assert row["shape"].GetEnvelope() == (100, 120, 0, 10)


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "windows-1252", "UTF-16"])
def test_citygml_is_read_in_the_encoding_that_it_declares(encoding):
    Path("a.xml").write_bytes(LINKS.read_text().replace("UTF-8", encoding).encode(encoding))
    assert values(read("a.xml")[0], "name") == ["Mühle"]


def test_a_sequence_is_read_from_a_file_a_gzip_and_a_pipe():
    text = sequence(range(1, 60))
    Path("a.jsonl.gz").write_bytes(gzip.compress(text.encode()))
    for rows, _ in (read(saved("a.jsonl", text)), read("a.jsonl.gz"), read("-", input=text)):
        assert areas(rows) == [10 * n for n in range(1, 60)]


def test_joined_sequences_keep_their_own_transforms():
    rows, _ = read("-", input=sequence([1]) + sequence([1], east=90000))
    assert [row["shape"].GetEnvelope()[0] for row in rows] == [85100, 90100]


def test_rows_are_selected_and_joined():
    source = saved("a.city.jsonl", sequence(range(1, 7)))
    assert values(read(source, "--where", "n > 4")[0], "id") == ["b5", "b6"]
    assert values(read(source, "--bbox", "85150,447000,85350,447010")[0], "id") == ["b2", "b3"]
    assert areas(read(source, "--shard", "1/3")[0]) == [20, 50]
    rows, _ = read(source, "--join", saved("owners.csv", "id,owner\nb2,Ada\n"), "--on", "id")
    assert values(rows, "owner") == [None, "Ada", None, None, None, None]
    assert "roof_model" not in refusal(source, "--where", "nothing = 1", status=2) + run("info", source).stdout


def test_many_files_give_one_warning():
    saved("1.city.jsonl", sequence([1, 2]))
    saved("2.city.jsonl", sequence([3]).replace('"n"', '"m"'))
    rows, messages = read("*.city.jsonl", *sets(roof__shade="neighbours"))
    assert (values(rows, "n"), values(rows, "m"), areas(rows)) == ([1, 2, None], [None, None, 3], [10, 20, 30])
    assert messages.count("only buildings are read") == 1
    assert "3 objects" in messages


def test_a_model_without_a_crs_needs_one():
    source = saved("a.json", PARTS.read_text().replace("referenceSystem", "title"))
    assert "--input-crs" in refusal(source)
    assert areas(read(source, "--input-crs", "EPSG:7415")[0]) == pytest.approx([80, 40])
    assert output_crs() == "28992"


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("[4,8,9,7]", "[4,8,99,7]"),
        ("[4,8,9,7]", "4"),
        ("[40,0,60]", "[40,0]"),
        ("[0,1,1,null]", "[0,1,7,null]"),
        ("[0,1,1,null]", "[0,1]"),
        ('"children":["wing"]', '"children":["wing","lost"]'),
        ('"2.2"', '"best"'),
    ],
)
def test_a_malformed_building_is_an_invalid_row(good, bad):
    rows, _ = read(saved("a.json", PARTS.read_text().replace(good, bad)))
    assert values(rows, "result_status") == ["invalid", "ok"]
    assert rows[0]["name"] == "Mühle"


@pytest.mark.parametrize(
    ("good", "bad"), [("4 0 6 4 10", "4 0 6 4"), ("4 0 6 4 10", "4 0 6,5 4 10"), ("#west", "#lost")]
)
def test_a_malformed_citygml_building_is_an_invalid_row(good, bad):
    second = "<cityObjectMember><b:Building/></cityObjectMember></CityModel>"
    rows, _ = read(saved("a.gml", LINKS.read_text().replace(good, bad).replace("</CityModel>", second)))
    assert values(rows, "result_status") == ["invalid", "no_geometry"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.city.json", "", "is empty"),
        ("a.json", PARTS.read_text()[:-40], "truncated"),
        ("a.json", PARTS.read_text().replace("6.5", "6,5"), "malformed"),
        ("a.json", PARTS.read_text().replace('"vertices"', '"points"'), "has no vertices"),
        ("a.json", PARTS.read_text().replace('"2.0"', '"3.0"'), "version 1.0, 1.1 or 2.0"),
        ("a.json", PARTS.read_text().replace("0.1,0.1,", ""), "transform"),
        ("a.jsonl", sequence([1, 2])[:-9], "breaks off in JSON object 3"),
        ("a.jsonl", sequence([1]).split("\n")[1], "must have the type CityJSON"),
        ("a.cityjson", "[]", "is not CityJSON"),
        ("a.gml", LINKS.read_text()[:-30], "truncated"),
        ("a.gml", LINKS.read_text().replace("</b:function>", "</b:usage>"), "line 8: malformed XML"),
        ("a.gml", '<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;">]><CityModel/>', "entities"),
        ("a.gml", "<CityModel>" + "<a>" * 200, "100 levels"),
    ],
    ids=lambda value: value[:20],
)
def test_a_damaged_file_is_refused_with_its_cause(name, text, cause):
    message = refusal(saved(name, text))
    assert name in message
    assert cause in message


def test_other_json_and_gml_are_read_as_before():
    geometry = {"type": "Polygon", "coordinates": [[[4, 52], [4.001, 52], [4, 52.001], [4, 52]]]}
    feature = {"properties": {"type": "CityJSON", "CityObjects": 1}, "geometry": geometry, "type": "Feature"}
    assert values(read(saved("a.json", json.dumps(feature)))[0], "type") == ["CityJSON"]
    gdal.VectorTranslate("a.gml", "a.json")
    assert values(read("a.gml")[0], "CityObjects") == [1]


TOP = "((500000 0 5,500004 0 5,500004 3 5,500000 3 5,500000 0 5))"
WALL = "((500000 0 0,500004 0 0,500004 0 5,500000 0 5,500000 0 0))"
SOLID = f"MULTIPOLYGON Z ({TOP},{WALL},{TOP.replace(' 5,', ' 0,').replace(' 5)', ' 0)')})"


def test_solids_become_footprints_only_where_roofs_are_estimated():
    source = write_shapes([f"POLYGON Z {TOP}", SOLID, SOLID.replace("MULTIPOLYGON", "POLYHEDRALSURFACE")])
    rows, _ = read(source)
    assert (areas(rows), values(rows, "result_status")) == ([12] * 3, ["ok"] * 3)
    assert not any(row["shape"].Is3D() for row in rows)
    run("run", saved("copy.json", json.dumps({"input": source, "steps": [{"write": "copy.gpkg"}]})))
    assert values(features("copy.gpkg"), "wkt") == values(features(source), "wkt")


def test_a_multipatch_is_a_solid():
    target = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource("a.shp")
    layer = target.CreateLayer("a", reference("EPSG:32633"), options=["SHPT=MULTIPATCH"])
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(SOLID))
    layer.CreateFeature(feature)
    del feature, layer, target
    rows, _ = read("a.shp")
    assert (areas(rows), values(rows, "result_status")) == ([12], ["ok"])


def test_footprints_with_z_stay_and_a_late_solid_is_warned_of():
    rows, messages = read(write_shapes([f"POLYGON Z {TOP}"] * 1500 + [SOLID]))
    assert rows[0]["wkt"] == f"POLYGON Z {TOP}"
    assert "1 feature: the roof of the 3D solid was not read" in messages


@pytest.mark.parametrize(
    ("name", "count", "crs", "arguments"),
    [
        ("delft_3dbag.city.json", 432, "28992", []),
        ("9-444-728_sm.city.jsonl", None, "28992", []),
        ("DH_01_subs.city.json", None, "28992", ["--input-crs", "EPSG:7415"]),
        ("LoD2_32_280_5657_1_NW.gml", 83, "25832", []),
        ("52397519_bldg_6697_op.gml", 13, "6668", []),
    ],
)
def test_every_building_of_a_real_model_is_ok(data, name, count, crs, arguments):
    source = data / "models" / name
    rows, _ = read(source, *arguments)
    count = count or source.read_text().replace(" ", "").count('"type":"Building"')
    assert values(rows, "result_status") == ["ok"] * count
    assert all(row["shape"].IsValid() for row in rows)
    assert output_crs() == crs


@pytest.mark.parametrize("name", ["LoD2_32_280_5657_1_NW.gml", "52397519_bldg_6697_op.gml"])
def test_real_citygml_agrees_with_gdal(data, name):
    rows, _ = read(data / "models" / name)
    source = gdal.OpenEx(str(data / "models" / name), open_options=["WRITE_GFS=NO"])
    middles = []
    for row, feature in zip(rows, source.GetLayer(), strict=True):
        for column in ("gml_id", "name", "measuredHeight", "measuredHeight_uom", "storeysAboveGround"):
            assert feature[column] in (None, row[column])
        # GDAL gives at most one part of a building, so only that part's middle can be compared.
        if points := re.findall(r"([\d.]+) ([\d.]+) [-\d.]+", str(feature.geometry())):
            middles.append((np.array(points, float).mean(axis=0), row["shape"].GetEnvelope()))
    assert middles
    for (x, y), (west, east, south, north) in middles:
        assert west < x < east
        assert south < y < north


def test_a_condition_on_gdals_columns_still_works(data):
    rows, messages = read(next(data.glob("models/*_bldg_6697_op.gml")), "--where", "value > 0")
    assert len(rows) == 10 and "GDAL reads the file instead" in messages
