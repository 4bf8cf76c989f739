"""Zonal statistics, input and output."""

import shutil
from pathlib import Path

import numpy as np
import numpy.typing as npt
from osgeo import gdal

from .measure import Bench, Cost, show
from .workload import LAYERS, Workload, roof_rings, write_layer, write_rings

PEERS = Path(__file__).with_name("peers.py")
GRIDS = (("GHI", "DNI", "DIF", "GTI"), ("PVOUT", "TEMP"), ("OPTA",))
STRATEGIES = ("feature-sequential", "raster-sequential")  # Of exactextract; the first is its default.
SAMPLE_SIZE = 2000


def seven_means(bench: Bench, workload: Workload, roofs: Path, *options: object) -> Cost:
    return bench.ours("zonal", roofs, "ours.csv", "--atlas", workload.atlas, "--only", ",".join(LAYERS), *options)


def exactextract(
    bench: Bench,
    polygons: Path,
    atlas: Path,
    layers: tuple[str, ...],
    statistics: list[str],
    strategy: str = STRATEGIES[0],
) -> Cost | None:
    """Writes peer.csv. Prefers its command, which is faster than its Python package."""
    rasters = [f"{name.lower()}:{atlas / name}.tif" for name in layers]
    output = bench.fresh("peer.csv")
    if shutil.which("exactextract"):
        options = [part for raster in rasters for part in ("-r", raster)] + [
            part for name in statistics for part in ("-s", name)
        ]
        return bench.time("exactextract", "-p", polygons, "-o", output, "--strategy", strategy, *options)
    if not bench.has_peer("exactextract"):
        return None
    print("  there is no exactextract command, so its Python package is timed")
    peer = f"exactextract:{strategy}"
    return bench.time(bench.peer_python, PEERS, peer, polygons, output, ",".join(statistics), *rasters)


def peer_means(bench: Bench, workload: Workload) -> Cost | None:
    """exactextract's seven means, in three runs because the grids do not nest. Timed once for all jobs."""
    if "means" not in bench.peer_costs:
        total = Cost(0, 0, 0)
        for i, layers in enumerate(GRIDS):
            cost = exactextract(bench, workload.roofs, workload.atlas, layers, ["mean"])
            if not cost:
                return None
            total += cost
            (bench.folder / "peer.csv").rename(bench.folder / f"peer{i}.csv")
        bench.peer_costs["means"] = total
    return bench.peer_costs["means"]


def unrepaired_rows(bench: Bench) -> npt.NDArray[np.bool_]:
    """exactextract counts the two loops of a ring that crosses itself against each other, so repaired roofs differ."""
    with (bench.folder / "ours.csv").open() as file:
        return np.array([",repaired," not in line for line in file][1:])


def means(bench: Bench, workload: Workload) -> None:
    """the mean of seven layers, to CSV"""
    everything = bench.ours("zonal", workload.roofs, "ours.csv", "--atlas", workload.atlas)
    ours = seven_means(bench, workload, workload.roofs)
    show(f"roofyield, {workload.count:,} roofs", ours)
    show("roofyield, with the twelve months too", everything, ours)
    if not (peer := peer_means(bench, workload)):
        return
    show("exactextract, three runs", peer, ours)
    valid = unrepaired_rows(bench)
    for i, layers in enumerate(GRIDS):
        names = [f"{name.lower()}_mean" for name in layers]
        # Given one raster, it leaves the raster's name out of the column's.
        theirs = bench.columns(f"peer{i}.csv", names if len(names) > 1 else ["mean"])
        theirs *= [365.25 if name == "PVOUT" else 1 for name in layers]
        bench.agree(bench.columns("ours.csv", names)[valid], theirs[valid], 1e-6)


def equal_race(bench: Bench, workload: Workload) -> None:
    """the means of four layers on one grid, on one thread, against the better of exactextract's strategies"""
    layers = GRIDS[0]
    names = [f"{name.lower()}_mean" for name in layers]
    ours = bench.ours(
        "zonal", workload.roofs, "ours.csv", "--atlas", workload.atlas, "--only", ",".join(layers), "-j", 1
    )
    show(f"roofyield, {workload.count:,} roofs", ours)
    valid = unrepaired_rows(bench)
    our_means = bench.columns("ours.csv", names)[valid]
    peers = []
    for strategy in STRATEGIES:
        peer = exactextract(bench, workload.roofs, workload.atlas, layers, ["mean"], strategy)
        if not peer:
            return
        peers.append(peer)
        show(f"exactextract, {strategy}", peer, ours)
        bench.agree(our_means, bench.columns("peer.csv", names)[valid], 1e-6)
    elapsed = min(peer.seconds for peer in peers) / ours.seconds
    cpu = min(peer.cpu_seconds for peer in peers) / ours.cpu_seconds
    print(f"  its better strategy takes {elapsed:.1f} times the elapsed time, and {cpu:.1f} times the CPU time")


def scaling(bench: Bench, workload: Workload) -> None:
    """the same means by threads, row order and size"""
    base = seven_means(bench, workload, workload.roofs, "-j", 2)
    show("two threads", base)
    show("one thread", seven_means(bench, workload, workload.roofs, "-j", 1), base)
    for label, roofs in (("shuffled", workload.shuffled), ("ten times the roofs", workload.large)):
        if roofs:
            show(label, seven_means(bench, workload, roofs, "-j", 2), base)


def geojson(bench: Bench, workload: Workload) -> None:
    """estimate to GeoJSON, against a plain copy of the input"""
    ours = bench.ours("estimate", workload.roofs, "ours.geojson", "--atlas", workload.atlas)
    show("roofyield estimate", ours)
    copy = bench.fresh("copy.geojson")
    show("ogr2ogr copy", bench.time("ogr2ogr", copy, workload.roofs), ours)
    show("roofyield, seven means from that copy", seven_means(bench, workload, copy))


def districts(bench: Bench, workload: Workload) -> None:
    """six statistics of four fine layers over large zones"""
    if not workload.zones:
        return
    statistics = ["count", "mean", "min", "max", "stdev", "median"]
    options = ("--atlas", workload.atlas, "--only", ",".join(GRIDS[0]), "--stat", ",".join(statistics))
    ours = bench.ours("zonal", workload.zones, "ours.csv", *options)
    show("roofyield", ours)
    if peer := exactextract(bench, workload.zones, workload.atlas, GRIDS[0], statistics):
        show("exactextract", peer, ours)
        # Its median interpolates between distinct values, by design.
        names = [f"{layer.lower()}_{name}" for layer in GRIDS[0] for name in statistics[:-1]]
        bench.agree(bench.columns("ours.csv", names), bench.columns("peer.csv", names), 1e-6)


def rasterstats(bench: Bench, workload: Workload) -> None:
    """all-touched means of GHI on a sample"""
    if not bench.has_peer("rasterstats"):
        return
    sample = bench.fresh("sample.gpkg")
    gdal.VectorTranslate(str(sample), str(workload.roofs), where=f"rowid % {max(1, workload.count // SAMPLE_SIZE)} = 0")
    options = ("--raster", f"ghi={workload.atlas / 'GHI.tif'}", "--pixels", "all-touched")
    whole = bench.ours("zonal", workload.roofs, "ours.csv", *options)
    ours = bench.ours("zonal", sample, "ours.csv", *options)
    peer = bench.time(
        bench.peer_python,
        PEERS,
        "rasterstats",
        sample,
        bench.fresh("peer.csv"),
        "mean",
        f"ghi:{workload.atlas}/GHI.tif",
    )
    show("roofyield, all the roofs", whole)
    show("roofyield, the sample", ours)
    show("rasterstats, the sample", peer, ours)
    bench.agree(bench.columns("ours.csv", ["ghi_mean"]), bench.columns("peer.csv", ["ghi_mean"]), 1e-6)


def big_raster(bench: Bench, workload: Workload) -> None:
    """a synthetic striped raster of 12,800 cells square (655 MB), larger than the cache"""
    raster = write_layer(bench.folder / "big.tif", 9, 5.4, 32)
    costs = []
    for label, shuffle in (("ordered", False), ("shuffled", True)):
        roofs = write_rings(bench.fresh("spread.gpkg"), roof_rings(workload.options.count, 32, shuffle))
        costs.append(bench.ours("zonal", roofs, "ours.csv", "--raster", f"ghi={raster}"))
        show(f"{workload.options.count:,} roofs, {label}", costs[-1], costs[0])
    show("gdalinfo -checksum, which decodes it once", bench.time("gdalinfo", "-checksum", raster), costs[0])


JOBS = {
    "means": means,
    "equal-race": equal_race,
    "scaling": scaling,
    "geojson": geojson,
    "districts": districts,
    "rasterstats": rasterstats,
    "big-raster": big_raster,
}
