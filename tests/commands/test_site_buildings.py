"""site and serve on a building: the same study as estimate's."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from servers import call, serving
from support import ROOT, box, fails, ring, run, sets, strict_json, table, write_atlas, write_raster, write_shapes
from surfaces import CRS, block, corners, pitched, tree, write_surface
from test_site_examples import PVCALC

LAYERS = {"GHI": 1400, "DNI": 1450, "DIF": 570, "PVOUT": 1380, "OPTA": 37}
HOUSE = f"POLYGON({ring(corners(14, 9, 150))})"
HOME = sets(load__shape="residential-evening", load__yearly_kwh=4000)
PRICES = {"capex_per_kwp": 1000, "price_buy": 0.2}
SAME_PRICES = ["--preset", "server", *sets(finance__capex_per_kwp=1000, tariff__price_per_kwh=0.2)]


@pytest.fixture
def sources():
    """A gabled house beside a tree, in a valley."""
    write_shapes([HOUSE], CRS)
    write_surface([pitched(14, 9, 35, 150), tree((-3, -11), 4, 216)])
    x, y = np.meshgrid(*[np.arange(-4950, 5000, 100)] * 2)
    write_raster("dem.tif", np.clip(np.hypot(x, y) - 2000, 0, 1000), (-5000, 100, 0, 5000, 0, -100), CRS)
    write_atlas("atlas", 8, 45, **LAYERS)
    return ["--atlas", "atlas", "--surface", "surface.tif", "--terrain", "dem.tif"]


def site(*options):
    return strict_json(run("site", "--json", *options).stdout)


def figures(answer):
    return answer["system"]["capacity_kwp"], answer["kpis"]["annual_kwh"], answer["finance"]["npv"]


def figures_of_row(row):
    return approx((row["capacity_kwp"], row["energy_kwh"], row["npv"]), rel=1e-9)


def outline():
    run("estimate", "in.gpkg", "house.geojson", "--atlas", "atlas")
    return json.loads(Path("house.geojson").read_text())["features"][0]["geometry"]


@pytest.mark.parametrize(("command", "options"), [("estimate", []), ("size", ["--size"])])
def test_a_measured_roof_equals_the_batch_command(sources, command, options):
    [row] = table(command, "in.gpkg", *sources, *HOME)
    answer = site("--footprint", "in.gpkg", *sources, *HOME, *options)
    roof = answer["roof"]
    assert figures(answer) == figures_of_row(row) and row["shade_loss"] > 0
    assert (roof["roof_source"], roof["shade_loss"]) == ("surface", approx(row["shade_loss"]))
    assert answer["terrain_loss"] == approx(row["terrain_loss"])
    assert sorted(face["azimuth_deg"] for face in roof["faces"]) == approx([150, 330], abs=1)
    assert sum(face["energy_kwh"] for face in roof["faces"]) == approx(row["energy_kwh"])
    assert "modules on a face of tilt 35, azimuth 150" in run("site", "--footprint", "in.gpkg", *sources).stdout


def test_terrain_needs_no_footprint_but_a_surface_does(sources):
    options = ["--atlas", "atlas", "--terrain", "dem.tif", *sets(system__capacity_kwp=5)]
    [row] = table("estimate", write_shapes(["POINT(8 45)"], "EPSG:4326", "point.gpkg"), *options)
    assert figures(site("--lat", 45, "--lon", 8, *options)) == figures_of_row(row)
    assert "--footprint" in fails(2, "site", "--lat", 45, "--lon", 8, *sources)
    assert "location" in fails(2, "site", "--terrain", "dem.tif", *sets(energy__yield_kwh_kwp=1300))
    assert "no polygon" in fails(1, "site", "--footprint", "point.gpkg", *options)


@pytest.mark.parametrize(
    ("shapes", "options"),
    [
        ([box(-8, 8, -5, 5), box(-8, 8, -20, -8)], sets(roof__shade="neighbours", roof__height_m="@tall")),
        ([block(-8, 8, -5, 5, 5), block(-8, 8, -20, -8, 12)], []),
    ],
)
def test_the_place_chooses_a_building_and_the_others_shade_it(shapes, options):
    write_shapes(shapes, CRS, tall=[5, 12])
    write_atlas("atlas", 8, 45, **LAYERS)
    options = [*options, "--atlas", "atlas"]
    row = table("estimate", "in.gpkg", *options)[0]
    assert figures(site("--footprint", "in.gpkg", "--lat", 45, "--lon", 8, *options)) == figures_of_row(row)
    assert row["shade_loss"] > 0.01
    assert "2 buildings" in fails(2, "site", "--footprint", "in.gpkg", *options)
    assert "no building at" in fails(1, "site", "--footprint", "in.gpkg", "--lat", 45.001, "--lon", 8, *options)
    assert site("--footprint", "in.gpkg", "--where", "tall = 12", *options)["roof"]["area_m2"] == approx(192, rel=1e-4)


def test_an_empty_roof_buys_no_battery():
    write_shapes([box(-1, 1, -1, 1)], CRS)
    done = run("site", "--json", "--footprint", "in.gpkg", *HOME, *sets(energy__yield_kwh_kwp=1300, battery__kwh=10))
    answer = strict_json(done.stdout)
    assert (answer["system"]["battery_kwh"], answer["finance"]["capex"]) == (0, 0)
    assert answer["verdict"] == {"answer": "no", "reason": "The roof holds no modules."}
    assert "no room for the smallest system" in done.stderr


def test_pvgis_gives_a_building_its_typical_year_and_leaves_the_terrain_to_the_model(sources, replay, data):
    year = data / "pvgis/tmy_45_8_sarah3.json"
    replay.replies = [year.read_bytes()]
    answer = site("--footprint", "in.gpkg", "--source", "pvgis", *sources[2:], *replay.options)
    assert [(asked["path"].split("/")[-1], asked["usehorizon"]) for asked in replay.asked] == [("tmy", "0")]
    [row] = table("estimate", "in.gpkg", "--weather", year, *sources[2:])
    assert figures(answer) == figures_of_row(row) and "typical year" in answer["source_note"]


def test_the_server_studies_a_footprint_or_its_own_building(sources):
    drawn = outline()
    expected = figures(site("--footprint", "house.geojson", *sources, *SAME_PRICES))
    with serving("--footprint", "house.geojson", *sources) as base:

        def ask(**body):
            return call(base, "/api/simulate", body | {"economics": PRICES})

        assert figures(ask(footprint=drawn)[1]) == approx(expected)
        assert figures(ask(location={"lat": 45, "lon": 8})[1]) == approx(expected)
        roof = call(base, "/api/roof", {"polygonGeoJson": drawn})[1]
        assert (roof["roof_source"], roof["capacity_kwp"]) == ("surface", approx(expected[0]))

        # Modules are 1.722 x 1.134 x 0.2 = 0.39055 kWp, so five stay within 2 kWp. They are the least shaded.
        kwp, kwh, _ = figures(ask(location={"lat": 45, "lon": 8}, pv={"peakpower_kw": 2})[1])
        assert kwp == approx(5 * 0.3905496) and kwh / kwp > expected[1] / expected[0]

        assert figures(ask(location={"lat": 45, "lon": 8}, pv={"peakpower_kw": 1})[1])[0] == 0  # Under roof.min_kwp.
        body = {"footprint": drawn, "pv": {"peakpower_kw": 50}, "economics": {"capex": 50000, "price_buy": 0.2}}
        reply = call(base, "/api/simulate", body)[1]
        assert figures(reply) == approx(expected) and "not for the 50" in reply["insights"][0]["text"]

        beside = {"lat": 45.001, "lon": 8}
        status, reply = ask(location=beside)
        assert (status, reply["field"]) == (400, "location")
        reply = ask(location=beside, pv={"peakpower_kw": 2})[1]
        assert "roof" not in reply and "none of the server's buildings" in reply["insights"][0]["text"]


def test_the_server_takes_weather_files(data):
    weather = ["--weather", data / "weather/NLD_Amsterdam062400_IWEC.epw"]
    body = {"pv": {"peakpower_kw": 5}, "economics": PRICES}
    with serving(*weather) as base:
        reply = call(base, "/api/simulate", body)[1]
    assert reply["source"] == "weather"
    assert figures(reply) == approx(figures(site(*weather, *SAME_PRICES, *sets(system__capacity_kwp=5))))
    with serving(*weather, "--weather", data / "weather/723170TYA.CSV") as base:
        assert call(base, "/api/simulate", body)[1]["field"] == "location.lat"
        far = call(base, "/api/simulate", body | {"location": {"lat": 36, "lon": -80}})[1]
    assert far["kpis"]["annual_kwh"] > 1.3 * reply["kpis"]["annual_kwh"]
    assert "--weather FILE" in fails(2, "serve", "--source", "weather")


U_SHAPE = f"POLYGON({ring([(-15, -10), (15, -10), (15, 10), (8, 10), (8, -3), (-8, -3), (-8, 10), (-15, 10)])})"
RAISED = "MULTIPOLYGON Z(((-8 -5 5,8 -5 5,8 5 9,-8 5 9,-8 -5 5)))"


@pytest.mark.parametrize(
    ("shape", "options"), [(U_SHAPE, sets(roof__shade="neighbours", roof__height_m="@tall")), (RAISED, [])]
)
def test_a_drawn_footprint_is_the_building_that_it_covers(shape, options):
    write_shapes([shape], CRS, tall=[20])
    write_atlas("atlas", 8, 45, **LAYERS)
    options = [*options, "--footprint", "in.gpkg", "--atlas", "atlas"]
    with serving(*options) as base:
        reply = call(base, "/api/simulate", {"footprint": outline(), "economics": PRICES})[1]
    own = site(*options, *SAME_PRICES)
    assert figures(reply) == approx(figures(own), rel=1e-4)
    assert (reply["roof"]["shade_loss"], reply["roof"]["roof_source"]) == (0, own["roof"]["roof_source"])


def test_pvgis_keeps_the_shade_of_neighbours_without_a_layout(replay, data):
    replay.replies = [(data / "pvgis/tmy_45_8_sarah3.json").read_bytes()]
    write_shapes([box(-8, 8, -5, 5), box(-8, 8, -20, -8)], CRS, tall=[5, 20])
    options = sets(roof__shade="neighbours", roof__height_m="@tall", system__capacity_kwp=5)
    answer = site("--footprint", "in.gpkg", "--lat", 45, "--lon", 8, "--source", "pvgis", *options, *replay.options)
    assert answer["roof"]["shade_loss"] > 0.1


def test_pvgis_is_asked_for_the_best_plane_of_a_calibrated_roof(replay):
    replay.replies = [PVCALC]
    options = [
        "--settings",
        ROOT / "tests/released/0.2/calibration.json",
        *sets(roof__area_m2=150, system__tilt_deg=60),
    ]
    site("--lat", 45, "--lon", 8, "--source", "pvgis", *options, *replay.options)
    assert replay.asked[0]["optimalinclination"] == "1" and replay.asked[0].get("angle") != "60"
