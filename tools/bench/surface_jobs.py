"""Roofs and shade measured from real surface models."""

import csv
from pathlib import Path

import numpy as np
from osgeo import gdal

from .grass import Grass, has_grass
from .measure import Bench, Numbers
from .repeated_town import Town, repeated
from .timing import Contender, Cost, one_after_another, show
from .workload import Workload

THREADS = 2
MIDDLES_OF_MONTHS = (17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344)  # Days of the year.


def real_data(bench: Bench, workload: Workload) -> Path | None:
    data: Path | None = workload.options.data
    if not data:
        bench.skip("the jobs on surface models need --data")
    return data


def show_measured_share(bench: Bench, output: str) -> None:
    """A roof that falls back to its footprint costs less, so a speed means little without this share."""
    with (bench.folder / output).open(newline="") as file:
        measured = [row["roof_source"] == "surface" for row in csv.DictReader(file)]
    print(f"    {np.mean(measured):.1%} of the roofs were measured")


def energy_by_house(bench: Bench, output: str) -> Numbers:
    rows = bench.columns(output, ["id", "energy_kwh"])
    energy_kwh: Numbers = rows[np.argsort(rows[:, 0]), 1]
    return energy_kwh


def surface(bench: Bench, workload: Workload) -> None:
    """estimate to CSV with measured faces and shade, on Shotover's 1 m lidar repeated 10 and 100 times"""
    if not (data := real_data(bench, workload)):
        return
    shotover = Town(data / "surface/shotover", data / "roofs/shotover_linz.gpkg")
    folder = workload.options.towns or bench.folder
    # The test data has no weather for New Zealand. This file is at least of the same hemisphere.
    options = ("--weather", data / "weather/BRA_SP_Campinas.837210_INMET.epw", "-j", THREADS)

    towns = {
        "small.csv": repeated(shotover, 10, folder),
        "large.csv": repeated(shotover, 100, folder),
        "shuffled.csv": repeated(shotover, 100, folder, shuffle=True),
    }
    timings = bench.race(
        {
            output: bench.ours("estimate", town.roofs, output, "--surface", town.surface, *options)
            for output, town in towns.items()
        }
    )
    for output, town in towns.items():
        order = " shuffled" if output == "shuffled.csv" else ""
        show(f"{town.count:,} houses{order}, {town.count / timings[output].seconds:,.0f} a second", timings[output])
        show_measured_share(bench, output)
    small, large = timings["small.csv"], timings["large.csv"]
    elapsed, cpu = large.seconds / small.seconds, large.cpu_seconds / small.cpu_seconds
    print(f"  ten times the area takes {elapsed:.1f} times the elapsed time, and {cpu:.1f} times the CPU time")
    shuffled, in_order = energy_by_house(bench, "shuffled.csv"), energy_by_house(bench, "large.csv")
    bench.agree("energy of shuffled houses against ordered ones", shuffled, in_order, 1e-6)


def spread_days(count: int) -> list[int]:
    """Days whose lengths stand for the year's, because r.sun's time grows with the hours of daylight."""
    by_length = sorted(MIDDLES_OF_MONTHS, key=lambda day: abs(day - 172))
    return sorted(by_length[int((i + 0.5) * 12 / count)] for i in range(count))


def cells_with_values(path: Path) -> int:
    raster = gdal.Open(str(path))
    return int(np.count_nonzero(raster.GetRasterBand(1).GetMaskBand().ReadAsArray()))


def twelve_days(bench: Bench, grass: Grass, day_count: int) -> Contender:
    """Times r.sun on some days, and scales their time up to twelve."""
    days = one_after_another(
        bench.command(*grass.sun_command(day, "glob_rad=global", f"nprocs={THREADS}")) for day in spread_days(day_count)
    )

    def run() -> Cost:
        timed = days()
        return Cost(timed.seconds * 12 / day_count, timed.cpu_seconds * 12 / day_count, timed.peak_mb)

    return run


def rsun(bench: Bench, workload: Workload) -> None:
    """a map of the year's irradiation on Delft's 0.5 m lidar, against GRASS r.sun for a day of each month"""
    if not (data := real_data(bench, workload)):
        return
    lidar = data / "surface/delft/ahn3_dsm_50cm.tif"
    roofs = data.parent / "reference/roofs/delft_campus_footprints.geojson"
    weather = data / "weather/NLD_NH_Amsterdam-Schipol.AP.062400_TMYx.2011-2025.epw"
    irradiation = bench.folder / "irradiation.tif"
    options = ("--surface", lidar, "--weather", weather, "-j", THREADS)
    grass = Grass(bench.folder / "grass", lidar) if has_grass() else None
    day_count = workload.options.rsun_days
    timings = bench.race(
        {
            "map": bench.ours("estimate", roofs, "ours.csv", *options, "--irradiation", irradiation, "--overwrite"),
            "no map": bench.ours("estimate", roofs, "ours.csv", *options),
            "r.sun": twelve_days(bench, grass, day_count) if grass else None,
        }
    )
    ours = timings["map"]
    show("roofyield, with the map", ours)
    show("roofyield, without the map", timings["no map"], ours)
    show_measured_share(bench, "ours.csv")
    if not grass:
        bench.skip("GRASS is not installed")
        return

    peer = timings["r.sun"]
    show("r.sun, twelve days" + (f", scaled up from {day_count}" if day_count < 12 else ""), peer, ours)
    print(f"  r.sun takes {peer.cpu_seconds / ours.cpu_seconds:.0f} times the CPU time")

    our_cells = cells_with_values(irradiation)
    peer_cells = cells_with_values(grass.export("global", bench.folder / "rsun.tif"))
    per_cell = (peer.cpu_seconds / peer_cells) / (ours.cpu_seconds / our_cells)
    print(
        f"  The race is unequal. r.sun maps {peer_cells:,} cells, and roofyield the {our_cells:,} on roof faces:\n"
        f"  for each cell mapped, r.sun takes {per_cell:.0f} times the CPU time.\n"
        "  r.sun follows a ray to the edge of the surface, and roofyield for roof.shade_radius_m.\n"
        f"  Each was given {THREADS} threads; r.sun kept {peer.cpu_seconds / peer.seconds:.1f} cores busy, "
        f"and roofyield {ours.cpu_seconds / ours.seconds:.1f}.\n"
        "  Only roofyield finds faces, lays out modules and works out their energy.\n"
        "  r.sun's time includes starting GRASS for each day, and leaves out its import, slopes and export."
    )


JOBS = {"surface": surface, "rsun": rsun}
