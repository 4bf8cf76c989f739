"""Zonal statistics, input and output."""

from pathlib import Path

import numpy as np
from osgeo import gdal

from .exactextract_peer import GRIDS, PEERS, STRATEGIES, find_exactextract
from .measure import Bench, compare, relative_differences
from .timing import Contender, show_against_first
from .touched_cells import nearest_answers, right_answers
from .workload import LAYERS, Workload, roof_rings, write_layer, write_rings

SAMPLE_SIZE = 2000
BIG_RASTER_DEGREES = 32


def seven_means(bench: Bench, workload: Workload, roofs: Path, *options: object) -> Contender:
    return bench.ours("zonal", roofs, "seven.csv", "--atlas", workload.atlas, "--only", ",".join(LAYERS), *options)


def four_means(bench: Bench, workload: Workload) -> Contender:
    """Of the layers at 9 arc seconds, on one thread as exactextract has."""
    options = ("--atlas", workload.atlas, "--only", ",".join(GRIDS[0]), "-j", 1)
    return bench.ours("zonal", workload.roofs, "four.csv", *options)


def means(bench: Bench, workload: Workload) -> None:
    """the mean of seven layers, to CSV"""
    with_months = bench.ours("zonal", workload.roofs, "ours.csv", "--atlas", workload.atlas)
    contenders = {
        f"roofyield, {workload.count:,} roofs": seven_means(bench, workload, workload.roofs),
        "roofyield, with the twelve months too": with_months,
    }
    if peer := find_exactextract(bench, workload):
        contenders[f"{peer.name}, three grids"] = peer.seven_means()
    show_against_first(bench.race(contenders))
    if peer:
        for layers in GRIDS:
            peer.check_means("seven.csv", layers)


def equal_race(bench: Bench, workload: Workload) -> None:
    """the means of four layers on one grid, on one thread, against the better of exactextract's strategies"""
    contenders = {f"roofyield, {workload.count:,} roofs": four_means(bench, workload)}
    if peer := find_exactextract(bench, workload):
        contenders |= {f"{peer.name}, {strategy}": peer.means(GRIDS[0], strategy) for strategy in STRATEGIES}
    timings = bench.race(contenders)
    show_against_first(timings)
    if not peer:
        return
    ours, *theirs = timings.values()
    elapsed = min(timing.seconds for timing in theirs) / ours.seconds
    cpu = min(timing.cpu_seconds for timing in theirs) / ours.cpu_seconds
    print(f"  its better strategy takes {elapsed:.1f} times the elapsed time, and {cpu:.1f} times the CPU time")
    for strategy in STRATEGIES:
        peer.check_means("four.csv", GRIDS[0], strategy)


def scaling(bench: Bench, workload: Workload) -> None:
    """the same means by threads, row order and size"""
    contenders = {
        "two threads": seven_means(bench, workload, workload.roofs, "-j", 2),
        "one thread": seven_means(bench, workload, workload.roofs, "-j", 1),
    }
    for label, flag, roofs in (
        ("shuffled", "--shuffled", workload.shuffled),
        ("ten times the roofs", "--large", workload.large),
    ):
        if roofs:
            contenders[label] = seven_means(bench, workload, roofs, "-j", 2)
        else:
            bench.skip(f"a part of scaling needs {flag}")
    show_against_first(bench.race(contenders))


def geojson(bench: Bench, workload: Workload) -> None:
    """estimate to GeoJSON, against a plain copy of the input"""
    copy = bench.folder / "copy.geojson"
    contenders = {
        "roofyield estimate": bench.ours("estimate", workload.roofs, "ours.geojson", "--atlas", workload.atlas),
        "ogr2ogr copy": bench.command("ogr2ogr", copy, workload.roofs, writes=copy.name),
        "roofyield, seven means from that copy": seven_means(bench, workload, copy),
    }
    show_against_first(bench.race(contenders))


def districts(bench: Bench, workload: Workload) -> None:
    """six statistics of four fine layers over large zones"""
    if not workload.zones:
        bench.skip("districts needs --zones")
        return
    statistics = ["count", "mean", "min", "max", "stdev", "median"]
    options = ("--atlas", workload.atlas, "--only", ",".join(GRIDS[0]), "--stat", ",".join(statistics))
    contenders = {"roofyield": bench.ours("zonal", workload.zones, "ours.csv", *options)}
    if peer := find_exactextract(bench, workload):
        contenders[peer.name] = peer.statistics(workload.zones, "peer.csv", GRIDS[0], statistics)
    show_against_first(bench.race(contenders))
    if peer:
        # Its median interpolates between distinct values, by design.
        names = [f"{layer.lower()}_{name}" for layer in GRIDS[0] for name in statistics[:-1]]
        ours, theirs = bench.columns("ours.csv", names), bench.columns("peer.csv", names)
        bench.agree(f"statistics of zones against {peer.name}", ours, theirs, 1e-6)


def rasterstats(bench: Bench, workload: Workload) -> None:
    """all-touched means of GHI on a sample, with exact geometry as the judge"""
    sample = bench.fresh("sample.gpkg")
    gdal.VectorTranslate(str(sample), str(workload.roofs), where=f"rowid % {max(1, workload.count // SAMPLE_SIZE)} = 0")
    raster = workload.atlas / "GHI.tif"
    options = ("--raster", f"ghi={raster}", "--pixels", "all-touched")
    contenders = {
        "roofyield, the sample": bench.ours("zonal", sample, "ours.csv", *options),
        "roofyield, all the roofs": bench.ours("zonal", workload.roofs, "whole.csv", *options),
    }
    if has_peer := bench.has_peer("rasterstats"):
        arguments = ("rasterstats", sample, bench.folder / "peer.csv", "mean", f"ghi:{raster}")
        contenders["rasterstats, the sample"] = bench.command(bench.peer_python, PEERS, *arguments, writes="peer.csv")
    show_against_first(bench.race(contenders))

    answers = right_answers(sample, raster)
    ours = bench.columns("ours.csv", ["ghi_mean"])[:, 0]
    exact = nearest_answers(ours, answers)
    bench.agree("our all-touched means against exact geometry", ours, exact, 1e-6)
    for row in np.flatnonzero(relative_differences(ours, exact) > 1e-6)[:10]:
        print(f"    row {row + 1} of the sample has {ours[row]:.7g}, and should have {exact[row]:.7g}")
    if has_peer:
        # A mistake of the peer's is worth knowing, but is no failure of ours.
        theirs = bench.columns("peer.csv", ["ghi_mean"])[:, 0]
        _, finding = compare(theirs, nearest_answers(theirs, answers), 1e-6)
        print(f"  rasterstats against exact geometry: {finding}")


def big_raster(bench: Bench, workload: Workload) -> None:
    """a synthetic striped raster of 12,800 cells square (655 MB), larger than the cache"""
    raster = write_layer(bench.folder / "big.tif", 9, 5.4, BIG_RASTER_DEGREES)
    count = workload.options.count
    contenders = {}
    for order, shuffle in (("ordered", False), ("shuffled", True)):
        roofs = write_rings(bench.fresh(f"spread-{order}.gpkg"), roof_rings(count, BIG_RASTER_DEGREES, shuffle))
        contenders[f"{count:,} roofs, {order}"] = bench.ours("zonal", roofs, "ours.csv", "--raster", f"ghi={raster}")
    contenders["gdalinfo -checksum, which decodes it once"] = bench.command("gdalinfo", "-checksum", raster)
    show_against_first(bench.race(contenders))


JOBS = {
    "means": means,
    "equal-race": equal_race,
    "scaling": scaling,
    "geojson": geojson,
    "districts": districts,
    "rasterstats": rasterstats,
    "big-raster": big_raster,
}
