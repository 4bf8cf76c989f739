"""Estimates beside figures that others made: a solar cadastre, and metered systems."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .product import Product, settings


def errors(found: Any, reference: Any) -> tuple[float, float]:
    """In % of the reference's total: the error of the total, and the roofs' errors added up without their signs."""
    difference = np.asarray(found) - np.asarray(reference)
    total = np.sum(np.asarray(reference))
    return 100 * difference.sum() / total, 100 * np.abs(difference).sum() / total


def reference_roofs(data: Path) -> Path:
    return data.parent / "reference" / "roofs"


def saint_denis(product: Product, data: Path) -> None:
    footprints = reference_roofs(data) / "saint_denis.geojson"
    product.call("estimate", footprints, "out.csv", "--atlas", data / "atlas" / "France")
    roofs = product.read("out.csv")
    flat = roofs.forme == "plat"
    print("\nFootprints against Saint-Denis's cadastre, error in %: total and roof by roof")
    for name, part in {"all": roofs, "flat": roofs[flat], "other": roofs[~flat]}.items():
        total, by_roof = errors(part.energy_kwh, part.production)
        print(f"  Energy of {name:6}{len(part):4} roofs{total:+7.1f}{by_roof:7.1f}")
    print(f"  Module area is {roofs.usable_m2.sum() / roofs.surf_util.sum():.0%} of the cadastre's usable area")
    ours, theirs = roofs.energy_kwh.sum() / roofs.usable_m2.sum(), roofs.production.sum() / roofs.surf_util.sum()
    print(f"  A square metre of it gives {ours:.0f} kWh, against {theirs:.0f}")


def utrecht(product: Product, data: Path, weather: dict[str, Path]) -> None:
    systems = pd.read_csv(data / "metered" / "utrecht_systems.csv", sep=";")
    metered = systems.annual_yield
    rows = {"lat": systems.north.median(), "lon": systems.east.median(), "tilt": systems.tilt, "to": systems.azimuth}
    own = settings({"system.tilt_deg": "@tilt", "system.azimuth_deg": "@to", "system.capacity_kwp": 1})
    print(f"\nYield of {len(systems)} metered systems in Utrecht: correlation; scatter and bias in %")
    for name, path in weather.items():
        found = product.run("estimate", rows, "--weather", path, *own).yield_kwh_kwp
        ratio = found / metered
        scatter, bias = 100 * ratio.std() / ratio.mean(), 100 * (ratio.mean() - 1)
        print(f"  {name:22}{found.corr(metered):7.3f}{scatter:7.2f}{bias:+7.1f}")
    print(f"  {'One yield for all':29}{100 * (1 / metered).std() / (1 / metered).mean():7.2f}")
