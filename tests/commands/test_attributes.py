"""Attributes come back from each format as they went in, or the format is refused."""

import json
import zipfile
from pathlib import Path

import pytest
from support import SAMPLE, fails, run, sets

ZONAL = ("--atlas", SAMPLE, "--only", "GHI")
POINT = {"type": "Point", "coordinates": [80.1, 8.1]}
COLUMNS = {
    "big": [2**53 + 1, None, -(2**63) + 1],
    "code": ["007", None, "010"],
    "day": ["2024-02-29", None, "1890-01-01"],
    "at": ["2024-01-02T03:04:05+05:30", None, "2024-01-02T03:04:05.250Z"],
    "fid": ["a", "a", "3"],
    "real": [1.5, None, -0.1],
    "name": ["กรุงเทพ", "ශ්‍රී", "Hà Nội"],
}


def roofs(**columns):
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    lines = [json.dumps({"type": "Feature", "properties": row, "geometry": POINT}) for row in rows]
    Path("in.geojsonl").write_text("\n".join(lines))
    return "in.geojsonl"


def read_back(path, name):
    result = run("estimate", path, "-", *sets(energy__yield_kwh_kwp=1000, system__capacity_kwp=1))
    return [json.loads(line)["properties"][name] for line in result.stdout.splitlines()]


@pytest.mark.parametrize("extension", ["geojson", "geojsonl", "gpkg", "fgb", "shp", "csv", "xlsx", "ods", "sqlite"])
def test_ids_zeros_dates_and_nulls_survive(extension):
    run("zonal", roofs(**COLUMNS), f"out.{extension}", *ZONAL)
    for name, values in COLUMNS.items():
        expected = [None if value is None else str(value) for value in values] if extension == "csv" else values
        assert read_back(f"out.{extension}", name) == expected, name


@pytest.mark.parametrize("extension", ["geojson", "gpkg", "fgb", "shp"])
def test_a_repeated_numeric_fid_is_an_ordinary_column(extension):
    run("zonal", roofs(fid=[5, 5, None]), f"out.{extension}", *ZONAL)
    assert read_back(f"out.{extension}", "fid") == [5, 5, None]


def test_a_workbook_holds_formulas_and_long_ids_as_text():
    path = roofs(note=["=1+1", "of:=1+1"], big=[2**53 + 1, 1])
    for name in ("out.xlsx", "out.ods"):
        run("zonal", path, name, *ZONAL)
    with zipfile.ZipFile("out.xlsx") as excel, zipfile.ZipFile("out.ods") as open_document:
        strings = excel.read("xl/sharedStrings.xml").decode()
        assert ">=1+1<" in strings and f">{2**53 + 1}<" in strings
        assert b"<f" not in excel.read("xl/worksheets/sheet1.xml")
        assert b"table:formula" not in open_document.read("content.xml")
    assert read_back("out.xlsx", "note") == ["=1+1", "of:=1+1"]


@pytest.mark.parametrize(
    ("extension", "value", "words"),
    [
        ("gdb", 2**53 + 1, "over 15 digits"),
        ("kml", "a\x01b", "control character"),
        ("xlsx", "a\x01b", "control character"),
        ("xlsx", "x" * 40000, "32,767 bytes"),
    ],
    ids=range(4),
)
def test_a_value_that_a_format_would_spoil_is_refused(extension, value, words):
    message = fails(1, "zonal", roofs(odd=[value]), f"out.{extension}", *ZONAL)
    assert "'odd'" in message and words in message
