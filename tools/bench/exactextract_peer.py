"""Runs exactextract, and checks our means against its own."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .measure import Bench
from .timing import Contender, one_after_another
from .workload import Workload

PEERS = Path(__file__).with_name("peers.py")
# The atlas's grids do not nest, so exactextract needs a run for each.
GRIDS = (("GHI", "DNI", "DIF", "GTI"), ("PVOUT", "TEMP"), ("OPTA",))
STRATEGIES = ("feature-sequential", "raster-sequential")  # The first is its default.

Layers = tuple[str, ...]


def means_file(layers: Layers, strategy: str) -> str:
    return f"{layers[0]}-{strategy}.csv"


@dataclass(frozen=True)
class Exactextract:
    bench: Bench
    workload: Workload
    program: str | None  # None for its Python package.

    @property
    def name(self) -> str:
        return "exactextract" if self.program else "exactextract in Python"

    def statistics(
        self, polygons: Path, output: str, layers: Layers, statistics: list[str], strategy: str = STRATEGIES[0]
    ) -> Contender:
        rasters = [f"{name.lower()}:{self.workload.atlas / name}.tif" for name in layers]
        path = self.bench.folder / output
        command: list[object]
        if self.program:
            command = [self.program, "-p", polygons, "-o", path, "--strategy", strategy]
            command += [part for raster in rasters for part in ("-r", raster)]
            command += [part for name in statistics for part in ("-s", name)]
        else:
            command = [self.bench.peer_python, PEERS, f"exactextract:{strategy}", polygons, path]
            command += [",".join(statistics), *rasters]
        return self.bench.command(*command, writes=output)

    def means(self, layers: Layers, strategy: str = STRATEGIES[0]) -> Contender:
        return self.statistics(self.workload.roofs, means_file(layers, strategy), layers, ["mean"], strategy)

    def seven_means(self) -> Contender:
        return one_after_another(self.means(layers) for layers in GRIDS)

    def check_means(self, our_file: str, layers: Layers, strategy: str = STRATEGIES[0]) -> None:
        """Compares a file of ours with what the last run of `means` wrote."""
        names = [f"{name.lower()}_mean" for name in layers]
        ours = self.bench.columns(our_file, names)
        # Given one raster, it leaves the raster's name out of the column's.
        theirs = self.bench.columns(means_file(layers, strategy), names if len(names) > 1 else ["mean"])
        theirs *= [365.25 if name == "PVOUT" else 1 for name in layers]
        # It counts the two loops of a ring that crosses itself against each other, so repaired roofs differ.
        with (self.bench.folder / our_file).open() as file:
            valid = np.array([",repaired," not in line for line in file][1:])
        self.bench.agree(f"means of {', '.join(layers)} against {self.name}", ours[valid], theirs[valid], 1e-6)


def find_exactextract(bench: Bench, workload: Workload) -> Exactextract | None:
    """Prefers its command, which is faster than its Python package."""
    if program := bench.find_command("exactextract"):
        return Exactextract(bench, workload, program)
    if not bench.has_peer("exactextract"):
        return None
    bench.skip("there is no exactextract command, so its slower Python package is timed instead")
    return Exactextract(bench, workload, None)
