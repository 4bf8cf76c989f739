"""OpenStreetMap's tags and Overture's attributes mean what their own documentation says."""

import json
import math

import pytest
from pytest import approx
from support import box, column, read_csv, run, sets, write_atlas, write_shapes

CRS = "+proj=tmerc +lat_0=45 +lon_0=8 +k=1 +datum=WGS84"
HOUSE, BLOCK = box(0, 20, 0, 10), box(-10, 30, -20, -5)
SHADE = sets(roof__shade="neighbours")


def estimate(shapes, tags, *options, packing=None):
    """The rows and the messages of a run, in which each shape has its own tags."""
    if packing == "hstore":
        columns = {
            "other_tags": [",".join(f"{json.dumps(k)}=>{json.dumps(v)}" for k, v in own.items()) for own in tags]
        }
    elif packing == "json":
        columns = {"all_tags": [json.dumps(own) for own in tags]}
    else:
        columns = {key: [own.get(key) for own in tags] for some in tags for key in some}
    atlas = write_atlas("atlas", 8, 45, GHI=3.8, DIF=1.6, PVOUT=3.7, OPTA=36)
    done = run("estimate", write_shapes(shapes, CRS, **columns), "out.csv", "--overwrite", "--atlas", atlas, *options)
    return read_csv("out.csv"), done.stderr


@pytest.mark.parametrize("packing", [None, "hstore", "json"])
def test_ridges_and_pitches(packing):
    gable = {"roof:shape": "gabled"}
    cases = [
        (gable | {"roof:orientation": "along"}, 30, 180),
        (gable | {"roof:orientation": "across"}, 30, 90),
        (gable | {"roof:height": "5"}, 45, 180),
        (gable | {"roof:height": "5 m", "roof:orientation": "across"}, math.degrees(math.atan(0.5)), 90),
        (gable | {"roof:height": "5", "roof:angle": "20"}, 20, 180),
        ({"roof:shape": "skillion", "roof:direction": "S", "roof:height": "10"}, 45, 180),
        (gable | {"roof:angle": "0"}, 36, 180),
        ({"roof:shape": "gabled;flat", "roof:angle": "40;0"}, 40, 180),
    ]
    rows, _ = estimate([HOUSE] * len(cases), [tags for tags, *_ in cases], packing=packing)
    assert column(rows, "tilt_deg") == approx([tilt for _, tilt, _ in cases], abs=0.05)
    assert list(column(rows, "azimuth_deg") % 180) == [azimuth % 180 for *_, azimuth in cases]


@pytest.mark.parametrize(
    ("tags", "packing"),
    [
        ({"height": "8;18"}, None),
        ({"height": "59'0.66\""}, "hstore"),
        ({"building:levels": "1;6"}, "hstore"),
        ({"building:levels": "5", "roof:height": "3"}, None),
        ({"building:levels": "5", "roof:levels": "1"}, "json"),
        ({"num_floors": 6.0}, None),
        ({"num_floors": 5.0, "roof_height": 3.0}, None),
        ({"height": "18", "roof:height": "3", "layer": "-1"}, None),
    ],
)
def test_ways_to_say_eighteen_metres(tags, packing):
    [expected, _], _ = estimate([HOUSE, BLOCK], [{}, {"height": "18"}], *SHADE)
    [found, _], _ = estimate([HOUSE, BLOCK], [{}, tags], *SHADE, packing=packing)
    assert found["shade_loss"] == approx(expected["shade_loss"], rel=1e-4) and found["shade_loss"] > 0.1


@pytest.mark.parametrize(
    "tags",
    [
        {"location": "underground"},
        {"is_underground": 1.0},
        {"building": "ruins"},
        {"ruins": "yes"},
        {"historic": "ruins"},
        {"fclass": "building", "type": "ruins"},
    ],
)
@pytest.mark.parametrize("options", [[], sets(roof__usable_fraction=0.5)])
def test_underground_buildings_and_ruins_have_no_modules_and_no_shadow(tags, options):
    (house, block), messages = estimate([HOUSE, BLOCK], [{}, tags | {"height": "18"}], *SHADE, *options)
    assert (house["shade_loss"], block["capacity_kwp"], block["energy_kwh"], block["roof_method"]) == (0, 0, 0, "none")
    assert "1 feature: the building is underground or in ruins" in messages


def test_domes_cones_and_spires_hold_no_modules():
    tags = [{"roof:shape": name} for name in ("dome", "cone", "onion")]
    tags += [{"roof:shape": "pyramidal", "roof:height": "30"}, {"roof:shape": "gabled", "roof:angle": "80"}]
    rows, messages = estimate([HOUSE] * 5, tags)
    assert list(column(rows, "capacity_kwp")) == [0] * 5 and "5 features: the roof is a dome" in messages


def test_a_tilt_and_an_azimuth_warn_that_they_make_a_pitched_plane():
    plane = sets(system__tilt_deg=30, system__azimuth_deg=180)
    assert "1 feature: the roof is modelled as one" in estimate([HOUSE] * 2, [{}, {"roof:shape": "gabled"}], *plane)[1]
    for shape in ("flat", "plane"):
        assert "pitched plane" not in estimate([HOUSE], [{}], *plane, *sets(roof__shape=shape))[1]
