"""The inputs and results of Wibulpolprasert and others, Energies 14, 3329 (2021), and our runs of its cases."""

from pathlib import Path
from typing import Any

import pandas as pd

from .product import Product, settings

ROOT = Path(__file__).parents[2]
REGIONS = pd.read_csv(ROOT / "examples/thailand/regions.csv", index_col="region")
PUBLISHED = pd.read_csv(ROOT / "examples/thailand/published.csv", index_col=["customer", "region"])
# The paper gives no PV-to-load by region. Demand met over self-consumption is one, in percent.
PUBLISHED["pv_to_load_percent"] = 100 * PUBLISHED.demand_met_percent / PUBLISHED.self_consumption_paid_percent
CLASSES = ("residential", "sgs", "mgs", "lgs")
CUSTOMERS = (*CLASSES, "tou-residential", "tou-sgs")
BUYBACKS_BAHT = (0, 1, 2, 3)


def class_of(customer: str) -> str:
    return customer.removeprefix("tou-")


def fitted_shapes(customer: str) -> list[str]:
    return [f"thailand-study-{class_of(customer)}-{region.lower()}" for region in REGIONS.index]


def run_cases(product: Product, customer: str, preset: str, shapes: list[str], changes: dict[str, Any]) -> Any:
    """A row for each region and buyback rate, at the best size unless `changes` give one. `shapes` go by region."""
    regions = REGIONS.assign(kwh=REGIONS[f"kwh_{class_of(customer)}"], shape=shapes).reset_index()
    rows = regions.merge(pd.DataFrame({"baht": BUYBACKS_BAHT}), how="cross")
    columns = {
        "energy.yield_kwh_kwp": "@yield",
        "load.yearly_kwh": "@kwh",
        "load.shape": "@shape",
        "tariff.export_price_per_kwh": "@baht",
    }
    command = "estimate" if "system.capacity_kwp" in changes else "size"
    return product.run(command, rows.to_dict("list"), "--preset", preset, *settings(columns | changes))


def regional_mean(cases: Any, column: str, buybacks: tuple[int, ...] = (0, 1, 2)) -> Any:
    """The paper's averages leave out 3 baht."""
    return cases[cases.baht.isin(buybacks)].groupby("region", sort=False)[column].mean()


def implied_pv_to_load_percent(cases: Any) -> Any:
    """Of our results, worked out as it is for the paper's."""
    return 100 * regional_mean(cases, "self_sufficiency") / regional_mean(cases, "self_consumption", (1, 2))
