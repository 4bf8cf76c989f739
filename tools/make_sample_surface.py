#!/usr/bin/python3
"""Write rasters/town_surface.tif, a synthetic surface model of the town that make_sample.py writes.

Every roof and tree is made up. A building's `height` is that of its ridge or its flat roof; chimneys and plant stand
on top. The same script always writes the same data. Needs python3-gdal and python3-numpy.
"""

import json
import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
from osgeo import gdal, osr

FOLDER = Path(__file__).resolve().parent.parent / "rasters"
NOTE = "Synthetic sample made by roofyield; not measured heights"
EPSG = 32644  # UTM zone 44 north.
CELL_M, MARGIN_M, GROUND_M = 0.5, 20, 20
HEIGHT_STEP_M = 0.02
LOWEST_EAVES_M = 2.4
TREES = 500

# Places are complex numbers: metres east, plus i times metres north.
Places = npt.NDArray[np.complex128]
Heights = npt.NDArray[np.float64]


@dataclass(frozen=True)
class Rectangle:
    centre: complex
    direction: complex  # Of the longer sides, with a length of 1.
    half_length_m: float
    half_width_m: float

    @staticmethod
    def at_corner(corner: complex, side: complex, other_side: complex) -> "Rectangle":
        short, long = sorted((side, other_side), key=abs)
        return Rectangle(corner + (side + other_side) / 2, long / abs(long), abs(long) / 2, abs(short) / 2)

    def insets_m(self, places: Places) -> tuple[Heights, Heights]:
        """How far inside the ends, and inside the longer sides. Negative is outside."""
        local = (places - self.centre) / self.direction
        return self.half_length_m - np.abs(local.real), self.half_width_m - np.abs(local.imag)


@dataclass(frozen=True)
class Building:
    use: str
    height_m: float
    wings: list[Rectangle]  # One, or the two of an L, which overlap at its corner.


class Surface:
    """Heights above the level ground."""

    def __init__(self, buildings: list[Building]) -> None:
        wings = [wing for building in buildings for wing in building.wings]
        centres = np.array([wing.centre for wing in wings])
        reaches = MARGIN_M + np.array([wing.half_length_m for wing in wings])
        self.west, self.north = math.floor(min(centres.real - reaches)), math.ceil(max(centres.imag + reaches))
        east = np.arange(self.west, max(centres.real + reaches), CELL_M) + CELL_M / 2
        north = np.arange(self.north, min(centres.imag - reaches), -CELL_M) - CELL_M / 2
        self.places: Places = east[None, :] + 1j * north[:, None]
        self.heights_m: Heights = np.zeros(self.places.shape)

    def window(self, centre: complex, reach_m: float) -> tuple[slice, slice]:
        row, column = int((self.north - centre.imag) / CELL_M), int((centre.real - self.west) / CELL_M)
        cells = math.ceil(reach_m / CELL_M) + 1
        return slice(max(row - cells, 0), row + cells), slice(max(column - cells, 0), column + cells)

    def add(self, centre: complex, reach_m: float, heights_at: Callable[[Places], Heights]) -> None:
        window = self.window(centre, reach_m)
        self.heights_m[window] = np.maximum(self.heights_m[window], heights_at(self.places[window]))

    def add_block(self, base: Rectangle, eaves_m: float, slope: float = 0, hipped: bool = False) -> None:
        """A block with a flat, gabled or hipped top."""

        def heights_at(places: Places) -> Heights:
            from_ends, from_sides = base.insets_m(places)
            from_edge = np.minimum(from_ends, from_sides)
            return np.where(from_edge >= 0, eaves_m + slope * (from_edge if hipped else from_sides), 0)

        self.add(base.centre, math.hypot(base.half_length_m, base.half_width_m), heights_at)

    def add_tree(self, trunk: complex, radius_m: float, top_m: float, rng: random.Random) -> None:
        def heights_at(places: Places) -> Heights:
            outwards = np.abs(places - trunk) / radius_m
            leaves_m = np.reshape([rng.uniform(-0.6, 0.6) for _ in range(places.size)], places.shape)
            crown_m = top_m * (1 - 0.4 * outwards**2) + leaves_m
            # Coarse steps keep the file small.
            return np.where(outwards < 1, np.round(crown_m / 0.4) * 0.4, 0)

        self.add(trunk, radius_m, heights_at)


def read_building(feature: dict[str, Any], to_metres: Any) -> Building:
    """A ring starts at the corner that both wings of an L share."""
    ring = [complex(x, y) for x, y, _ in to_metres.TransformPoints(feature["geometry"]["coordinates"][0][:-1])]
    first_side, last_side = ring[1] - ring[0], ring[-1] - ring[0]
    if len(ring) == 4:
        sides = [(first_side, last_side)]
    else:
        sides = [(first_side, ring[2] - ring[1]), (last_side, ring[-2] - ring[-1])]
    wings = [Rectangle.at_corner(ring[0], *pair) for pair in sides]
    return Building(feature["properties"]["building"], feature["properties"]["height"], wings)


def box_on(wing: Rectangle, half_length_m: float, half_width_m: float, rng: random.Random) -> Rectangle:
    """Somewhere on a wing, clear of its edges."""
    along = rng.uniform(-0.7, 0.7) * (wing.half_length_m - half_length_m)
    across = rng.uniform(-0.7, 0.7) * (wing.half_width_m - half_width_m)
    return Rectangle(wing.centre + complex(along, across) * wing.direction, wing.direction, half_length_m, half_width_m)


def add_flat_roof(surface: Surface, building: Building, rng: random.Random) -> None:
    for wing in building.wings:
        surface.add_block(wing, building.height_m)
        for _ in range(0 if building.use == "house" else rng.randint(1, 4)):
            plant = box_on(wing, rng.uniform(1, 2), rng.uniform(0.6, 1), rng)
            surface.add_block(plant, building.height_m + rng.uniform(1, 2.5))


def add_pitched_roof(surface: Surface, building: Building, tilt_deg: float, hipped: bool) -> None:
    """The wings share their eaves, and the widest one's ridge is at the building's height."""
    run_m = max(wing.half_width_m for wing in building.wings)
    eaves_m = max(building.height_m - run_m * math.tan(math.radians(tilt_deg)), LOWEST_EAVES_M)
    for wing in building.wings:
        surface.add_block(wing, eaves_m, (building.height_m - eaves_m) / run_m, hipped)


def add_building(surface: Surface, building: Building, rng: random.Random) -> None:
    flat_share = {"house": 0.15, "industrial": 0.5, "commercial": 1}[building.use]
    if rng.random() < flat_share:
        add_flat_roof(surface, building, rng)
    elif building.use == "industrial":
        add_pitched_roof(surface, building, 10, hipped=False)
    else:
        add_pitched_roof(surface, building, rng.uniform(20, 38), hipped=rng.random() < 0.4)
        if rng.random() < 0.3:
            surface.add_block(box_on(building.wings[0], 0.5, 0.4, rng), building.height_m + 0.6)


def add_trees(surface: Surface, buildings: list[Building], rng: random.Random) -> None:
    """Beside the houses. A trunk stands on open ground, and its crown may hang over a roof."""
    houses = [building for building in buildings if building.use == "house"]
    planted = 0
    while planted < TREES:
        bearing = rng.uniform(0, 2 * math.pi)
        trunk = rng.choice(houses).wings[0].centre + rng.uniform(8, 15) * complex(math.sin(bearing), math.cos(bearing))
        if not surface.heights_m[surface.window(trunk, 2)].any():
            radius_m = rng.uniform(2, 4.5)
            surface.add_tree(trunk, radius_m, radius_m * rng.uniform(2.5, 3.5), rng)
            planted += 1


def write_surface(surface: Surface, crs: Any) -> None:
    rows, columns = surface.heights_m.shape
    raster = gdal.GetDriverByName("MEM").Create("", columns, rows, 1, gdal.GDT_UInt16)
    raster.SetGeoTransform((surface.west, CELL_M, 0, surface.north, 0, -CELL_M))
    raster.SetSpatialRef(crs)
    raster.SetMetadataItem("TIFFTAG_IMAGEDESCRIPTION", NOTE)
    band = raster.GetRasterBand(1)
    band.SetScale(HEIGHT_STEP_M)
    band.SetUnitType("m")
    band.WriteArray(np.round((GROUND_M + surface.heights_m) / HEIGHT_STEP_M))
    options = ["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=2", "ZLEVEL=9"]
    gdal.GetDriverByName("GTiff").CreateCopy(str(FOLDER / "town_surface.tif"), raster, options=options)


def main() -> None:
    gdal.UseExceptions()
    lon_lat, crs = osr.SpatialReference(), osr.SpatialReference()
    lon_lat.SetFromUserInput("OGC:CRS84")
    crs.ImportFromEPSG(EPSG)
    to_metres = osr.CoordinateTransformation(lon_lat, crs)
    features = json.loads((FOLDER / "town.geojson").read_text())["features"]
    buildings = [read_building(feature, to_metres) for feature in features]

    rng = random.Random(1)
    surface = Surface(buildings)
    for building in buildings:
        add_building(surface, building, rng)
    add_trees(surface, buildings, rng)
    write_surface(surface, crs)


if __name__ == "__main__":
    main()
