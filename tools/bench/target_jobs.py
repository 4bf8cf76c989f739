"""The speed targets. Those that are asked for share one race, so no contender runs twice in a round."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from . import target_checks as checks
from .exactextract_peer import GRIDS, Exactextract, find_exactextract
from .measure import Bench
from .model_jobs import FOUR_BATTERIES, size_roofs
from .timing import Contender, Timing, show
from .workload import Workload
from .zonal_jobs import four_means, seven_means

TO_CSV = "estimate to CSV"
ONE_THREAD = "estimate to CSV, one thread"
TO_GEOPACKAGE = "estimate to GeoPackage"
GABLES = "estimate of gables"
OLD_GABLES = "the baseline, estimate of gables"
TO_GEOTIFF = "estimate to GeoTIFF"
OLD_GEOTIFF = "the baseline, estimate to GeoTIFF"
FOUR_MEANS = 'four 9" means, one thread'
BATTERIES = "size with four batteries"
# Its run on the first grid is also the rival of our four means.
PEER_GRIDS = ('exactextract, 9" grid', 'exactextract, 30" grid', 'exactextract, 120" grid')

GABLE = ("--set", "roof.shape=gable")


class Entries:
    """Makes the contenders when they are first needed, and checks what they wrote."""

    def __init__(self, bench: Bench, workload: Workload) -> None:
        self.bench = bench
        self.workload = workload

    @cached_property
    def peer(self) -> Exactextract | None:
        return find_exactextract(self.bench, self.workload)

    def estimate(self, output: str, *options: object, threads: int = 2) -> Contender:
        common = ("--atlas", self.workload.atlas, "-j", threads)
        return self.bench.ours("estimate", self.workload.roofs, output, *common, *options)

    def old_estimate(self, output: str, *options: object) -> Contender | None:
        if not (baseline := self.workload.options.baseline):
            self.bench.skip("the race with release 0.1 needs --baseline")
            return None
        common = ("--atlas", self.workload.atlas, "-j", 2)
        return self.bench.ours("estimate", self.workload.roofs, output, *common, *options, program=baseline.resolve())

    def contender(self, label: str) -> Contender | None:
        if label in PEER_GRIDS:
            return self.peer.means(GRIDS[PEER_GRIDS.index(label)]) if self.peer else None
        makers: dict[str, Callable[[], Contender | None]] = {
            TO_CSV: lambda: self.estimate("table.csv"),
            ONE_THREAD: lambda: self.estimate("one-thread.csv", threads=1),
            TO_GEOPACKAGE: lambda: self.estimate("table.gpkg"),
            GABLES: lambda: self.estimate("gables.csv", *GABLE),
            OLD_GABLES: lambda: self.old_estimate("old-gables.csv", *GABLE),
            TO_GEOTIFF: lambda: self.estimate("energy.tif"),
            OLD_GEOTIFF: lambda: self.old_estimate("old-energy.tif"),
            FOUR_MEANS: lambda: four_means(self.bench, self.workload),
            BATTERIES: lambda: size_roofs(self.bench, self.workload, self.workload.count, *FOUR_BATTERIES, "-j", 2),
        }
        return makers[label]()

    @cached_property
    def table(self) -> str:
        """The CSV that other outputs are checked against. It is written now if it was not in the race."""
        if not (self.bench.folder / "table.csv").exists():
            self.estimate("table.csv")()
        return "table.csv"

    def check_csv(self) -> None:
        checks.every_roof_has_a_row(self.bench, self.table, self.workload.count)
        if self.peer:
            # estimate does not write the means that it samples, so zonal writes them for the comparison.
            seven_means(self.bench, self.workload, self.workload.roofs)()
            for layers in GRIDS:
                self.peer.check_means("seven.csv", layers)

    def check_geopackage(self) -> None:
        checks.geopackage_is_sound(self.bench, "table.gpkg", self.table)

    def check_gables(self) -> None:
        checks.every_roof_has_a_row(self.bench, "gables.csv", self.workload.count)
        if self.workload.options.baseline:
            checks.roofs_match_baseline(self.bench, "gables.csv", self.workload.options.baseline_equal)

    def check_geotiff(self) -> None:
        checks.map_sums_to_table(self.bench, "energy.tif", self.table)
        if self.workload.options.baseline and (old_table := self.old_estimate(f"old-{self.table}")):
            checks.map_matches_baseline(self.bench, "energy.tif", self.workload.options.baseline_equal)
            # A cell adds up many roofs, and could hide one that differs.
            old_table()
            checks.roofs_match_baseline(self.bench, self.table, self.workload.options.baseline_equal)

    def check_means(self) -> None:
        if self.peer:
            self.peer.check_means("four.csv", GRIDS[0])

    def check_threads(self) -> None:
        checks.files_are_identical(self.bench, self.table, "one-thread.csv")

    def check_batteries(self) -> None:
        checks.every_roof_has_a_row(self.bench, "sized.csv", self.workload.count)
        checks.batteries_are_among_those_tried(self.bench, "sized.csv")


@dataclass(frozen=True)
class Target:
    ours: str
    rivals: tuple[str, ...]  # Their times add up.
    rival_name: str
    goal: float  # Times as fast as the rivals in elapsed time or, with no rival, roofs a second.
    check: Callable[[Entries], None]


TARGETS = {
    "target-csv": Target(TO_CSV, PEER_GRIDS, "exactextract's three grids", 17, Entries.check_csv),
    "target-gpkg": Target(TO_GEOPACKAGE, PEER_GRIDS, "exactextract's three grids", 9, Entries.check_geopackage),
    "target-gable": Target(GABLES, (OLD_GABLES,), "the baseline", 2, Entries.check_gables),
    "target-geotiff": Target(TO_GEOTIFF, (OLD_GEOTIFF,), "the baseline", 2, Entries.check_geotiff),
    "target-means": Target(FOUR_MEANS, PEER_GRIDS[:1], "exactextract", 20, Entries.check_means),
    "target-threads": Target(TO_CSV, (ONE_THREAD,), "one thread", 1.8, Entries.check_threads),
    "target-batteries": Target(BATTERIES, (), "", 10_000, Entries.check_batteries),
}


def verdict(target: Target, timings: dict[str, Timing], roof_count: int) -> str:
    ours = timings[target.ours]
    if any(label not in timings for label in target.rivals):
        return f"SKIPPED  {target.ours} against {target.rival_name}, target {target.goal:g} times"
    if target.rivals:
        first, *others = (timings[label] for label in target.rivals)
        rival = sum(others, first)
        measured = rival.seconds / ours.seconds
        rounds = [theirs.seconds / own.seconds for theirs, own in zip(rival.runs, ours.runs, strict=True)]
        figure = f"{measured:.2f} times as fast as {target.rival_name}"
        detail = (
            f"rounds {min(rounds):.2f} to {max(rounds):.2f}; {rival.cpu_seconds / ours.cpu_seconds:.2f} in CPU time"
        )
    else:
        rounds = [roof_count / run.seconds for run in ours.runs]
        measured = statistics.median(rounds)
        figure = f"{measured:,.0f} roofs a second"
        detail = f"rounds {min(rounds):,.0f} to {max(rounds):,.0f}"
    outcome = "met" if measured >= target.goal else "MISSED"
    return f"{outcome:9}{target.ours}: {figure}, target {target.goal:,g} ({detail})"


def race_targets(names: list[str], bench: Bench, workload: Workload) -> None:
    """the speed targets; roofyield has two threads unless a line says one, and exactextract always has one"""
    entries = Entries(bench, workload)
    targets = [TARGETS[name] for name in names]
    labels = dict.fromkeys(label for target in targets for label in (target.ours, *target.rivals))
    print(f"  {workload.count:,} roofs", flush=True)
    timings = bench.race({label: entries.contender(label) for label in labels})
    for label, timing in timings.items():
        show(label, timing)
    print()
    for target in targets:
        print(f"  {verdict(target, timings, workload.count)}", flush=True)
    if PEER_GRIDS[0] in timings and entries.peer and not entries.peer.program:
        print("  These ratios to exactextract are too high: they are to its Python package, and not its command.")
    print()
    for target in targets:
        target.check(entries)
