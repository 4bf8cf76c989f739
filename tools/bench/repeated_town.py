"""A large surface workload, made by laying copies of a small real town side by side."""

import math
import random
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

Shift = tuple[float, float]


@dataclass(frozen=True)
class Town:
    surface: Path  # A folder of GeoTIFF tiles.
    roofs: Path  # In the CRS of the tiles.

    @property
    def tiles(self) -> list[Path]:
        return sorted(self.surface.glob("*.tif"))

    @property
    def count(self) -> int:
        source = ogr.Open(str(self.roofs))
        return int(source.GetLayer().GetFeatureCount())


def shifts(town: Town, copies: int) -> list[Shift]:
    """Where each copy goes, in rows from north to south. The copies touch, so they make one grid."""
    whole = gdal.BuildVRT("", [str(tile) for tile in town.tiles])
    _, cell_width, _, _, _, cell_height = whole.GetGeoTransform()
    width, height = round(whole.RasterXSize * cell_width, 3), round(whole.RasterYSize * cell_height, 3)
    across = math.ceil(math.sqrt(copies))
    return [(copy % across * width, copy // across * height) for copy in range(copies)]


def copy_tiles(town: Town, places: list[Shift], folder: Path) -> None:
    """Each copy is a file of its own, with the original's compression, so no cache can tell that they are alike."""
    folder.mkdir(parents=True, exist_ok=True)
    for number, (east, north) in enumerate(places):
        for tile in town.tiles:
            path = shutil.copyfile(tile, folder / f"{number:03}_{tile.name}")
            raster = gdal.Open(str(path), gdal.GA_Update)
            affine = list(raster.GetGeoTransform())
            affine[0] += east
            affine[3] += north
            # GDAL 3.6 drops these tiles' CRS when only their place is set.
            raster.SetProjection(raster.GetProjection())
            raster.SetGeoTransform(affine)
            raster.FlushCache()


def move(shape: Any, shift: Shift) -> None:
    for part in shape:
        move(part, shift)
    for i in range(shape.GetPointCount()):
        shape.SetPoint_2D(i, shape.GetX(i) + shift[0], shape.GetY(i) + shift[1])


def copy_roofs(town: Town, places: list[Shift], path: Path, shuffle: bool) -> None:
    """The column `id` names the same house in either order."""
    source = ogr.Open(str(town.roofs))
    shapes = [feature.GetGeometryRef().Clone() for feature in source.GetLayer()]
    numbers = list(range(len(places) * len(shapes)))
    if shuffle:
        random.Random(1).shuffle(numbers)

    target = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = target.CreateLayer("roofs", source.GetLayer().GetSpatialRef(), ogr.wkbUnknown, ["SPATIAL_INDEX=NO"])
    layer.CreateField(ogr.FieldDefn("id", ogr.OFTInteger))
    layer.StartTransaction()
    for number in numbers:
        copy, house = divmod(number, len(shapes))
        shape = shapes[house].Clone()
        move(shape, places[copy])
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetField(0, number)
        feature.SetGeometryDirectly(shape)
        layer.CreateFeature(feature)
    layer.CommitTransaction()


def repeated(town: Town, copies: int, folder: Path, shuffle: bool = False) -> Town:
    """Makes what `folder` does not hold yet."""
    folder = folder / f"copies_{copies}"
    made = Town(folder / "surface", folder / ("shuffled.gpkg" if shuffle else "roofs.gpkg"))
    places = shifts(town, copies)
    # Each is named when it is whole, so an interrupted run leaves nothing that a later one would trust.
    if not made.surface.exists():
        copy_tiles(town, places, folder / "unfinished")
        (folder / "unfinished").rename(made.surface)
    if not made.roofs.exists():
        unfinished = folder / "unfinished.gpkg"
        unfinished.unlink(missing_ok=True)
        copy_roofs(town, places, unfinished, shuffle)
        unfinished.rename(made.roofs)
    return made
