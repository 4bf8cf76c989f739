"""Fits the load shapes of the thailand-study presets: one factor on the daytime hours for each class and region."""

import json
from typing import Any

import numpy as np

from .product import Product
from .thai_paper import CLASSES, PUBLISHED, REGIONS, ROOT, implied_pv_to_load_percent, run_cases

# How much of the factor each hour takes: all from 08:00 to 17:00, and half in the hour on either side.
DAYTIME = np.array([0] * 7 + [0.5] + [1] * 9 + [0.5] + [0] * 6)
# Small businesses in the North stop here, since no factor gives them the paper's figure.
MOST_FACTOR = 2.4
HALVINGS = 8


def hours_with(name: str, factor: float) -> list[int]:
    modelled = np.array(json.loads((ROOT / f"config/loads/thailand-{name}.json").read_text())["hours"])
    return [round(weight) for weight in modelled * (1 + (factor - 1) * DAYTIME)]


def daytime_factors(product: Product, name: str) -> Any:
    """By region. The best size grows with the load by day, so bisection finds each."""
    low, high = np.full(len(REGIONS), 0.4), np.full(len(REGIONS), MOST_FACTOR)
    files = [f"{region}.json" for region in REGIONS.index]
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        for file, factor in zip(files, middle, strict=True):
            (product.folder / file).write_text(json.dumps({"hours": hours_with(name, factor)}))
        cases = run_cases(product, name, f"thailand-study-{name}", files, {})
        is_over = implied_pv_to_load_percent(cases) > PUBLISHED.pv_to_load_percent[name]
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    return ((low + high) / 2).round(2)


def fit_thai_loads(product: Product) -> None:
    print("\nThe factor on the load by day that gives the Thai paper's PV-to-load, and the hours' weights")
    for name in CLASSES:
        for region, factor in zip(REGIONS.index, daytime_factors(product, name), strict=True):
            print(f"  {name:12}{region:10}{factor:5.2f} {hours_with(name, factor)}")
