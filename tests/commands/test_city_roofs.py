"""Faces and shade from city models."""

import json

import numpy as np
import pytest
from osgeo import gdal, ogr
from pytest import approx
from support import box, column, features, run, sets, table, write_atlas, write_shapes
from surfaces import CRS, EAVES_M, block, flat, write_surface

YIELD = sets(energy__yield_kwh_kwp=1000)


def normal(tilt_deg, azimuth_deg):
    tilt, azimuth = np.radians([tilt_deg, azimuth_deg])
    return np.array([np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt)])


def stated_planes(objects, tilt_key, azimuth_key):
    surfaces = (
        surface
        for item in objects.values()
        for geometry in item.get("geometry", [])
        for surface in geometry.get("semantics", {}).get("surfaces", [])
    )
    return [(face[tilt_key], face[azimuth_key]) for face in surfaces if face.get(azimuth_key) is not None]


@pytest.mark.parametrize(
    ("name", "keys"),
    [("9-444-728_sm.city.jsonl", ("b3_hellingshoek", "b3_azimut")), ("DH_01_subs.city.json", ("Slope", "Direction"))],
)
def test_faces_have_the_angles_that_the_file_states(data, name, keys):
    """The files count azimuths from grid north, which differs from true north by (longitude - 5.39) x sin(latitude)."""
    path = data / "models" / name
    lines = path.read_text().splitlines() if name.endswith("l") else [path.read_text()]
    stated = [plane for line in lines for plane in stated_planes(json.loads(line)["CityObjects"], *keys)]
    if "Slope" in keys:  # The Hague's is from the vertical.
        stated = [(90 - slope_deg, azimuth_deg) for slope_deg, azimuth_deg in stated]
    table("estimate", path, *YIELD, "--input-crs", "EPSG:7415", "--faces", "faces.gpkg")
    faces = [face for face in features("faces.gpkg") if face["tilt_deg"] > 10 and face["area_m2"] > 5]
    assert len(faces) > 5
    normals = np.array([normal(*plane) for plane in stated])
    errors_deg = []
    for face in faces:
        middle = ogr.CreateGeometryFromWkt(face["wkt"]).Centroid()
        from_grid_deg = face["azimuth_deg"] - (middle.GetX() - 5.3876) * np.sin(np.radians(middle.GetY()))
        errors_deg.append(np.degrees(np.arccos(min((normals @ normal(face["tilt_deg"], from_grid_deg)).max(), 1))))
    assert max(errors_deg) < 0.1


def test_a_model_shades_itself_as_its_surface_would():
    write_atlas("atlas", 8, 45, GHI=1400, DNI=1450, DIF=570, PVOUT=1380, OPTA=37)
    write_shapes([block(-10, 10, -6, 6, 6), block(-20, 20, -26, -16, 20)], CRS)
    options = ["--atlas", "atlas", *sets(roof__min_yield_share=0, roof__obstacle_share=0)]
    low, high = table("estimate", "in.gpkg", *options)
    assert low["roof_source"] == "model" and low["shade_loss"] > 0.1 and high["shade_loss"] == 0
    assert table("estimate", "in.gpkg", *options, "--shard", "0/2") == [low]

    # The surface is on another datum, 200 m higher.
    write_surface([flat(20, 12), flat(40, 10, EAVES_M + 14, at=(0, -21))])
    with_surface, _ = table("estimate", "in.gpkg", *options, "--surface", "surface.tif")
    assert with_surface["roof_source"] == "model" and with_surface["roof_fit"] == 1
    assert with_surface["shade_loss"] == approx(low["shade_loss"], abs=0.015)


def test_lidar_and_model_agree_on_delft(data):
    surface = data / "surface/delft/ahn3_dsm_50cm.tif"
    options = ["--surface", surface, "--weather", data / "weather/NLD_Amsterdam062400_IWEC.epw"]
    run(
        "estimate", data / "models/delft_3dbag.city.json", "model.gpkg", *options, "--bbox", "85047,446672,85492,447101"
    )
    gdal.VectorTranslate(
        "footprints.gpkg", "model.gpkg", selectFields=["id"], where="roof_fit IS NOT NULL AND roof_source = 'model'"
    )
    lidar = table("estimate", "footprints.gpkg", *options)
    model = [row for row in features("model.gpkg") if row["roof_fit"] is not None and row["roof_source"] == "model"]
    assert len(lidar) == len(model)
    # The comparison has every modelled roof that lies wholly on the surface.
    extent = ogr.CreateGeometryFromWkt(box(85046.5, 85492, 446671.5, 447101))
    whole = [row for row in features("model.gpkg") if extent.Contains(ogr.CreateGeometryFromWkt(row["wkt"]))]
    assert whole and all(row in model for row in whole if row["roof_source"] != "assumed")
    assert column(lidar, "energy_kwh").sum() == approx(column(model, "energy_kwh").sum(), rel=0.1)
