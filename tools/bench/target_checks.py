"""Checks the files of the speed targets, since a fast wrong answer meets no target."""

import filecmp
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr

from .measure import Bench, Numbers, compare
from .model_jobs import BATTERY_KWH_PER_KWP

BASELINE_TOLERANCE = 1e-3
RESULTS = [
    *("area_m2", "usable_m2", "capacity_kwp", "tilt_deg", "azimuth_deg"),
    *("yield_kwh_kwp", "poa_kwh_m2", "energy_kwh", "energy_p90_kwh"),
]


def every_roof_has_a_row(bench: Bench, table: str, roof_count: int) -> None:
    energy_kwh = bench.columns(table, ["energy_kwh"])
    producing = np.count_nonzero(energy_kwh > 0)
    finding = f"{table} has {len(energy_kwh):,} rows for {roof_count:,} roofs, and {producing:,} have energy"
    bench.check(len(energy_kwh) == roof_count and producing > 0, finding)


def files_are_identical(bench: Bench, first: str, second: str) -> None:
    same = filecmp.cmp(bench.folder / first, bench.folder / second, shallow=False)
    bench.check(same, f"{first} and {second} {'are identical' if same else 'differ'}")


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def unindexed_roofs(path: Path, layer: str, column: str) -> int:
    """Counts outlines that no box of the index holds. rtreecheck sees only the tree, and would pass an empty one."""
    shape = f"roof.{quoted(column)}"
    source = ogr.Open(str(path))
    rows = source.ExecuteSQL(
        f"SELECT count(*) FROM {quoted(layer)} AS roof"
        f" LEFT JOIN {quoted(f'rtree_{layer}_{column}')} AS box ON box.id = roof.rowid"
        f" WHERE NOT ST_IsEmpty({shape}) AND (box.id IS NULL"
        f" OR box.minx > ST_MinX({shape}) OR box.maxx < ST_MaxX({shape})"
        f" OR box.miny > ST_MinY({shape}) OR box.maxy < ST_MaxY({shape}))"
    )
    count = int(rows.GetNextFeature().GetField(0))
    source.ReleaseResultSet(rows)
    return count


def geopackage_is_sound(bench: Bench, name: str, table: str) -> None:
    path = bench.folder / name
    with closing(sqlite3.connect(path)) as database:
        [(layer, column)] = database.execute("SELECT table_name, column_name FROM gpkg_geometry_columns")
        [(report,)] = database.execute("SELECT rtreecheck(?)", [f"rtree_{layer}_{column}"])
        energy_kwh = database.execute(f"SELECT energy_kwh FROM {quoted(layer)} ORDER BY rowid").fetchall()
    bench.check(report == "ok", f"rtreecheck of {name} says {report}")
    missing = unindexed_roofs(path, layer, column)
    bench.check(missing == 0, f"the spatial index of {name} misses {missing:,} roofs")
    in_table = bench.columns(table, ["energy_kwh"])
    bench.agree(f"energy in {name} against {table}", np.array(energy_kwh, dtype=float), in_table, 1e-6)


def cells(bench: Bench, name: str) -> Numbers:
    raster = gdal.Open(str(bench.folder / name))
    return np.array(raster.ReadAsArray(), dtype=float)


def map_sums_to_table(bench: Bench, name: str, table: str) -> None:
    in_map, in_table = np.nansum(cells(bench, name)), np.nansum(bench.columns(table, ["energy_kwh"]))
    bench.agree(f"the total of {name} against {table}", np.array([in_map]), np.array([in_table]), 1e-6)


def against_baseline(bench: Bench, name: str, ours: Numbers, old: Numbers, must_be_equal: bool) -> None:
    passed, finding = compare(ours, old, BASELINE_TOLERANCE)
    if must_be_equal:
        bench.check(passed, f"{name} against the baseline's: {finding}")
    else:
        print(f"  not enforced without --baseline-equal: {name} against the baseline's: {finding}")


def roofs_match_baseline(bench: Bench, table: str, must_be_equal: bool) -> None:
    against_baseline(bench, table, bench.columns(table, RESULTS), bench.columns(f"old-{table}", RESULTS), must_be_equal)


def map_matches_baseline(bench: Bench, name: str, must_be_equal: bool) -> None:
    against_baseline(bench, name, cells(bench, name), cells(bench, f"old-{name}"), must_be_equal)


def batteries_are_among_those_tried(bench: Bench, table: str) -> None:
    sizes = bench.columns(table, ["capacity_kwp", "battery_kwh"])
    capacity_kwp, battery_kwh = sizes[sizes[:, 0] > 0].T
    tried = np.isclose((battery_kwh / capacity_kwp)[:, None], (0, *BATTERY_KWH_PER_KWP), rtol=1e-6).any(axis=1)
    finding = f"{np.count_nonzero(battery_kwh):,} of {len(tried):,} systems have a battery"
    bench.check(bool(tried.all()), f"{finding}, and {np.count_nonzero(~tried):,} have a size that was not tried")
