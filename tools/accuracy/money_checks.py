"""Bills beside PySAM's, and returns beside numpy-financial's."""

import json
from typing import Any

import numpy as np
import numpy_financial as npf
import pandas as pd
from PySAM import Utilityrate5

from .product import Product, settings

BLOCKS = [{"up_to_kwh": 150, "price": 3.25}, {"up_to_kwh": 400, "price": 4.22}, {"price": 4.42}]
PEAK = {"name": "peak", "price": 5.8, "times": [{"days": "weekday", "hours": "9-22"}]}
OFF_PEAK = {"price": 2.64, "times": [{"days": "weekday", "hours": "22-9"}, {"days": ["saturday", "sunday"]}]}
# The tariff, the export scheme and its price.
TARIFFS: dict[str, tuple[dict[str, Any], str, float]] = {
    "blocks": ({"blocks": BLOCKS, "fixed_per_month": 38.22}, "none", 0),
    "time of use": ({"periods": [PEAK, OFF_PEAK]}, "none", 0),
    "demand": ({"periods": [PEAK | {"demand_per_kw": 74}, OFF_PEAK], "demand_per_kw": 132.93}, "none", 0),
    "net billing": ({"periods": [PEAK, OFF_PEAK], "fixed_per_month": 38.22}, "net-billing", 2),
    "net metering": ({"blocks": BLOCKS}, "net-metering", 0),
}


def pysam_rates(tariff: dict[str, Any], scheme: str, price: float, generation: Any, load: Any) -> Any:
    """Utilityrate5, ready to bill one year. The first of two periods is the peak, from 9 to 22 on weekdays."""
    model = Utilityrate5.default("PVWattsResidential")
    model.Lifetime.assign({"analysis_period": 1, "system_use_lifetime_output": 0})
    model.SystemOutput.assign({"gen": list(generation), "degradation": [0]})
    model.Load.load = list(load)
    periods = tariff.get("periods", [tariff])
    weekday = [[1 if 9 <= hour < 22 else len(periods) for hour in range(24)]] * 12
    weekend = [[len(periods)] * 24] * 12
    rates = {
        "ur_metering_option": 0 if scheme == "net-metering" else 2,
        "ur_nm_yearend_sell_rate": 0,
        "ur_dc_enable": 1,
    }
    model.ElectricityRates.assign(
        rates
        | {
            f"ur_{kind}_sched_{days}": hours
            for kind in ("ec", "dc")
            for days, hours in (("weekday", weekday), ("weekend", weekend))
        }
        | {
            "ur_monthly_fixed_charge": tariff.get("fixed_per_month", 0),
            "ur_ec_tou_mat": [
                [number, tier, block.get("up_to_kwh", 1e38), 0, block["price"], price]
                for number, period in enumerate(periods, 1)
                for tier, block in enumerate(period.get("blocks", [period]), 1)
            ],
            "ur_dc_tou_mat": [
                [number, 1, 1e38, period.get("demand_per_kw", 0)] for number, period in enumerate(periods, 1)
            ],
            "ur_dc_flat_mat": [[month, 1, 1e38, tariff.get("demand_per_kw", 0)] for month in range(12)],
        }
    )
    return model


def pysam_bills(tariff: dict[str, Any], scheme: str, price: float, generation: Any, load: Any) -> tuple[float, float]:
    """The yearly bill without and with the system."""
    model = pysam_rates(tariff, scheme, price, generation, load)
    model.execute()
    return model.Outputs.utility_bill_wo_sys_year1, model.Outputs.utility_bill_w_sys_year1


def bills(product: Product, loads: dict[str, Any]) -> None:
    print("\nYearly bills above PySAM's Utilityrate5, in %, without and with PV of half the load")
    for name, (tariff, scheme, price) in TARIFFS.items():
        (product.folder / "tariff.json").write_text(json.dumps(tariff))
        line = f"  {name:14}"
        for load in loads.values():
            np.savetxt(product.folder / "load.csv", load)
            own = {
                "tariff.name": "tariff.json",
                "tariff.export": scheme,
                "tariff.export_price_per_kwh": price,
                "load.file": "load.csv",
            }
            own |= {"energy.table": "thailand", "system.capacity_kwp": load.sum() / 3000}
            row = product.run("estimate", {"lat": [13.75], "lon": 100.5}, "--hourly", "hours.csv", *settings(own)).iloc[
                0
            ]
            before, after = pysam_bills(
                tariff, scheme, price, pd.read_csv(product.folder / "hours.csv").energy_kwh, load
            )
            for ratio in (row.bill_before / before, (row.bill_before - row.savings_year1) / after):
                line += f"{100 * (ratio - 1):+10.5f}"
        print(line)


def returns(product: Product) -> None:
    rng = np.random.default_rng(1)
    rows = {"cost": rng.uniform(500, 3000, 300), "rate": rng.uniform(0, 0.15, 300), "share": rng.uniform(0, 0.8, 300)}
    own = {
        "finance.capex_per_kwp": "@cost",
        "finance.loan_rate": "@rate",
        "finance.loan_share": "@share",
        "finance.tax_rate": 0.2,
    }
    own |= {"finance.inverter_life_years": 10, "energy.yield_kwh_kwp": 1400, "system.capacity_kwp": 10}
    ours = product.run("estimate", rows, "--cash-flow", "years.csv", *settings(own))
    years = pd.read_csv(product.folder / "years.csv")
    flows = years.cash_flow.to_numpy().reshape(300, -1)
    paid = (years.interest + years.principal)[years.year == 1].to_numpy()
    print("\nLargest difference from numpy-financial over 300 projects with loans, tax and replacements")
    print(f"  NPV {np.max(np.abs(ours.npv - [npf.npv(0.06, flow) for flow in flows]) / ours.capex):.0e} of the cost")
    print(f"  IRR {np.max(np.abs(ours.irr - [npf.irr(flow) for flow in flows])):.0e}")
    payments = npf.pmt(rows["rate"] / 12, 120, -ours.capex * rows["share"])
    print(f"  loan payments {np.max(np.abs(paid / 12 / payments - 1)):.0e} of their size")
