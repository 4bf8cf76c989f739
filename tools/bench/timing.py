"""Runs contenders in turn, and sums up what their runs cost."""

import statistics
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

CPU_TICK_SECONDS = 0.01  # GNU time reports a shorter run as zero.


@dataclass(frozen=True)
class Cost:
    """Of one run."""

    seconds: float
    cpu_seconds: float
    peak_mb: float

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.seconds + other.seconds, self.cpu_seconds + other.cpu_seconds, max(self.peak_mb, other.peak_mb)
        )


Contender = Callable[[], Cost]  # Each call is one run.


def median_and_range(values: list[float], style: str, unit: str) -> str:
    return f"{statistics.median(values):{style}} {unit} ({min(values):{style}} to {max(values):{style}})"


@dataclass(frozen=True)
class Timing:
    """A contender's runs, one for each round. Its times are their medians."""

    runs: list[Cost]

    @property
    def seconds(self) -> float:
        return statistics.median(run.seconds for run in self.runs)

    @property
    def cpu_seconds(self) -> float:
        return max(statistics.median(run.cpu_seconds for run in self.runs), CPU_TICK_SECONDS)

    def __add__(self, other: "Timing") -> "Timing":
        return Timing([first + second for first, second in zip(self.runs, other.runs, strict=True)])

    def __str__(self) -> str:
        elapsed = median_and_range([run.seconds for run in self.runs], ".2f", "s")
        cpu = median_and_range([run.cpu_seconds for run in self.runs], ".2f", "s CPU")
        memory = median_and_range([run.peak_mb for run in self.runs], ".0f", "MB")
        return f"{elapsed:>26}{cpu:>30}{memory:>22}"


def race(contenders: Mapping[str, Contender | None], rounds: int) -> dict[str, Timing]:
    """Each round runs every contender once, so a slow spell of the machine falls on all of them alike.

    None stands for a contender that is not installed, and gets no timing.
    """
    present = {label: contender for label, contender in contenders.items() if contender}
    timings = {label: Timing([]) for label in present}
    for _ in range(rounds):
        for label, contender in present.items():
            timings[label].runs.append(contender())
    return timings


def one_after_another(parts: Iterable[Contender]) -> Contender:
    steps = list(parts)
    return lambda: sum((step() for step in steps), Cost(0, 0, 0))


def show(label: str, timing: Timing, against: Timing | None = None) -> None:
    ratio = f" {timing.seconds / against.seconds:8.2f} x" if against else ""
    print(f"  {label:44}{timing}{ratio}", flush=True)


def show_against_first(timings: Mapping[str, Timing]) -> None:
    first = next(iter(timings.values()))
    for label, timing in timings.items():
        show(label, timing, None if timing is first else first)
