"""Fits the common factors of the sky states in energy/climate/sky_states.cpp, and sets them beside the shipped ones.

The fit is by least squares on the relative error of every plane's yearly yield. The model cannot tell east from west,
so its target is the east-west average. The differences between the eight states are assumptions, and are not fitted.
"""

from typing import Any

import numpy as np
from scipy.optimize import least_squares

from .energy_checks import error_summary
from .product import Product
from .sky_model import Factors, plane_yields

# Neither the shipped factors nor near them, so that agreement with them is not built in.
START = Factors(0.7, 1.3, 0.2, sunshine_exponent=0.3, seasonal_depth=0, seasonal_diffuse=0)
LOWEST = Factors(0.2, 0.3, -0.5, sunshine_exponent=0, seasonal_depth=-1, seasonal_diffuse=-1)
HIGHEST = Factors(3, 3, 1, sunshine_exponent=2, seasonal_depth=1.5, seasonal_diffuse=1.5)


def errors_percent(sites: dict[str, Any], factors: Factors, reference: str) -> Any:
    return np.concatenate([100 * (plane_yields(site, factors) / site[reference] - 1) for site in sites.values()])


def fit_sky_states(product: Product, fit_sites: dict[str, Any], other_sites: dict[str, Any]) -> None:
    fit = least_squares(
        lambda values: errors_percent(fit_sites, Factors(*values), "averaged_yields"),
        START,
        bounds=(LOWEST, HIGHEST),
        diff_step=1e-2,
        ftol=1e-4,
    )
    shipped, fitted = Factors(), Factors(*fit.x)
    print(f"\nThe sky states' common factors: shipped; the start of the fit; fitted to {len(fit_sites)} sites")
    for name, *values in zip(Factors._fields, shipped, START, fitted, strict=True):
        print(f"  {name:20}" + "".join(f"{value:7.2f}" for value in values))

    print("Error in %: mean, 95th percentile and largest against plain pvlib; the same with east and west averaged")
    for label, sites in (("sites of the fit", fit_sites), ("other sites", other_sites)):
        for name, factors in (("shipped", shipped), ("start", START), ("fitted", fitted)):
            summaries = [error_summary(errors_percent(sites, factors, key)) for key in ("yields", "averaged_yields")]
            print(f"  {f'{len(sites)} {label}, {name}':30}" + "  ".join(summaries))

    gaps = []
    for site in (fit_sites | other_sites).values():
        rows = product.planes(site["lat"], site["lon"], site["planes"], *product.atlas(site))
        gaps.append(100 * (plane_yields(site, shipped) / rows.yield_kwh_kwp.to_numpy() - 1))
    print(f"  {'sky_model.py against roofyield':30}{error_summary(np.array(gaps))}")
