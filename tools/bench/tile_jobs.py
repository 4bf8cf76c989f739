"""Vector tiles, beside tippecanoe."""

from .measure import Bench
from .timing import show
from .workload import Workload


def tiles(bench: Bench, workload: Workload) -> None:
    """The results of estimate as PMTiles, with every roof at zoom 15"""
    results = bench.fresh("results.fgb")
    bench.time(bench.program, "estimate", workload.roofs, results, "--atlas", workload.atlas)
    site = bench.folder / "site"
    contenders = {"roofyield": bench.ours("map", results, None, site, "--overwrite")}
    archive = bench.folder / "peer.pmtiles"
    if program := bench.find_command("tippecanoe"):
        # Its lower zooms thin the roofs out, where ours add them up. Both read the same file, and may use every core.
        limits = ("--maximum-zoom=15", "--drop-densest-as-needed", "--quiet", "--no-progress-indicator")
        contenders["tippecanoe"] = bench.command(program, "-o", archive, *limits, results, writes=archive.name)
    else:
        bench.skip("tippecanoe is not installed")
    timings = bench.race(contenders)
    show(f"roofyield map, {(site / 'roofs.pmtiles').stat().st_size / 1e6:.1f} MB", timings["roofyield"])
    if program:
        show(f"tippecanoe, {archive.stat().st_size / 1e6:.1f} MB", timings["tippecanoe"], timings["roofyield"])


JOBS = {"tiles": tiles}
