"""How footprints and city models are matched to a surface that is off, cut short or older than they are."""

import numpy as np
import pytest
from pytest import approx
from support import box, run, sets, table, write_atlas, write_raster, write_shapes
from surfaces import CRS, EAVES_M, GROUND_M, block, flat, heights, pitched, write_surface

HOUSE = box(-8, 8, -5, 5)
GABLE = pitched(16, 10, 35)
AFFINE = (-60, 0.5, 0, 60, 0, -0.5)


@pytest.fixture(autouse=True)
def atlas(scratch_folder):
    write_atlas("atlas", 8, 45, GHI=1400, DNI=1450, DIF=570, PVOUT=1380, OPTA=37)


def measured(shape=HOUSE, *options):
    (row,) = table("estimate", write_shapes([shape], CRS), "--atlas", "atlas", "--surface", "surface.tif", *options)
    return row


def moved(thing, east_m, north_m):
    return lambda x, y: thing(x - east_m, y - north_m)


def write_heights(height):
    middles = np.arange(-59.75, 60, 0.5)
    write_raster("surface.tif", height(*np.meshgrid(middles, -middles)), AFFINE, CRS)


def gabled_solid():
    ridge_m = 6 + 5 * np.tan(np.radians(35))
    polygons = [
        [(-8, -5, 6), (8, -5, 6), (8, 0, ridge_m), (-8, 0, ridge_m)],
        [(8, 5, 6), (-8, 5, 6), (-8, 0, ridge_m), (8, 0, ridge_m)],
        [(-8, -5, 0), (8, -5, 0), (8, -5, 6), (-8, -5, 6)],
        [(8, 5, 0), (-8, 5, 0), (-8, 5, 6), (8, 5, 6)],
        [(8, -5, 0), (8, 5, 0), (8, 5, 6), (8, 0, ridge_m), (8, -5, 6)],
        [(-8, 5, 0), (-8, -5, 0), (-8, -5, 6), (-8, 0, ridge_m), (-8, 5, 6)],
        [(-8, -5, 0), (-8, 5, 0), (8, 5, 0), (8, -5, 0)],
    ]
    rings = ("((" + ",".join(f"{x} {y} {z}" for x, y, z in [*ring, ring[0]]) + "))" for ring in polygons)
    return f"MULTIPOLYGON Z({','.join(rings)})"


@pytest.mark.parametrize("north_m", [0.125, 0.375, 0.45, 0.55, 0.625, 0.875])
def test_a_correct_footprint_stays_put_wherever_the_cells_fall(north_m):
    write_surface([GABLE])
    expected_kwp = measured()["capacity_kwp"]
    write_surface([moved(GABLE, 0, north_m)], cell_m=1)
    assert measured(box(-8, 8, -5 + north_m, 5 + north_m))["capacity_kwp"] == expected_kwp


@pytest.mark.parametrize("north_m", [-1, -0.7, 1])
def test_a_model_that_is_off_its_surface_is_moved_onto_it(north_m):
    write_surface([GABLE])
    expected = measured(gabled_solid())
    write_surface([moved(GABLE, 0, north_m)])
    row = measured(gabled_solid())
    assert row["roof_source"] == "model" and row["roof_fit"] > 0.95
    assert row["energy_kwh"] == approx(expected["energy_kwh"], rel=0.01)


@pytest.mark.parametrize("tilt_deg", [15, 20, 35])
def test_a_block_model_takes_the_faces_that_the_surface_shows(tilt_deg):
    write_surface([pitched(16, 10, tilt_deg)])
    row = measured(block(-8, 8, -5, 5, 7))
    assert row["roof_source"] == "surface" and row["energy_kwh"] == approx(measured()["energy_kwh"], rel=1e-6)


@pytest.mark.parametrize("ends_in_nodata", [False, True])
def test_a_roof_across_the_edge_of_the_survey_is_not_measured_in_part(ends_in_nodata):
    tops = heights([GABLE])
    tops[:, 124:] = np.nan  # East of x = 2.
    write_raster("surface.tif", tops if ends_in_nodata else tops[:, :124], AFFINE, CRS)
    row = measured()
    (plain,) = table("estimate", "in.gpkg", "--atlas", "atlas")
    assert row["roof_source"] == "assumed" and row["capacity_kwp"] == plain["capacity_kwp"]


@pytest.mark.parametrize(("slope", "hedge_m"), [(0.25, 0), (0.1, 2)])
def test_a_levelled_plot_on_a_slope_is_not_a_roof_but_a_building_on_it_is(slope, hedge_m):
    def plot(height_m):
        def height(x, y):
            hedge = np.where((abs(x) < 9) & (y > 5.5) & (y < 7), hedge_m, 0)
            return np.where((abs(x) < 8) & (abs(y) < 5), GROUND_M + height_m, GROUND_M + slope * y + hedge)

        return height

    write_heights(plot(0))
    assert measured()["roof_source"] == "assumed"
    write_heights(plot(3))
    assert measured()["roof_source"] == "surface"


def test_a_low_building_among_taller_ones_keeps_its_shade():
    write_heights(lambda x, y: np.where((abs(x) < 8) & (abs(y) < 5), GROUND_M + 4, flat(34, 28, GROUND_M + 12)(x, y)))
    row = measured()
    assert row["roof_source"] == "surface" and row["shade_loss"] > 0.3


def test_a_gap_along_a_canal_is_not_the_edge_of_the_survey():
    write_heights(lambda x, y: np.where((y < -3) & (y > -25), np.nan, flat(16, 10)(x, y)))
    assert measured()["roof_source"] == "surface"


def test_rows_of_racks_follow_the_slope_of_their_roof():
    """The winter sun is 22 degrees high. Racks at 37 degrees cast shadows that end further down a north slope."""

    def estimate(rise_to_south):
        write_heights(lambda x, y: np.where((abs(x) < 15) & (abs(y) < 40), 215 - rise_to_south * y, GROUND_M))
        return measured(box(-15, 15, -40, 40), *sets(roof__module_orientation="landscape"))

    level = estimate(0)
    for rise in (-0.15, 0.15):
        sloping = estimate(rise)
        # The pitch of the rows is (height + depth x sun) / (sun - rise), where sun is the tangent of its height.
        sun = np.tan(np.radians(22))
        assert sloping["capacity_kwp"] / level["capacity_kwp"] == approx((sun - rise) / sun, rel=0.06)
        assert sloping["yield_kwh_kwp"] == approx(level["yield_kwh_kwp"], rel=0.005)


def test_terrain_is_seen_from_the_measured_height():
    write_surface([flat(16, 10, EAVES_M + 94)])
    middles = np.arange(-2475, 2500, 50)
    hills = np.where(np.hypot(*np.meshgrid(middles, middles)) > 300, 90, 0)
    write_raster("dem.tif", hills, (-2500, 50, 0, 2500, 0, -50), CRS)
    options = ["--terrain", "dem.tif", *sets(energy__method="given", energy__yield_kwh_kwp=1000)]
    assert measured(HOUSE, *options)["terrain_loss"] == 0
    write_surface([flat(16, 10)])
    assert measured(HOUSE, *options)["terrain_loss"] > 0.02


def test_info_describes_a_folder_or_a_pattern_of_tiles():
    for number in range(2):
        write_raster(f"tiles/{number}.tif", np.zeros((10, 10)), (5 * number, 0.5, 0, 0, 0, -0.5), CRS)
    for path in ("tiles", "tiles/*.tif"):
        described = run("info", path).stdout
        assert "2 tiles, with cells of 0.5 m" in described and "x 0 to 10" in described
