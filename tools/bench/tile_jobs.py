"""Vector tiles, beside tippecanoe."""

import shutil

from .measure import Bench, show
from .workload import Workload


def tiles(bench: Bench, workload: Workload) -> None:
    """The results of estimate as PMTiles, with every roof at zoom 15"""
    results = bench.fresh("results.fgb")
    bench.time(bench.program, "estimate", workload.roofs, results, "--atlas", workload.atlas)
    site = bench.folder / "site"
    ours = bench.ours("map", results, None, site, "--overwrite")
    show(f"roofyield map, {(site / 'roofs.pmtiles').stat().st_size / 1e6:.0f} MB", ours)
    if not shutil.which("tippecanoe"):
        print("  tippecanoe is not on the path: skipped")
        return
    # Its lower zooms thin the roofs out, where ours add them up. Both read the same file, and may use every core.
    archive = bench.fresh("peer.pmtiles")
    limits = ("--maximum-zoom=15", "--drop-densest-as-needed", "--quiet", "--no-progress-indicator")
    peer = bench.time("tippecanoe", "-o", archive, *limits, results)
    show(f"tippecanoe, {archive.stat().st_size / 1e6:.0f} MB", peer, ours)


JOBS = {"tiles": tiles}
