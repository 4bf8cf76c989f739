"""From the plain Thai presets to the thailand-study ones, one change at a time, beside the paper's results."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from .product import Product
from .thai_paper import (
    CLASSES,
    CUSTOMERS,
    PUBLISHED,
    REGIONS,
    class_of,
    fitted_shapes,
    implied_pv_to_load_percent,
    regional_mean,
    run_cases,
)

BAHT_PER_USD = 35
REAL_DISCOUNT_RATES = {"residential": 0.0267, "sgs": 0.0267, "mgs": 0.0662, "lgs": 0.0662}
LARGEST_KWP = {"residential": 10, "sgs": 10, "mgs": 1000, "lgs": 10000}
CONSTANT_COSTS = {"finance.inflation": 0, "finance.om_per_kwp": 420, "finance.insurance_share": 0.0025}
NORTHERN_HOME_KWP = (
    PUBLISHED.pv_to_load_percent["residential", "North"] / 100 * REGIONS.kwh_residential.North / REGIONS["yield"].North
)


@dataclass(frozen=True)
class Reading:
    """What differs from the plain presets."""

    changes: dict[str, Any] = field(default_factory=dict)
    real_rate: bool = False
    weekday_peak: bool = False
    fitted_loads: bool = False

    def changed(self, changes: dict[str, Any]) -> "Reading":
        return replace(self, changes=self.changes | changes)

    def run(self, product: Product, customer: str) -> Any:
        name = class_of(customer)
        changes: dict[str, Any] = {"size.max_kwp": LARGEST_KWP[name]}
        if self.weekday_peak and customer not in ("residential", "sgs"):
            changes["tariff.name"] = f"thailand-study-{customer}"
        elif customer != name:
            changes["tariff.name"] = f"thailand-{name}-tou"
        if self.real_rate:
            changes |= CONSTANT_COSTS | {"finance.discount_rate": REAL_DISCOUNT_RATES[name]}
        shapes = fitted_shapes(name) if self.fitted_loads else [f"thailand-{name}"] * len(REGIONS)
        return run_cases(product, customer, f"thailand-{name}", shapes, changes | self.changes)


def readings() -> dict[str, Reading]:
    plain = Reading()
    paid = plain.changed({"tariff.export": "feed-in"})
    growing = paid.changed({"tariff.escalation": 0.06})
    weekdays = replace(growing, weekday_peak=True)
    real_rate = replace(weekdays, real_rate=True).changed({"tariff.export_escalation": 0.025})
    study = replace(real_rate, fitted_loads=True)
    return {
        "The plain presets": plain,
        "  with the fitted loads alone": replace(plain, fitted_loads=True),
        "  with net metering alone": plain.changed({"tariff.export": "net-metering"}),
        "1. Credits are paid out": paid,
        "2. Prices grow by 6%": growing,
        "3. The peak is on weekdays": weekdays,
        "4. Real rate, buyback grows by 2.5%": real_rate,
        "5. The loads are fitted": study,
        "  with retail growth of 5%": study.changed({"tariff.escalation": 0.05}),
        "  with retail growth of 7%": study.changed({"tariff.escalation": 0.07}),
        "  with a fixed buyback rate": study.changed({"tariff.export_escalation": 0}),
        "  with buyback growth of 6%": study.changed({"tariff.export_escalation": 0.06}),
    }


def steps(product: Product) -> None:
    print(f"\nThe Thai paper step by step. Its northern home has {NORTHERN_HOME_KWP:.2f} kWp.")
    print(f"  {'':38}{'home IRR at 0, 1, 2':>20}{'IRR RMS':>9}{'PV-to-load':>12}{'high at 1':>11}{'bound at 2, 3':>15}")
    for label, reading in readings().items():
        home = reading.changed({"system.capacity_kwp": NORTHERN_HOME_KWP}).run(product, "residential")
        home_irrs = " ".join(f"{100 * irr:4.1f}" for irr in home.irr[(home.region == "North") & (home.baht < 3)])
        cases = {customer: reading.run(product, customer) for customer in CUSTOMERS}
        misses = pd.concat(100 * regional_mean(cases[c], "irr") - PUBLISHED.irr_percent[c] for c in CUSTOMERS)
        ratios = pd.concat(100 * regional_mean(cases[name], "pv_to_load", (1, 2)) for name in CLASSES)
        rows = pd.concat(cases[name].assign(largest=LARGEST_KWP[name]) for name in CLASSES)
        high = (rows.pv_to_load[rows.baht == 1] > 0.6).sum()
        at_bound = (rows.capacity_kwp > 0.999 * rows.largest).groupby(rows.baht).sum()
        print(
            f"  {label:38}{home_irrs:>20}{np.sqrt(np.mean(misses**2)):9.2f}"
            f"{ratios.min():6.0f} to{ratios.max():4.0f}{high:10}{at_bound[2]:11},{at_bound[3]:3}"
        )


def beside_the_tables(product: Product) -> None:
    print(f"\nThe thailand-study presets, with the paper's figure in brackets: {', '.join(REGIONS.index)}")
    for customer in CUSTOMERS:
        cases = run_cases(product, customer, f"thailand-study-{customer}", fitted_shapes(customer), {})
        ours = {
            "lcoe_usd": regional_mean(cases, "lcoe") / BAHT_PER_USD,
            "irr_percent": 100 * regional_mean(cases, "irr"),
            "payback_years": regional_mean(cases, "payback_years"),
            "pv_to_load_percent": implied_pv_to_load_percent(cases),
            "demand_met_percent": 100 * regional_mean(cases, "self_sufficiency"),
            "self_consumption_unpaid_percent": 100 * regional_mean(cases, "self_consumption", (0,)),
            "self_consumption_paid_percent": 100 * regional_mean(cases, "self_consumption", (1, 2)),
        }
        print(f"  {customer}")
        for column, values in ours.items():
            published = PUBLISHED[column][customer]
            if published.notna().all():
                pairs = (f"{values[region]:.3g} ({published[region]:.3g})" for region in REGIONS.index)
                print(f"    {column:33}" + "".join(f"{pair:>16}" for pair in pairs))
        at_one_baht = 100 * regional_mean(cases, "pv_to_load", (1,))
        print(f"    {'pv_to_load_percent at 1 baht':33}" + "".join(f"{value:16.1f}" for value in at_one_baht))


def last_kilowatt() -> None:
    """With unpaid exports, the last kWp of the best system just pays. That ties self-consumption to the load."""
    years = np.arange(1, 26)
    discount = (1 + REAL_DISCOUNT_RATES["residential"]) ** -years
    cost = 67550 * (1 + 0.0025 * discount.sum()) + 420 * discount.sum()
    worth = REGIONS["yield"].North * 4.22 * ((1.06 * 0.995) ** (years - 1) * discount).sum()
    share = cost / worth
    published = PUBLISHED.self_consumption_unpaid_percent["residential", "North"] / 100
    print(f"\nA northern home's last kWp costs {cost:.0f} baht, and would save {worth:.0f} if all were used.")
    print(f"  So {share:.0%} of the energy comes in hours without exports. For the paper's {published:.0%} in all,")
    print(f"  the load in the other hours must be {(published - share) / (1 - share):.0%} of their output.")


def compare(product: Product) -> None:
    steps(product)
    beside_the_tables(product)
    last_kilowatt()
