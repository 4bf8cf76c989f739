#!/usr/bin/python3
"""Open roofyield's outputs for the synthetic town in QGIS, check them, and save a picture of each.

Fails if a layer is invalid, its style is not applied or its picture is blank. Needs python3-qgis, and no display.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayerTree,
    QgsLayerTreeModel,
    QgsLegendRenderer,
    QgsLegendSettings,
    QgsMapLayer,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
    QgsVectorTileLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, QImage, QPainter

ROOT = Path(__file__).resolve().parent.parent
SAMPLE = ROOT / "rasters"
BLOCK = "80.1035,8.103,80.1045,8.104"  # A few roofs, since shade is slow to compute.
WIDTH, HEIGHT, LEGEND_WIDTH, DPI = 900, 700, 260, 96
MERCATOR_WIDTH_M = 40_075_016.686
TILE_PIXELS = 512  # As QGIS draws them.
CELLS_ZOOM, ROOFS_ZOOM = 14, 16  # The tiles end at 15, and QGIS enlarges those.


def make_outputs(binary: Path, folder: Path) -> None:
    estimate = [str(binary), "estimate", str(SAMPLE / "town.geojson"), "--atlas", str(SAMPLE), "--style", "--quiet"]
    surface = ["--surface", str(SAMPLE / "town_surface.tif"), "--bbox", BLOCK]
    details = ["--irradiation", "irradiation.tif", "--faces", "faces.gpkg", "--modules", "modules.gpkg"]
    for arguments in (["roofs.gpkg"], ["map.tif"], ["tiles.mbtiles"], ["measured.gpkg", *surface, *details]):
        subprocess.run([*estimate, *arguments], cwd=folder, check=True)


def open_layer(path: Path) -> QgsMapLayer:
    """QGIS itself finds the style beside a table or a raster."""
    if path.suffix == ".tif":
        return QgsRasterLayer(str(path), path.name)
    if path.suffix == ".gpkg":
        return QgsVectorLayer(str(path), path.name)
    layer = QgsVectorTileLayer(f"type=mbtiles&url={path}", path.name)
    # It looks for none beside vector tiles, so a user chooses Load Style.
    layer.loadNamedStyle(str(path.with_suffix(".qml")))
    return layer


def style_colours(style: Path) -> set[str]:
    """The colours of the classes in a .qml file, as #rrggbb."""
    root = ElementTree.parse(style).getroot()
    colours = {item.attrib["color"] for item in root.iter("item")}
    for option in root.iterfind(".//Option[@name='color']"):
        colours.add(QColor(*map(int, option.attrib["value"].split(","))).name())
    return colours


def extent_of(layer: QgsMapLayer, crs: QgsCoordinateReferenceSystem) -> QgsRectangle:
    extent = QgsCoordinateTransform(layer.crs(), crs, QgsProject.instance()).transformBoundingBox(layer.extent())
    extent.scale(1.05)
    return extent


def render(layer: QgsMapLayer, zoom: int | None) -> QImage:
    """The whole layer in Web Mercator, or its middle at a zoom of the tiles."""
    crs = QgsCoordinateReferenceSystem("EPSG:3857")
    extent = extent_of(layer, crs)
    if zoom is not None:
        pixel_m = MERCATOR_WIDTH_M / TILE_PIXELS / 2**zoom
        extent = QgsRectangle.fromCenterAndSize(extent.center(), WIDTH * pixel_m, HEIGHT * pixel_m)
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(crs)
    settings.setOutputSize(QSize(WIDTH, HEIGHT))
    settings.setOutputDpi(DPI)
    settings.setExtent(extent)
    settings.setBackgroundColor(QColor("white"))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def with_legend(image: QImage, layer: QgsMapLayer) -> QImage:
    picture = QImage(WIDTH + LEGEND_WIDTH, HEIGHT, QImage.Format_RGB32)
    picture.fill(QColor("white"))
    tree = QgsLayerTree()
    tree.addLayer(layer)
    model = QgsLayerTreeModel(tree)
    painter = QPainter(picture)
    painter.drawImage(LEGEND_WIDTH, 0, image)
    context = QgsRenderContext.fromQPainter(painter)
    painter.scale(context.scaleFactor(), context.scaleFactor())  # A legend is drawn in millimetres.
    QgsLegendRenderer(model, QgsLegendSettings()).drawLegend(context)
    painter.end()
    return picture


def colours_in(image: QImage) -> set[str]:
    pixels = memoryview(image.constBits().asstring(image.sizeInBytes())).cast("I")
    return {f"#{pixel & 0xFFFFFF:06x}" for pixel in set(pixels)}


def check(path: Path, picture: Path, is_styled: bool, zoom: int | None) -> str | None:
    """Saves the layer's picture, and returns its fault if it has one."""
    layer = open_layer(path)
    if not layer.isValid():
        return "the layer is invalid"
    if not layer.crs().isValid():
        return "the layer has no CRS"
    image = render(layer, zoom)
    if not with_legend(image, layer).save(str(picture)):
        return f"cannot write {picture}"
    drawn = colours_in(image)
    if len(drawn) == 1:
        return "the picture is blank"
    if not is_styled:
        return None
    style = path.with_suffix(".qml")
    if not style.exists():
        return f"{style.name} was not written"
    if not style_colours(style) & drawn:
        return f"the style is not applied: the picture has none of the colours of {style.name}"
    return None


def check_all(outputs: Path, pictures: Path) -> bool:
    views = [  # The picture, its file, whether --style covers that file, and the zoom of tiles.
        ("roofs", "roofs.gpkg", True, None),
        ("map", "map.tif", True, None),
        ("tile_cells", "tiles.mbtiles", True, CELLS_ZOOM),
        ("tile_roofs", "tiles.mbtiles", True, ROOFS_ZOOM),
        ("measured", "measured.gpkg", True, None),
        ("irradiation", "irradiation.tif", False, None),
        ("faces", "faces.gpkg", False, None),
        ("modules", "modules.gpkg", False, None),
    ]
    passed = True
    for name, file, is_styled, zoom in views:
        fault = check(outputs / file, pictures / f"{name}.png", is_styled, zoom)
        print(f"{name}: {fault or 'ok'}")
        if fault:
            passed = False
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", type=Path, help="the folder for the PNG files")
    parser.add_argument("--binary", type=Path, default=ROOT / "build" / "roofyield", help="default: build/roofyield")
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} does not exist; run tools/build.sh, or give --binary")
    arguments.pictures.mkdir(parents=True, exist_ok=True)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        outputs = Path(folder)
        make_outputs(arguments.binary.resolve(), outputs)
        application = QgsApplication([], False, str(outputs / "profile"))
        application.initQgis()
        passed = check_all(outputs, arguments.pictures)
        application.exitQgis()
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
