"""Roofs and shade measured from real surface models."""

import csv
from pathlib import Path

import numpy as np
from osgeo import gdal

from .grass import Grass, has_grass
from .measure import Bench, Cost, Numbers, show
from .repeated_town import Town, repeated
from .workload import Workload

THREADS = 2
MIDDLES_OF_MONTHS = (17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344)  # Days of the year.


def real_data(workload: Workload) -> Path | None:
    data: Path | None = workload.options.data
    if not data:
        print("  needs --data: skipped")
    return data


def show_measured_share(bench: Bench) -> None:
    """A roof that falls back to its footprint costs less, so a speed means little without this share."""
    with (bench.folder / "ours.csv").open(newline="") as file:
        measured = [row["roof_source"] == "surface" for row in csv.DictReader(file)]
    print(f"    {np.mean(measured):.1%} of the roofs were measured")


def energy_by_house(bench: Bench) -> Numbers:
    rows = bench.columns("ours.csv", ["id", "energy_kwh"])
    energy_kwh: Numbers = rows[np.argsort(rows[:, 0]), 1]
    return energy_kwh


def surface(bench: Bench, workload: Workload) -> None:
    """estimate to CSV with measured faces and shade, on Shotover's 1 m lidar repeated 10 and 100 times"""
    if not (data := real_data(workload)):
        return
    shotover = Town(data / "surface/shotover", data / "roofs/shotover_linz.gpkg")
    folder = workload.options.towns or bench.folder
    # The test data has no weather for New Zealand. This file is at least of the same hemisphere.
    options = ("--weather", data / "weather/BRA_SP_Campinas.837210_INMET.epw", "-j", THREADS)

    def estimate(copies: int, shuffle: bool = False) -> Cost:
        town = repeated(shotover, copies, folder, shuffle)
        cost = bench.ours("estimate", town.roofs, "ours.csv", "--surface", town.surface, *options)
        order = " shuffled" if shuffle else ""
        show(f"{town.count:,} houses{order}, {town.count / cost.seconds:,.0f} a second", cost)
        show_measured_share(bench)
        return cost

    small = estimate(10)
    large = estimate(100)
    elapsed, cpu = large.seconds / small.seconds, large.cpu_seconds / small.cpu_seconds
    print(f"  ten times the area takes {elapsed:.1f} times the elapsed time, and {cpu:.1f} times the CPU time")
    in_order = energy_by_house(bench)
    estimate(100, shuffle=True)
    bench.agree(energy_by_house(bench), in_order, 1e-6)


def spread_days(count: int) -> list[int]:
    """Days whose lengths stand for the year's, because r.sun's time grows with the hours of daylight."""
    by_length = sorted(MIDDLES_OF_MONTHS, key=lambda day: abs(day - 172))
    return sorted(by_length[int((i + 0.5) * 12 / count)] for i in range(count))


def cells_with_values(path: Path) -> int:
    raster = gdal.Open(str(path))
    return int(np.count_nonzero(raster.GetRasterBand(1).GetMaskBand().ReadAsArray()))


def rsun(bench: Bench, workload: Workload) -> None:
    """a map of the year's irradiation on Delft's 0.5 m lidar, against GRASS r.sun for a day of each month"""
    if not (data := real_data(workload)):
        return
    lidar = data / "surface/delft/ahn3_dsm_50cm.tif"
    roofs = data.parent / "reference/roofs/delft_campus_footprints.geojson"
    weather = data / "weather/NLD_NH_Amsterdam-Schipol.AP.062400_TMYx.2011-2025.epw"
    irradiation = bench.folder / "irradiation.tif"
    options = ("--surface", lidar, "--weather", weather, "-j", THREADS)
    ours = bench.ours("estimate", roofs, "ours.csv", *options, "--irradiation", irradiation, "--overwrite")
    show("roofyield, with the map", ours)
    show("roofyield, without the map", bench.ours("estimate", roofs, "ours.csv", *options), ours)
    show_measured_share(bench)
    if not has_grass():
        print("  GRASS is not installed: skipped")
        return

    grass = Grass(bench.folder / "grass", lidar)
    days = spread_days(workload.options.rsun_days)
    costs = [bench.time(*grass.sun_command(day, "glob_rad=global", f"nprocs={THREADS}")) for day in days]
    timed = sum(costs, Cost(0, 0, 0))
    scale = 12 / len(days)
    peer = Cost(scale * timed.seconds, scale * timed.cpu_seconds, timed.peak_mb)
    show("r.sun, twelve days" + (f", scaled up from {len(days)}" if len(days) < 12 else ""), peer, ours)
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
