"""The far horizon from a terrain model."""

import json

import numpy as np
import pytest
from pytest import approx
from support import box, column, run, sets, table, write_atlas, write_raster, write_shapes
from surfaces import CRS

ROOF = box(-10, 10, -6, 6)
LAYERS = {"GHI": 1400, "DNI": 1450, "DIF": 570, "PVOUT": 1380, "OPTA": 37}
PLANE = sets(system__tilt_deg=30, roof__usable_fraction=0.5, roof__height_m=0.001)


def write_terrain(height, reach_m, cell_m):
    middles = np.arange(-reach_m + cell_m / 2, reach_m, cell_m)
    x, y = np.meshgrid(middles, -middles)
    return write_raster("dem.tif", height(x, y), (-reach_m, cell_m, 0, reach_m, 0, -cell_m), CRS)


def weather(data):
    return ["--weather", data / "weather/NLD_Amsterdam062400_IWEC.epw", *PLANE]


def yield_under(data, horizon_deg):
    horizon = sets(system__horizon_deg=json.dumps([horizon_deg] * 8))
    return table("estimate", "in.gpkg", *weather(data), *horizon)[0]["yield_kwh_kwp"]


def test_a_bowl_gives_the_horizon_of_its_rim(data):
    write_shapes([ROOF], CRS)
    write_terrain(lambda x, y: np.clip(np.hypot(x, y) - 2000, 0, 1000), 5000, 25)
    (row,) = table("estimate", "in.gpkg", *weather(data), "--terrain", "dem.tif")
    assert row["yield_kwh_kwp"] == approx(yield_under(data, np.degrees(np.arctan(1 / 3))), rel=0.005)
    assert row["terrain_loss"] == approx(1 - row["yield_kwh_kwp"] / yield_under(data, 0), abs=0.002)


def test_the_earth_curves_away(data):
    """At 45 km the ground has dropped by 45,000² / (2 x 6,371,000) x 0.87 = 138 m, with refraction."""
    write_shapes([ROOF], CRS)
    write_terrain(lambda x, y: np.where(np.hypot(x, y) > 45000, 130, 0), 52000, 200)
    assert table("estimate", "in.gpkg", *weather(data), "--terrain", "dem.tif")[0]["terrain_loss"] == 0


def test_with_the_atlas_only_the_difference_from_the_cell_counts():
    """In a long valley with an even floor, a cell's roofs lose near the south wall and gain near the north one."""
    for name, value in LAYERS.items():
        write_raster(f"atlas/{name}.tif", np.full((3, 3), value), (7.985, 0.01, 0, 45.015, 0, -0.01), "EPSG:4326")
    write_terrain(lambda x, y: np.clip(-y - 900, 0, 700), 6000, 30)
    write_shapes([box(-10, 10, y - 6, y + 6) for y in (-417, -139, 139, 417)], CRS)
    plain = column(table("estimate", "in.gpkg", "--atlas", "atlas", *PLANE), "yield_kwh_kwp")
    rows = table("estimate", "in.gpkg", "--atlas", "atlas", *PLANE, "--terrain", "dem.tif")
    ratios = column(rows, "yield_kwh_kwp") / plain
    assert ratios[0] < 0.97 < 1.03 < ratios[3] and ratios.mean() == approx(1, abs=0.01)
    assert column(rows, "terrain_loss") == approx(1 - ratios, abs=0.003)


def test_roofs_off_the_terrain_model_are_counted():
    write_atlas("atlas", 8, 45, **LAYERS)
    write_terrain(lambda x, y: 0 * x, 1000, 50)
    write_shapes([ROOF, box(3000, 3020, 0, 12)], CRS)
    assert "terrain" in run("estimate", "in.gpkg", "out.csv", "--atlas", "atlas", "--terrain", "dem.tif").stderr
    rows = table("estimate", "in.gpkg", "--atlas", "atlas", "--terrain", "dem.tif")
    assert [row["terrain_loss"] for row in rows] == [0, None]


@pytest.mark.parametrize("method", ["atlas", "simple"])
@pytest.mark.parametrize(("tilt_deg", "azimuth_deg"), [(0, 180), (37, 180), (30, 0), (30, 90)])
def test_a_roof_with_its_cells_horizon_keeps_its_yield_on_any_plane(method, tilt_deg, azimuth_deg):
    for name, value in LAYERS.items():
        write_raster(f"atlas/{name}.tif", np.full((3, 3), value), (7.9994, 4e-4, 0, 45.0006, 0, -4e-4), "EPSG:4326")
    write_terrain(lambda x, y: np.clip(-y - 900, 0, 1100), 6000, 30)
    write_shapes([ROOF], CRS)
    plane = sets(system__tilt_deg=tilt_deg, system__azimuth_deg=azimuth_deg)
    options = ["--atlas", "atlas", *PLANE, *plane, *sets(energy__method=method, energy__tilt_correction="yes")]
    (plain,) = table("estimate", "in.gpkg", *options)
    (row,) = table("estimate", "in.gpkg", *options, "--terrain", "dem.tif")
    assert row["yield_kwh_kwp"] == approx(plain["yield_kwh_kwp"], rel=0.006)


def test_the_loss_is_that_of_the_roofs_own_faces(data):
    write_terrain(lambda x, y: np.clip(-y - 900, 0, 1100), 6000, 30)
    write_shapes([box(-6, 6, -10, 10)], CRS)
    options = [*weather(data)[:2], *sets(roof__shape="gable", roof__min_yield_share=0)]
    (plain,) = table("estimate", "in.gpkg", *options)
    (row,) = table("estimate", "in.gpkg", *options, "--terrain", "dem.tif")
    assert row["terrain_loss"] == approx(1 - row["yield_kwh_kwp"] / plain["yield_kwh_kwp"], abs=1e-3)
