"""Times commands, checks their answers, and keeps a list of what failed or was skipped."""

import csv
import os
import shutil
import subprocess
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import numpy.typing as npt

from .timing import Contender, Cost, Timing, race

Numbers = npt.NDArray[np.float64]


class CommandError(Exception):
    """A program ended with an error or a signal."""


def relative_differences(ours: Numbers, theirs: Numbers) -> Numbers:
    """Two missing values are equal, and a value is infinitely far from a missing one."""
    differences: Numbers = np.abs(ours - theirs) / np.maximum(np.abs(theirs), 1e-9)
    differences[np.isnan(differences)] = np.inf
    differences[np.isnan(ours) & np.isnan(theirs)] = 0
    return differences


def compare(ours: Numbers, theirs: Numbers, tolerance: float) -> tuple[bool, str]:
    """Whether the values agree, and a line that says how well. With nothing to compare, they do not."""
    if ours.shape != theirs.shape:
        return False, f"the shapes {ours.shape} and {theirs.shape} differ"
    both = ~np.isnan(ours) & ~np.isnan(theirs)
    differences = relative_differences(ours, theirs)
    beyond = np.count_nonzero(differences > tolerance)
    largest = differences[both].max(initial=0)
    finding = f"{both.sum():,} values, largest difference {largest:.1e}, {beyond:,} beyond {tolerance:g}"
    return beyond == 0 and bool(both.any()), finding


@dataclass
class Bench:
    program: Path
    folder: Path
    peer_python: str
    rounds: int
    failures: list[str] = field(default_factory=list)
    skips: list[str] = field(default_factory=list)

    def time(self, *command: object) -> Cost:
        # A child's own peak would include the memory of this process at the fork, so GNU time starts it.
        usage = self.folder / "usage.txt"
        start = time.perf_counter()
        timed = ["time", "-f", "%U %S %M", "-o", str(usage), *map(str, command)]
        result = subprocess.run(timed, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if result.returncode != 0:
            raise CommandError(f"{command[0]} ended with status {result.returncode}: {result.stderr.strip()}")
        user, system, peak_kb = map(float, usage.read_text().split())
        return Cost(seconds, user + system, peak_kb / 1024)

    def command(self, *command: object, writes: str | None = None) -> Contender:
        """`writes` names its output in our folder, which is removed before each run."""

        def run() -> Cost:
            if writes:
                self.fresh(writes)
            return self.time(*command)

        return run

    def ours(
        self, command: str, source: Path, output: str | None, *options: object, program: Path | None = None
    ) -> Contender:
        target = [self.folder / output] if output else []
        return self.command(program or self.program, command, source, *target, *options, writes=output)

    def race(self, contenders: Mapping[str, Contender | None]) -> dict[str, Timing]:
        return race(contenders, self.rounds)

    def fresh(self, name: str) -> Path:
        (self.folder / name).unlink(missing_ok=True)
        return self.folder / name

    def find_command(self, name: str) -> str | None:
        """Looks beside the peers' Python first, where pip puts commands, and then on the path."""
        beside = os.path.dirname(self.peer_python)
        return (shutil.which(name, path=beside) if beside else None) or shutil.which(name)

    def has_peer(self, module: str) -> bool:
        found = subprocess.run([self.peer_python, "-c", f"import {module}"], capture_output=True).returncode == 0
        if not found:
            self.skip(f"{module} is not installed for {self.peer_python}")
        return found

    def skip(self, reason: str) -> None:
        print(f"  SKIPPED: {reason}", flush=True)
        if reason not in self.skips:
            self.skips.append(reason)

    def columns(self, name: str, wanted: list[str]) -> Numbers:
        with (self.folder / name).open(newline="") as file:
            return np.array([[float(row[key] or "nan") for key in wanted] for row in csv.DictReader(file)])

    def check(self, passed: bool, finding: str) -> None:
        print(f"  {'ok' if passed else 'FAILED'}: {finding}", flush=True)
        if not passed:
            self.failures.append(finding)

    def agree(self, subject: str, ours: Numbers, theirs: Numbers, tolerance: float) -> None:
        passed, finding = compare(ours, theirs, tolerance)
        self.check(passed, f"{subject}: {finding}")
