"""The energy and money models."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr

from .exactextract_peer import find_exactextract
from .measure import Bench
from .timing import Contender, Cost, show, show_against_first
from .workload import Workload

FIXED_SHARE = ("--set", "roof.usable_fraction=0.5")
BATTERY_KWH_PER_KWP = (0.25, 0.5, 1, 2)
FOUR_BATTERIES = ("--set", "size.battery_kwh_per_kwp=" + ",".join(map(str, BATTERY_KWH_PER_KWP)))
BILLING = (
    *("--preset", "thailand-mgs", "--set", "load.yearly_kwh=@kwh"),
    *("--set", "tariff.export_price_per_kwh=1", "--set", "site.utc_offset_h=5.5"),
)


def with_columns(roofs: Path, copy: Path, **formulas: str) -> Path:
    """A copy of the roofs with more columns. In each SQL formula, U is spread evenly from 0 to 1 over the rows."""
    path = Path(shutil.copyfile(roofs, copy))
    source = ogr.Open(str(path), 1)
    layer = source.GetLayer()
    changes = []
    for (name, formula), prime in zip(formulas.items(), (7919, 104729, 1299709), strict=False):
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTReal))
        changes.append(f"{name} = " + formula.replace("U", f"(rowid * {prime} % 1000003 / 1000003.0)"))
    quoted = layer.GetName().replace('"', '""')
    source.ExecuteSQL(f'UPDATE "{quoted}" SET {", ".join(changes)}')
    return path


def planes(bench: Bench, workload: Workload) -> None:
    """estimate to CSV, each roof with its own tilt and azimuth"""
    roofs = with_columns(workload.roofs, bench.fresh("planes.gpkg"), slope="45 * U", facing="360 * U")
    options = ("--atlas", workload.atlas, "--set", "system.tilt_deg=@slope", "--set", "system.azimuth_deg=@facing")
    contenders = {
        "roofyield estimate": bench.ours("estimate", roofs, "ours.csv", *options),
        "the same with a fixed share, and no layout": bench.ours("estimate", roofs, "ours.csv", *options, *FIXED_SHARE),
    }
    if peer := find_exactextract(bench, workload):
        contenders[f"{peer.name}, seven means alone"] = peer.seven_means()
    show_against_first(bench.race(contenders))


def size_roofs(bench: Bench, workload: Workload, count: int, *options: object) -> Contender:
    """Sizes the first `count` roofs, each with a made-up load."""
    roofs = workload.roofs
    if count < workload.count:
        roofs = bench.fresh("some.gpkg")
        gdal.VectorTranslate(str(roofs), str(workload.roofs), limit=count)
    loaded = with_columns(roofs, bench.fresh(f"loads-{count}.gpkg"), kwh="3000 + 30000 * U")
    return bench.ours("size", loaded, "sized.csv", "--atlas", workload.atlas, *BILLING, *options)


def pysam_search(bench: Bench) -> Contender:
    """Sizes one site, for PySAM to try the same sizes. Only its search counts, and not Python's start."""
    site = bench.folder / "site.csv"
    site.write_text("kwh\n9000\n")
    options = ("--set", "energy.yield_kwh_kwp=1500", "--set", f"load.file={write_load(bench)}", *BILLING)
    tables = ("--candidates", bench.fresh("tried.csv"), "--hourly", bench.fresh("hours.csv"))
    bench.ours("size", site, "ours.csv", *options, *tables)()

    def search() -> Cost:
        process = bench.time(bench.peer_python, Path(__file__).with_name("pysam_search.py"), bench.folder)
        [[seconds, cpu_seconds]] = bench.columns("pysam.csv", ["seconds", "cpu_seconds"])
        return Cost(seconds, cpu_seconds, process.peak_mb)

    return search


def sizing(bench: Bench, workload: Workload) -> None:
    """size with hourly billing, on a time-of-use tariff with a demand charge"""
    many, few = min(200_000, workload.count), min(20_000, workload.count)
    timings = bench.race(
        {
            "without a battery": size_roofs(bench, workload, many),
            "with four battery sizes": size_roofs(bench, workload, few, *FOUR_BATTERIES),
            "PySAM": pysam_search(bench) if bench.has_peer("PySAM") else None,
        }
    )
    for label, count in (("without a battery", many), ("with four battery sizes", few)):
        show(f"{count / timings[label].seconds:,.0f} roofs a second {label}", timings[label])
    if peer := timings.get("PySAM"):
        [[at_ours, best, sizes]] = bench.columns("pysam.csv", ["npv_at_our_size", "best_npv", "sizes"])
        show(f"PySAM, the same {sizes:.0f} sizes for one site", peer)
        ratio = peer.cpu_seconds / (timings["without a battery"].cpu_seconds / many)
        print(f"  for each site, PySAM takes {ratio:,.0f} times the CPU time")
        # SAM bills each degraded year anew, so it peaks at a slightly larger size. It must rate ours nearly as well.
        bench.agree("PySAM's NPV at our size against its best", np.array([at_ours]), np.array([best]), 0.01)


def write_load(bench: Bench) -> Path:
    hour = np.arange(8760) % 24
    kwh = np.where((hour >= 8) & (hour < 18), 2, 1) * np.random.default_rng(1).uniform(0.8, 1.2, 8760)
    np.savetxt(bench.folder / "load.csv", 9000 * kwh / kwh.sum(), "%.5f")
    return bench.folder / "load.csv"


def layouts(bench: Bench, workload: Workload) -> None:
    """estimate to CSV with the layout, and shade in a synthetic city of 1,600 buildings a square kilometre"""
    side = min(200, math.isqrt(workload.count))
    city = write_city(bench.fresh("city.csv"), side)
    options = ("--set", "energy.yield_kwh_kwp=1100", "--set", "roof.shade=neighbours")
    share, layout, shade = bench.race(
        {
            "share": bench.ours("estimate", workload.roofs, "ours.csv", "--atlas", workload.atlas, *FIXED_SHARE),
            "layout": bench.ours("estimate", workload.roofs, "ours.csv", "--atlas", workload.atlas),
            "shade": bench.ours("estimate", city, "ours.csv", *options),
        }
    ).values()
    show("a fixed share", share)
    show(f"the layout, {workload.count / layout.seconds:,.0f} roofs a second", layout, share)
    show(f"shade, {side**2 / shade.seconds:,.0f} roofs a second", shade)


def write_city(path: Path, side: int) -> Path:
    """Twelve-sided buildings 25 m apart, from 3 to 30 m high."""
    random = np.random.default_rng(1)
    turn = np.arange(13) % 12 * np.pi / 6
    lines = ["WKT,height"]
    for y, x in np.ndindex(side, side):
        ring = zip(2 + (25 * x + 11 * np.cos(turn)) / 73300, 48.8 + (25 * y + 11 * np.sin(turn)) / 111200, strict=True)
        corners = ",".join(f"{lon:.7f} {lat:.7f}" for lon, lat in ring)
        lines.append(f'"POLYGON(({corners}))",{random.uniform(3, 30):.1f}')
    path.write_text("\n".join(lines))
    return path


def national(bench: Bench, workload: Workload) -> None:
    """a pipeline file that writes the roofs, without and with totals by zone, then with every other output too"""
    if not workload.zones:
        bench.skip("national needs --zones")
        return
    zones = str(workload.zones.resolve())
    steps: list[object] = [{"estimate": {"atlas": str(workload.atlas.resolve())}}, {"write": "ours.csv"}]
    more: dict[str, list[object]] = {
        "estimate": [],
        "and aggregate": [{"aggregate": {"zones": zones, "then": [{"write": "totals.csv"}]}}],
        "and the other outputs": [
            {"write": "national.gpkg"},
            {"supply_curve": "curve.csv"},
            {"write": {"path": "map.tif", "resolution": 1000}},
            {"report": {"path": "report.html", "zones": zones}},
        ],
    }
    contenders = {}
    for number, (label, added) in enumerate(more.items()):
        steps += added
        pipeline = bench.folder / f"pipeline{number}.json"
        pipeline.write_text(json.dumps({"version": 1, "input": str(workload.roofs.resolve()), "steps": steps}))
        contenders[label] = bench.ours("run", pipeline, None, "--overwrite")
    show_against_first(bench.race(contenders))
    raster = gdal.Open(str(bench.folder / "map.tif"))
    totals = [np.nansum(bench.columns("totals.csv", ["energy_kwh"])), np.nansum(raster.ReadAsArray(), dtype=float)]
    totals.append(1e6 * bench.columns("curve.csv", ["energy_gwh"]).sum())
    of_roofs = np.nansum(bench.columns("ours.csv", ["energy_kwh"]))
    bench.agree("totals of zones, map and curve against the roofs'", np.array(totals), np.full(3, of_roofs), 1e-6)


def python(bench: Bench, workload: Workload) -> None:
    """estimate from the Python package, against the command"""
    if not bench.has_peer("roofyield"):
        return
    script = "import roofyield, sys; roofyield.estimate(*sys.argv[2:], atlas=sys.argv[1])"
    call = (bench.peer_python, "-c", script, workload.atlas, workload.roofs)
    contenders = {
        "the command, to CSV": bench.ours("estimate", workload.roofs, "ours.csv", "--atlas", workload.atlas),
        "Python, to CSV": bench.command(*call, bench.folder / "python.csv", writes="python.csv"),
        "Python, to an Arrow table": bench.command(*call),
    }
    show_against_first(bench.race(contenders))


JOBS = {"planes": planes, "python": python, "layouts": layouts, "national": national, "sizing": sizing}
