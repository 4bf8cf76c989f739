"""The shade on Delft's roofs beside that of GRASS r.sun.

Each program maps the irradiation with and without shade, and only the share lost is compared. r.sun has a clear sky and
shades the beam alone. So the like-for-like case gives roofyield a year of that same beam and nothing else. The other
case sets r.sun's global irradiation beside roofyield's with real weather, as each would be used.
"""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pvlib
import rasterio
import rasterio.features
import rasterio.warp

from ..bench import grass
from .product import Product, settings

# Evenly spaced from the winter solstice to the summer one. The sun takes the same paths in the other half of the year.
DAYS = (20, 81, 142)
STEP_H = 1
LINKE_TURBIDITY = 3
LATITUDE, LONGITUDE = 52.007, 4.372


def read_on(grid: Any, path: Path) -> Any:
    """A raster's values on the cells of the open raster `grid`, with NaN where it has none."""
    values = np.full(grid.shape, np.nan)
    with rasterio.open(path) as raster:
        place = {"dst_transform": grid.transform, "dst_crs": raster.crs, "dst_nodata": np.nan}
        rasterio.warp.reproject(rasterio.band(raster, 1), values, **place)
    return values


def write_without_gaps(lidar: Any, path: Path) -> Path:
    """r.sun ends a ray at the first gap, such as a canal. As low ground, a gap lets rays pass and casts no shade."""
    heights = lidar.read(1, masked=True)
    with rasterio.open(path, "w", **lidar.profile) as raster:
        raster.write(heights.filled(heights.min()), 1)
    return path


def rsun_maps(lidar: Any, folder: Path) -> dict[tuple[str, bool], Any]:
    """The sums over DAYS, by output and by whether shade counts."""
    location = grass.Grass(folder / "grass", write_without_gaps(lidar, folder / "filled.tif"))
    maps = {(output, shaded): np.zeros(lidar.shape) for output in ("beam", "global") for shaded in (False, True)}
    options = ["beam_rad=beam", "glob_rad=global", f"step={STEP_H}", f"linke_value={LINKE_TURBIDITY}"]
    for day in DAYS:
        for shaded in (False, True):
            grass.run(location.sun_command(day, *options, *([] if shaded else ["-p"])))
            for output in ("beam", "global"):
                maps[output, shaded] += read_on(lidar, location.export(output, folder / "rsun.tif"))
    return maps


def write_beam_year(path: Path) -> Path:
    """A SAM weather file of clear-sky beam, by the European Solar Radiation Atlas's model, which r.sun uses."""
    times = pd.date_range("2019-01-01 00:30", periods=8760, freq="h", tz="UTC")
    zenith = pvlib.solarposition.get_solarposition(times, LATITUDE, LONGITUDE).apparent_zenith
    mass = pvlib.atmosphere.get_relative_airmass(zenith)
    polynomial = np.polyval([-0.00013, 0.0065, -0.1202, 1.7513, 6.6296], mass)
    rayleigh = 1 / np.where(mass <= 20, polynomial, 10.4 + 0.718 * mass)
    dni = (pvlib.irradiance.get_extra_radiation(times) * np.exp(-0.8662 * LINKE_TURBIDITY * mass * rayleigh)).fillna(0)
    stamps = {"Year": times.year, "Month": times.month, "Day": times.day, "Hour": times.hour, "Minute": times.minute}
    weather = {
        "GHI": dni * np.cos(np.radians(zenith)).clip(0),
        "DNI": dni,
        "DHI": 0,
        "Temperature": 10,
        "Wind Speed": 2,
    }
    head = f"Source,Latitude,Longitude,Time Zone,Elevation\nSynthetic,{LATITUDE},{LONGITUDE},0,0\n"
    path.write_text(head + pd.DataFrame(stamps | weather).to_csv(index=False, float_format="%.1f"))
    return path


def our_maps(product: Product, lidar: Any, roofs: Path, *options: object) -> tuple[Any, Any]:
    """Without shade, and with it."""
    maps = []
    for shade in ("no", "yes"):
        command = [product.program, "estimate", roofs, "out.csv", "--overwrite", "-q", "--surface", lidar.name]
        outputs = ["--irradiation", "ours.tif", *settings({"roof.measured_shade": shade})]
        subprocess.run(list(map(str, [*command, *outputs, *options])), cwd=product.folder, check=True)
        maps.append(read_on(lidar, product.folder / "ours.tif"))
    return maps[0], maps[1]


def building_numbers(lidar: Any, roofs: Path) -> Any:
    """For each cell, counted from 1. It is 0 outside every footprint."""
    features = json.loads(roofs.read_text())["features"]
    shapes = [(feature["geometry"], number) for number, feature in enumerate(features, 1)]
    return rasterio.features.rasterize(shapes, lidar.shape, transform=lidar.transform)


def neighbourhoods(lidar: Any) -> Any:
    """The 3 x 3 heights round each cell, from which r.sun's slope comes."""
    heights = np.pad(lidar.read(1, masked=True).filled(np.nan), 1, constant_values=np.nan)
    return np.lib.stride_tricks.sliding_window_view(heights, (3, 3))


def compare(label: str, buildings: Any, cells: Any, ours: tuple[Any, Any], theirs: tuple[Any, Any]) -> None:
    """Each pair of maps is without and with shade. A loss is that of the sum over `cells`, in %."""
    maps = {"our_open": ours[0], "our_shaded": ours[1], "their_open": theirs[0], "their_shaded": theirs[1]}
    table = pd.DataFrame({name: values[cells] for name, values in maps.items()}, index=buildings[cells]).dropna()
    sums, total = table.groupby(level=0).sum(), table.sum()
    our_loss, their_loss = 100 * (1 - sums.our_shaded / sums.our_open), 100 * (1 - sums.their_shaded / sums.their_open)
    rms = np.sqrt(np.mean((our_loss - their_loss) ** 2))
    print(
        f"  {label:34}{len(table):8,}{len(sums):6}"
        f"{100 * (1 - total.our_shaded / total.our_open):7.1f}{100 * (1 - total.their_shaded / total.their_open):7.1f}"
        f"{our_loss.mean():7.1f}{their_loss.mean():7.1f}{our_loss.corr(their_loss):13.3f}{rms:6.1f}"
    )


def shade_beside_rsun(product: Product, data: Path) -> None:
    if not grass.has_grass():
        raise SystemExit("the check of shade needs the command grass, of Debian's grass-core")
    roofs = data.parent / "reference/roofs/delft_campus_footprints.geojson"
    schiphol = data / "weather/NLD_NH_Amsterdam-Schipol.AP.062400_TMYx.2011-2025.epw"
    beam_year = write_beam_year(product.folder / "beam.csv")
    with rasterio.open(data / "surface/delft/ahn3_dsm_50cm.tif") as lidar:
        ours = {
            "beam": our_maps(product, lidar, roofs, "--weather", beam_year, *settings({"system.albedo": 0})),
            "global": our_maps(product, lidar, roofs, "--weather", schiphol),
        }
        theirs = rsun_maps(lidar, product.folder)
        buildings = building_numbers(lidar, roofs)
        spans_m = np.ptp(neighbourhoods(lidar), axis=(2, 3))

    # Beside a gap r.sun's slope means nothing. Beside a wall it is the wall's, while roofyield's is the face's.
    on_roofs = (buildings > 0) & ~np.isnan(spans_m)
    selections = {"every roof cell": on_roofs, "no step over 1.5 m beside": on_roofs & (spans_m <= 1.5)}
    print(f"\nIrradiation lost to shade in %, beside r.sun on {len(DAYS)} days in steps of {STEP_H} h")
    print(f"  {'':48}{'of all cells':>14}{'mean roof':>14}{'by roof':>19}")
    print(f"  {'':34}{'cells':>8}{'roofs':>6}{'   ours  r.sun' * 2}{'correlation':>13}{'RMS':>6}")
    for output, maps in ours.items():
        for name, cells in selections.items():
            compare(f"{output}, {name}", buildings, cells, maps, (theirs[output, False], theirs[output, True]))
    print("  Only the beam is like for like. r.sun's global is of a clear sky, and it does not shade the diffuse part.")
