"""Times commands and prints results."""

import csv
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import numpy.typing as npt

Numbers = npt.NDArray[np.float64]


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_mb: float

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.seconds + other.seconds, self.cpu_seconds + other.cpu_seconds, max(self.peak_mb, other.peak_mb)
        )

    def __str__(self) -> str:
        return f"{self.seconds:8.2f} s {self.cpu_seconds:8.2f} s CPU {self.peak_mb:6.0f} MB"


@dataclass
class Bench:
    program: Path
    folder: Path
    peer_python: str
    repeats: int
    all_agree: bool = True
    peer_costs: dict[str, Cost] = field(default_factory=dict)

    def time(self, *command: object) -> Cost:
        # A child's own peak would include the memory of this process at the fork, so GNU time starts it.
        usage = self.folder / "usage.txt"
        start = time.perf_counter()
        timed = ["time", "-f", "%U %S %M", "-o", str(usage), *map(str, command)]
        result = subprocess.run(timed, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if result.returncode != 0:
            raise SystemExit(f"{command[0]} failed:\n{result.stderr}")
        user, system, peak_kb = map(float, usage.read_text().split())
        return Cost(seconds, user + system, peak_kb / 1024)

    def ours(self, command: str, source: Path, output: str | None, *options: object) -> Cost:
        """The median of several runs, each into a fresh file."""
        costs = []
        for _ in range(self.repeats):
            target = [self.fresh(output)] if output else []
            costs.append(self.time(self.program, command, source, *target, *options))
        return sorted(costs)[len(costs) // 2]

    def fresh(self, name: str) -> Path:
        (self.folder / name).unlink(missing_ok=True)
        return self.folder / name

    def has_peer(self, module: str) -> bool:
        found = subprocess.run([self.peer_python, "-c", f"import {module}"], capture_output=True).returncode == 0
        if not found:
            print(f"  {module} is not installed for {self.peer_python}: skipped")
        return found

    def columns(self, name: str, wanted: list[str]) -> Numbers:
        with (self.folder / name).open(newline="") as file:
            return np.array([[float(row[key] or "nan") for key in wanted] for row in csv.DictReader(file)])

    def agree(self, ours: Numbers, theirs: Numbers, tolerance: float) -> None:
        both = ~np.isnan(ours) & ~np.isnan(theirs)
        differences = np.abs(ours - theirs)[both] / np.maximum(np.abs(theirs[both]), 1e-9)
        beyond = int(np.sum(differences > tolerance) + np.sum(np.isnan(ours) != np.isnan(theirs)))
        self.all_agree &= beyond == 0 and both.any().item()
        largest = differences.max(initial=0)
        print(f"  {both.sum():,} values compared: largest difference {largest:.1e}, {beyond} beyond {tolerance:g}")


def show(label: str, cost: Cost, against: Cost | None = None) -> None:
    ratio = f" {cost.seconds / against.seconds:8.2f} x" if against else ""
    print(f"  {label:44}{cost}{ratio}", flush=True)
