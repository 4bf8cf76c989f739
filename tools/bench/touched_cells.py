"""All-touched means by exact geometry, to judge rasterisers by.

A rasteriser walks along edges with tolerances, which differ between releases of GDAL. GEOS's predicates have none.
"""

import math
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, ogr

from .measure import Numbers

# Rounding moves a corner by far less than this when it is placed on the grid. On the atlas it is 0.3 micrometres.
ROUNDING_CELLS = 1e-9


def cell_outline(affine: tuple[float, ...], column: int, row: int, margin_cells: float) -> Any:
    near, far = -margin_cells, 1 + margin_cells
    ring = ogr.Geometry(ogr.wkbLinearRing)
    for across, down in ((near, near), (far, near), (far, far), (near, far), (near, near)):
        ring.AddPoint_2D(*gdal.ApplyGeoTransform(affine, column + across, row + down))
    outline = ogr.Geometry(ogr.wkbPolygon)
    outline.AddGeometry(ring)
    return outline


def nearby_cells(roof: Any, raster: Any) -> list[tuple[int, int]]:
    """The columns and rows of the cells that the roof's bounding box reaches, on a north-up grid."""
    west, east, south, north = roof.GetEnvelope()
    to_cells = gdal.InvGeoTransform(raster.GetGeoTransform())
    left, top = gdal.ApplyGeoTransform(to_cells, west, north)
    right, bottom = gdal.ApplyGeoTransform(to_cells, east, south)

    def span(low: float, high: float, size: int) -> range:
        return range(max(0, math.floor(low - ROUNDING_CELLS)), min(size, math.floor(high + ROUNDING_CELLS) + 1))

    columns, rows = span(left, right, raster.RasterXSize), span(top, bottom, raster.RasterYSize)
    return [(column, row) for row in rows for column in columns]


def possible_means(roof: Any, raster: Any, values: Numbers) -> list[float]:
    """A cell that the roof enters must count, and one that it misses must not.

    A cell that it meets only along the border may count or not, so such a roof has more than one right answer.
    """
    affine = raster.GetGeoTransform()
    entered, bordering = [], []
    for column, row in nearby_cells(roof, raster):
        if np.isnan(values[row, column]):
            continue
        if roof.Intersects(cell_outline(affine, column, row, -ROUNDING_CELLS)):
            entered.append(values[row, column])
        elif roof.Intersects(cell_outline(affine, column, row, ROUNDING_CELLS)):
            bordering.append(values[row, column])
    choices = [entered]
    for value in bordering:
        choices += [[*choice, value] for choice in choices]
    return [float(np.mean(choice)) if choice else math.nan for choice in choices]


def right_answers(roofs: Path, raster_path: Path) -> list[list[float]]:
    """For each roof, its right all-touched means. The roofs must be in the raster's CRS."""
    raster = gdal.Open(str(raster_path))
    band = raster.GetRasterBand(1)
    values = np.where(band.GetMaskBand().ReadAsArray(), band.ReadAsArray().astype(float), np.nan)
    source = ogr.Open(str(roofs))
    answers = []
    for feature in source.GetLayer():
        roof = feature.GetGeometryRef()
        answers.append(possible_means(roof.MakeValid(), raster, values) if roof else [math.nan])
    return answers


def nearest_answers(means: Numbers, answers: list[list[float]]) -> Numbers:
    """For each roof, the right answer that is closest to the given mean."""
    nearest = []
    for mean, choices in zip(means, answers, strict=True):
        # Only the first choice can be missing, and a missing mean is as far from one choice as from another.
        distances = np.nan_to_num(np.abs(np.array(choices) - mean), nan=np.inf)
        nearest.append(choices[int(np.argmin(distances))])
    return np.array(nearest)
