"""Runs a peer from PyPI in a process of its own, and writes its answers as CSV.

Usage: peers.py exactextract:STRATEGY|rasterstats POLYGONS OUT.csv STAT,... NAME:RASTER...
"""

import csv
import importlib
import sys
from pathlib import Path
from typing import Any


def main() -> None:
    peer, polygons, output, statistics, *rasters = sys.argv[1:]
    peer, _, strategy = peer.partition(":")
    wanted = statistics.split(",")
    paths = dict(item.split(":", 1) for item in rasters)
    columns: dict[str, list[Any]] = {}
    module = importlib.import_module(peer)
    if peer == "exactextract":
        features = module.exact_extract(list(paths.values()), polygons, wanted, strategy=strategy)
        for name, path in paths.items():
            for statistic in wanted:
                key = f"{Path(path).stem}_{statistic}" if len(paths) > 1 else statistic
                label = f"{name}_{statistic}" if len(paths) > 1 else statistic
                columns[label] = [feature["properties"].get(key) for feature in features]
    else:
        for name, path in paths.items():
            rows = module.zonal_stats(polygons, path, stats=wanted, all_touched=True)
            columns |= {f"{name}_{statistic}": [row[statistic] for row in rows] for statistic in wanted}
    with open(output, "w", newline="") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])


if __name__ == "__main__":
    main()
