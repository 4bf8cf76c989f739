"""Usable area, layouts, shade and overlaps."""

import json

import numpy as np
from osgeo import ogr, osr
from pytest import approx
from support import box, column, fails, features, read_csv, reference, run, sets, table, write_atlas, write_shapes

# On this projection's middle meridian, its metres are ground metres and its north is true.
CRS = "+proj=tmerc +lat_0=45 +lon_0=8 +k=1 +datum=WGS84"
PLAIN = sets(roof__module_length_m=2, roof__module_width_m=1, roof__module_gap_m=0, roof__setback_m=1)
PLAIN += sets(roof__obstacle_share=0, roof__module_orientation="portrait")


def estimate(shapes, *options, **columns):
    atlas = write_atlas("atlas", 8, 45, GHI=3.8, DIF=1.6, PVOUT=3.7, OPTA=36)
    return table("estimate", write_shapes(shapes, CRS, **columns), "--atlas", atlas, *options)


def test_upright_racks_by_hand():
    # Inside the set-back are 8 m by 8 m. Modules 2 m high shade 2 / tan(40) = 2.38 m, so 4 rows of 8 fit.
    flat = PLAIN + sets(roof__shape="flat", roof__sun_height_deg=40)
    for tilt_deg in (89, 89.99, 90):
        [row] = estimate([box(0, 10, 0, 10)], *flat, *sets(system__tilt_deg=tilt_deg))
        assert row["usable_m2"] == approx(4 * 8 * 2)


def test_the_method_is_recorded():
    shapes = [box(0, 10, 0, 10), box(0, 40, 0, 40), box(0, 40, 0, 40)]
    presets = ("--preset", "roof-shares-by-use", "--preset", "roof-shares-by-size", *sets(roof__use="@use"))
    rows = estimate(shapes, *presets, use=["barn", "Retail", "barn"])
    assert [row["roof_method"] for row in rows] == ["classes", "classes", "layout"]
    assert column(rows, "usable_m2")[:2] == approx([26, 1040], rel=1e-5)
    [row] = estimate(shapes[:1], *sets(roof__usable_fraction=0.3))
    assert (row["roof_method"], row["usable_m2"]) == ("share", approx(30, rel=1e-5))
    assert "from 0 to 1" in fails(
        2, "estimate", "in.gpkg", "x.csv", "--atlas", "atlas", *sets(roof__shares_by_use="a=22")
    )


def test_a_setting_that_needs_the_layout_is_not_dropped_in_silence():
    job = (
        "estimate",
        write_shapes([box(0, 20, 0, 20)], CRS),
        "-",
        *sets(energy__yield_kwh_kwp=1200, roof__shape="gable"),
    )
    assert "replaces the layout" not in run(*job).stderr
    assert "replaces the layout" in run(*job, *sets(roof__usable_fraction=0.5)).stderr


def test_a_plane_s_modules_are_counted_and_written():
    plane = sets(system__tilt_deg=60, system__azimuth_deg=180)
    rows = estimate([box(0, 12.1, 0, 10.1), box(20, 23.1, 0, 4.1)], *PLAIN, *plane, "--modules", "modules.gpkg")
    assert column(rows, "capacity_kwp") == approx([80 * 2 * 0.2, 0])  # The second holds 0.8 kWp.
    assert rows[1]["energy_kwh"] == 0 and rows[1]["yield_kwh_kwp"] > 0
    assert [(module["feature"], module["tilt_deg"]) for module in features("modules.gpkg")] == [(1, 60)] * 80


def test_a_gable_is_two_planes_and_a_poor_one_stays_empty():
    def alone(azimuth):
        plane = sets(system__tilt_deg=45, system__azimuth_deg=azimuth, roof__usable_fraction=1)
        return estimate([box(0, 10, 0, 10)], *plane, *sets(system__dc_ac_ratio=0))[0]["yield_kwh_kwp"]

    gables = [box(0, 10, 0, 22.1), box(0, 22.1, 0, 10)]
    north_south, east_west = estimate(
        gables, *PLAIN, *sets(roof__shape="gable", system__tilt_deg=45, system__dc_ac_ratio=0)
    )
    # Each side has 3 m of plan for rows 1.41 m deep.
    assert (north_south["usable_m2"], east_west["usable_m2"]) == (2 * 2 * 20 * 2, 2 * 20 * 2)
    assert north_south["yield_kwh_kwp"] == approx((alone(90) + alone(270)) / 2)
    assert (east_west["azimuth_deg"], east_west["yield_kwh_kwp"]) == (180, approx(alone(180)))


def test_closer_racks_hold_more_and_yield_less():
    rows = estimate([box(0, 40, 0, 40)] * 2, *sets(roof__sun_height_deg="@sun"), sun=[20, 50])
    [free] = estimate([box(0, 40, 0, 40)], *sets(roof__row_loss="no"))
    assert rows[0]["capacity_kwp"] < rows[1]["capacity_kwp"] and free["tilt_deg"] == 36
    assert free["yield_kwh_kwp"] > rows[0]["yield_kwh_kwp"] > rows[1]["yield_kwh_kwp"] > 0.7 * free["yield_kwh_kwp"]


def test_hours_add_up_to_the_energy_of_shaded_east_west_racks():
    options = (*sets(roof__racks="east-west", roof__shade="neighbours"), "--hourly", "hours.csv")
    low, high = estimate([box(0, 20, 0, 20), box(0, 20, -20, -5)], *options, height=[5, 20])
    assert low["shade_loss"] > 0.05 and high["shade_loss"] == 0
    assert column(read_csv("hours.csv")[:8760], "energy_kwh").sum() == approx(low["energy_kwh"], rel=1e-4)


def test_tags_as_columns_or_packed():
    shapes = [box(0, 22, 0, 10), box(0, 22, -20, -5)]
    shade = sets(roof__shade="neighbours")
    tags = {"roof:shape": ["skillion", "flat"], "roof:direction": ["SW", None], "building:levels": ["2", None]}
    rows = estimate(shapes, *shade, **tags, height=[None, "18 m"])
    packed = ['"roof:shape"=>"skillion","roof:direction"=>"225","height"=>"6"', '"building:levels"=>"6"']
    assert (rows[0]["azimuth_deg"], rows[0]["tilt_deg"]) == (225, 30) and rows[0]["shade_loss"] > 0.02
    assert column(estimate(shapes, *shade, other_tags=packed), "energy_kwh") == approx(column(rows, "energy_kwh"))


def test_neighbours_count_across_shards_and_missing_heights_are_counted():
    shapes = [box(15 * i, 15 * i + 12, 20 * (i % 3), 20 * (i % 3) + 12) for i in range(60)]
    options = sets(roof__shade="neighbours", roof__height_m="@h")
    whole = estimate(shapes, *options, h=[-1 if i % 10 == 0 else 4 + i * 7 % 20 for i in range(60)])
    shard = run("estimate", "in.gpkg", "part.csv", "--atlas", "atlas", *options, "--shard", "1/2", "-j", 1)
    assert read_csv("part.csv") == whole[30:] and column(whole, "shade_loss").max() > 0.05
    assert "3 features" in shard.stderr and "taken as 6 m" in shard.stderr


def test_overlaps_are_flagged_and_can_be_left_out():
    shapes = [box(5, 15, 5, 15), box(0, 20, 0, 20), box(0, 20, 0, 20), box(20, 30, 0, 20), box(28, 38, 0, 10)]
    rows = estimate(shapes, *sets(roof__overlaps="yes"), town=["a"] * 5)
    assert column(rows, "overlap_share") == approx([1, 0, 1, 0, 0.2])
    run("aggregate", "table.csv", "totals.csv", "--by", "town", *sets(aggregate__skip_overlaps="yes"))
    assert read_csv("totals.csv")[0]["area_m2"] == approx(700, rel=1e-5)


def paris_buildings(data):
    """The polygon, height and walls of each, in true metres."""
    source = ogr.Open(str(data / "roofs/paris11_bdnb.shp"))
    local = "+proj=tmerc +lat_0=48.86 +lon_0=2.38 +k=1 +datum=WGS84"
    move = osr.CoordinateTransformation(reference("EPSG:4326"), reference(local))
    found = []
    for feature in source.GetLayer():
        shape = ogr.ForceToMultiPolygon(feature.geometry().Clone())
        shape.Transform(move)
        rings = [np.array(ring)[:, :2] for part in json.loads(shape.ExportToJson())["coordinates"] for ring in part]
        found.append((shape, feature["hauteur"] or 6, np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in rings])))
    return found


def blocked(eye, walls, rises, rays):
    """For each ray (east, north, up), whether it passes under the top of a wall."""
    start, along = walls[:, :2] - eye, walls[:, 2:] - walls[:, :2]
    with np.errstate(divide="ignore", invalid="ignore"):
        cross = rays[:, :1] * along[:, 1] - rays[:, 1:2] * along[:, 0]
        distance = (start[:, 0] * along[:, 1] - start[:, 1] * along[:, 0]) / cross
        on_wall = (start[:, 0] * rays[:, 1:2] - start[:, 1] * rays[:, :1]) / cross
        return ((distance > 0) & (on_wall >= 0) & (on_wall <= 1) & (distance * rays[:, 2:] < rises)).any(axis=1)


def test_shade_in_paris_is_near_a_ray_cast(data):
    """Level modules under an even sky, with each hour of twelve days, from a grid on each of 200 roofs."""
    atlas = next(data.glob("atlas/France*"))
    options = sets(roof__shade="neighbours", roof__height_m="@hauteur", roof__usable_fraction=1, system__tilt_deg=0)
    rows = table("estimate", data / "roofs/paris11_bdnb.shp", "--atlas", atlas, *options)
    buildings = paris_buildings(data)
    walls = np.vstack([item[2] for item in buildings]).astype("float32")
    heights = np.concatenate([np.full(len(item[2]), item[1]) for item in buildings]).astype("float32")

    latitude, days = np.radians(48.86), np.arange(15, 365, 30.4)[:, None]
    declination = np.radians(23.44) * np.sin(2 * np.pi * (days + 284) / 365)
    hour = np.radians(15 * (np.arange(24) + (np.arange(12)[:, None] * 5 % 12 + 0.5) / 12 - 12))
    up = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(hour)
    north = np.cos(latitude) * np.sin(declination) - np.sin(latitude) * np.cos(declination) * np.cos(hour)
    suns = np.stack([-np.cos(declination) * np.sin(hour), north, up], axis=-1)[up > 0.02]
    beam = suns[:, 2] * 0.7 ** (suns[:, 2] ** -0.678)  # Meinel's clear sky.
    # A sunflower spiral on the disc gives directions that each bring a level plane the same diffuse light.
    radius, turn = np.sqrt((np.arange(120) + 0.5) / 120), np.arange(120) * 2.39996
    sky = np.stack([radius * np.sin(turn), radius * np.cos(turn), np.sqrt(1 - radius**2)], axis=-1)
    rays = np.vstack([suns, sky]).astype("float32")
    light = np.concatenate([0.5 * beam / beam.sum(), np.full(120, 0.5 / 120)])  # Half of Paris's light is diffuse.

    random = np.random.default_rng(8)
    pairs = []
    for i in random.choice([i for i, row in enumerate(rows) if row["area_m2"] > 30], 200, replace=False):
        shape, height, _ = buildings[i]
        west, east, south, top = shape.GetEnvelope()
        near = (heights > height) & (np.hypot(walls[:, 0] - (west + east) / 2, walls[:, 1] - (south + top) / 2) < 130)
        step = (shape.Area() / 24) ** 0.5
        grid = [(x, y) for x in np.arange(west + step / 2, east, step) for y in np.arange(south + step / 2, top, step)]
        eyes = [eye for eye in grid if shape.Contains(ogr.CreateGeometryFromWkt(f"POINT({eye[0]} {eye[1]})"))]
        rises = heights[near] - np.float32(height)
        losses = [light @ blocked(np.float32(eye), walls[near], rises, rays) for eye in eyes]
        pairs.append((rows[i]["shade_loss"], np.mean(losses)))
    ours, cast = np.array(pairs).T
    print(f"mean loss {ours.mean():.4f} against {cast.mean():.4f}; mean difference {np.abs(ours - cast).mean():.4f}")
    assert cast.mean() > 0.05 and np.abs(ours - cast).mean() < 0.02
