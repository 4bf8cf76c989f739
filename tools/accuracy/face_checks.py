"""The faces found in Delft's lidar beside 3DBAG's."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
from rasterio.features import rasterize
from rasterio.warp import transform_geom

from .outside_checks import reference_roofs
from .places import Places


def face_in_each_cell(path: Path, crs: str, surface: Any) -> Any:
    """A row for each cell of the surface, with the attributes of the face at its centre, or NaN.

    `inner` marks the cells of faces of at least 10 m2 whose four neighbours are on the same face.
    """
    faces = json.loads(path.read_text())["features"]
    shapes = [(transform_geom(crs, "EPSG:28992", face["geometry"]), i) for i, face in enumerate(faces)]
    cells = rasterize(shapes, surface.shape, fill=-1, transform=surface.transform, dtype="int32")
    table = pd.DataFrame([face["properties"] for face in faces]).reindex(cells.ravel()).reset_index(drop=True)
    inner = np.bincount(cells.ravel() + 1)[cells + 1] * np.prod(surface.res) >= 10
    for axis in (0, 1):
        inner &= (np.roll(cells, 1, axis) == cells) & (np.roll(cells, -1, axis) == cells)
    return table.assign(inner=inner.ravel())


def normals(tilt_deg: Any, azimuth_deg: Any) -> Any:
    """A level face has no azimuth."""
    tilt, azimuth = np.radians(tilt_deg), np.radians(azimuth_deg.fillna(0))
    return np.column_stack([np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt)])


def delft_faces(places: Places) -> None:
    product, folder = places.product, reference_roofs(places.data)
    options = ("--weather", places.weather_file("Schiphol"), "--surface", places.delft_surface)
    footprints = folder / "delft_campus_footprints.geojson"
    product.call("estimate", footprints, "out.csv", *options, "--faces", "faces.geojson")
    with rasterio.open(next(places.delft_surface.glob("*.tif"))) as surface:
        theirs = face_in_each_cell(folder / "delft_campus_faces.geojson", "EPSG:28992", surface)
        ours = face_in_each_cell(product.folder / "faces.geojson", "EPSG:4326", surface)
    print("\nFaces from Delft's lidar against 3DBAG's, in %; irradiation by building: bias, mean and largest")
    print(f"  {'':12}{'buildings':>10}{'of roof':>10}{'within 5°':>10}{'irradiation':>21}")
    on_roof = theirs.tilt.notna()
    both = on_roof & ours.tilt_deg.notna()
    for name, cells in {"All cells": both, "Inner cells": both & theirs.inner}.items():
        found, reference = ours[cells], theirs[cells]
        cosines = (normals(found.tilt_deg, found.azimuth_deg) * normals(reference.tilt, reference.azimuth)).sum(axis=1)
        close = cosines > np.cos(np.radians(5))
        sums = pd.DataFrame({"ours": found.surface_kwh_m2, "theirs": reference.poa}).groupby(reference.building).sum()
        error = 100 * (sums.ours / sums.theirs - 1)
        print(
            f"  {name:12}{len(sums):10}{100 * cells.sum() / on_roof.sum():10.1f}{100 * close.mean():10.1f}"
            f"{error.mean():+7.1f}{error.abs().mean():7.1f}{error.abs().max():7.1f}"
        )
