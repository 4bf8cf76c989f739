#!/usr/bin/env python3
"""Writes examples/customer/meter.csv, a year of hourly readings of a synthetic workshop. Every figure is made up."""

import math
import random
from datetime import datetime, timedelta
from pathlib import Path

OUTPUT = Path(__file__).resolve().parents[1] / "examples/customer/meter.csv"
FIRST_HOUR = datetime(2024, 7, 1)
HOURS = 8760
STANDBY_KW = 2.0
MACHINES_KW = 9.0
COOLING_KW = 3.0
HOTTEST_MONTH = 5
# Real exports have gaps, so the sample has one too.
GAP_START = datetime(2024, 11, 12, 9)
GAP_END = datetime(2024, 11, 12, 15)


def activity(start: datetime) -> float:
    """The share of the machines that run. Work is from 08:00 to 20:00, and ends at 13:00 on Saturday."""
    closing_hour = (20, 20, 20, 20, 20, 13, 0)[start.weekday()]
    if not 8 <= start.hour < closing_hour:
        return 0.0
    return 0.6 if start.hour == 12 or start.hour >= 17 else 1.0


def mean_power_kw(start: datetime) -> float:
    heat = (1 + math.cos(2 * math.pi * (start.month - HOTTEST_MONTH) / 12)) / 2
    return STANDBY_KW + activity(start) * (MACHINES_KW + COOLING_KW * heat)


def main() -> None:
    noise = random.Random(1)
    lines = ["Synthetic meter export; not a real customer", "Interval start,Consumption (kWh)"]
    for hour in range(HOURS):
        start = FIRST_HOUR + timedelta(hours=hour)
        energy_kwh = mean_power_kw(start) * noise.uniform(0.8, 1.2)
        if not GAP_START <= start < GAP_END:
            lines.append(f"{start:%Y-%m-%d %H:%M},{energy_kwh:.1f}")
    OUTPUT.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
