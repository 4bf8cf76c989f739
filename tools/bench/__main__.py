"""Time roofyield beside its peers, and check that their answers agree.

Run from the top of the checkout: /usr/bin/python3 -m tools.bench [options] [JOB...]
Without files of your own, it makes a synthetic workload. Needs python3-gdal, python3-numpy, gdal-bin and time.
The jobs on surface models need the real data of --data, and the race with r.sun needs grass-core.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from osgeo import gdal

from . import model_jobs, server_jobs, surface_jobs, tile_jobs, zonal_jobs
from .measure import Bench
from .workload import Workload

JOBS = zonal_jobs.JOBS | model_jobs.JOBS | server_jobs.JOBS | surface_jobs.JOBS | tile_jobs.JOBS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of: {', '.join(JOBS)} (default: all)")
    parser.add_argument("--program", type=Path, default=Path("build/roofyield"))
    parser.add_argument("--count", type=int, default=200_000, help="synthetic roofs to make")
    parser.add_argument("--atlas", type=Path, help="an unpacked daily atlas with all seven layers")
    parser.add_argument("--roofs", type=Path, help="a GeoPackage of roofs on that atlas")
    parser.add_argument("--shuffled", type=Path, help="the same roofs in random order")
    parser.add_argument("--large", type=Path, help="ten times as many roofs")
    parser.add_argument("--zones", type=Path, help="districts on that atlas")
    parser.add_argument(
        "--data",
        type=lambda path: Path(path).resolve(),
        default=os.environ.get("ROOFYIELD_TEST_DATA") or None,
        help="the folder of real test data (default: ROOFYIELD_TEST_DATA)",
    )
    parser.add_argument("--towns", type=Path, help="a folder that keeps the repeated town (1 GB) for later runs")
    parser.add_argument(
        "--rsun-days",
        type=int,
        choices=range(1, 13),
        default=12,
        metavar="1..12",
        help="days of r.sun to time; fewer than twelve are scaled up",
    )
    parser.add_argument("--peer-python", default=sys.executable, help="a Python with the peers from PyPI")
    parser.add_argument("--repeats", type=int, default=3, help="runs of roofyield, of which the median counts")
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(JOBS):
        parser.error(f"unknown job: {', '.join(unknown)}")
    if options.roofs and not options.atlas:
        parser.error("--roofs needs --atlas")

    gdal.UseExceptions()
    with tempfile.TemporaryDirectory(prefix="roofyield-bench-") as folder:
        bench = Bench(options.program.resolve(), Path(folder), options.peer_python, options.repeats)
        workload = Workload(Path(folder), options)
        for name in options.jobs or JOBS:
            print(f"\n{name}: {JOBS[name].__doc__}", flush=True)
            JOBS[name](bench, workload)
    return 0 if bench.all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
