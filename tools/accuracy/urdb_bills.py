"""Bills on synthetic OpenEI URDB tariffs beside PySAM's, which reads the same JSON with its own converter."""

import copy
import json
from collections.abc import Container
from typing import Any

import numpy as np
import pandas as pd
from PySAM import Utilityrate5, UtilityRateTools

from .product import Product, settings

Rate = dict[str, Any]

# Every load is scaled to this, so that it crosses the tiers and the minimum below.
YEARLY_KWH = 12000
SUMMER = range(5, 9)
# Each export scheme as Utilityrate5's `ur_metering_option`. Exports have no price in either.
METERING_OPTIONS = {"none": 2, "net-metering": 0}


def tiers(*steps: tuple[float | None, float], **shared: Any) -> list[Rate]:
    """Each step is a tier's upper limit, None for the last, and its rate."""
    return [{"rate": rate} | shared | ({"max": limit} if limit else {}) for limit, rate in steps]


def schedules(kind: str, peak_hours: Container[int] = (), months: Container[int] = range(12)) -> Rate:
    """Period 1 in the peak hours of weekdays in `months` (January is 0), and period 0 otherwise."""
    weekday = [[int(month in months and hour in peak_hours) for hour in range(24)] for month in range(12)]
    return {f"{kind}weekdayschedule": weekday, f"{kind}weekendschedule": [[0] * 24 for _ in range(12)]}


def energy(*periods: list[Rate]) -> Rate:
    peak_hours = range(14, 20) if len(periods) > 1 else ()
    return {"energyratestructure": list(periods)} | schedules("energy", peak_hours)


FLAT = energy(tiers((None, 0.12), unit="kWh"))
TIME_OF_USE = energy(tiers((None, 0.1), unit="kWh", adj=0.02), tiers((None, 0.3), unit="kWh", adj=-0.01))
FLAT_DEMAND_MONTHS = {"flatdemandmonths": [int(month in SUMMER) for month in range(12)], "flatdemandunit": "kW"}
OWN_DEMAND_SCHEDULE = schedules("demand", range(10, 17), SUMMER) | {"demandrateunit": "kW"}
# Utilityrate5 refuses periods of one month whose tiers have different limits.
TIERED_DEMAND = [tiers((1.5, 4), (3, 6), (None, 7)), tiers((1.5, 15), (3, 11), (None, 9))]
RATES: dict[str, Rate] = {
    "time of use": TIME_OF_USE,
    "tiers across periods": energy(
        tiers((400, 0.1), (900, 0.14), (None, 0.2), unit="kWh"),
        tiers((400, 0.25), (900, 0.33), (None, 0.45), unit="kWh"),
    ),
    "daily tiers": energy(tiers((12, 0.1), (30, 0.16), (None, 0.25), unit="kWh daily")),
    "daily tiers across periods": energy(
        tiers((15, 0.1), (None, 0.18), unit="kWh daily"), tiers((15, 0.25), (None, 0.4), unit="kWh daily")
    ),
    "flat demand by month": FLAT | FLAT_DEMAND_MONTHS | {"flatdemandstructure": [tiers((None, 5)), tiers((None, 14))]},
    "demand on its own schedule": TIME_OF_USE
    | OWN_DEMAND_SCHEDULE
    | {"demandratestructure": [tiers((None, 2)), tiers((None, 12), adj=1.5)]},
    "tiered flat demand": FLAT | FLAT_DEMAND_MONTHS | {"flatdemandstructure": TIERED_DEMAND},
    "tiered time-of-use demand": FLAT | OWN_DEMAND_SCHEDULE | {"demandratestructure": TIERED_DEMAND},
    "monthly minimum": FLAT
    | {"mincharge": 110, "minchargeunits": "$/month", "fixedchargefirstmeter": 10, "fixedchargeunits": "$/month"},
    "daily fixed charge": FLAT | {"fixedchargefirstmeter": 0.8, "fixedchargeunits": "$/day"},
}


def pysam_bills(rate: Rate, scheme: str, generation: Any, load: Any) -> tuple[float, float]:
    """The first year's bill without and with the system."""
    model = Utilityrate5.default("PVWattsResidential")
    model.Lifetime.assign({"analysis_period": 1, "system_use_lifetime_output": 0})
    model.SystemOutput.assign({"gen": list(generation), "degradation": [0]})
    model.Load.load = list(load)
    # The default model has charges of its own, which the converter leaves in place.
    model.ElectricityRates.assign({"ur_monthly_fixed_charge": 0, "ur_monthly_min_charge": 0, "ur_annual_min_charge": 0})
    # The converter renumbers the schedules in place.
    model.ElectricityRates.assign(UtilityRateTools.URDBv8_to_ElectricityRates(copy.deepcopy(rate)))
    model.ElectricityRates.assign({"ur_metering_option": METERING_OPTIONS[scheme], "ur_nm_yearend_sell_rate": 0})
    model.execute()
    return model.Outputs.utility_bill_wo_sys_year1, model.Outputs.utility_bill_w_sys_year1


def percent_above_pysam(product: Product, rate: Rate, scheme: str, load: Any) -> tuple[float, float]:
    """Without PV, and with PV of about half the load."""
    (product.folder / "urdb.json").write_text(json.dumps({"items": [rate]}))
    np.savetxt(product.folder / "load.csv", load)
    own = {
        "tariff.name": "urdb.json",
        "tariff.export": scheme,
        "tariff.export_price_per_kwh": 0,
        "load.file": "load.csv",
        "energy.table": "thailand",
        "system.capacity_kwp": load.sum() / 3000,
    }
    row = product.run("estimate", {"lat": [13.75], "lon": 100.5}, "--hourly", "hours.csv", *settings(own)).iloc[0]
    generation = pd.read_csv(product.folder / "hours.csv").energy_kwh
    before, after = pysam_bills(rate, scheme, generation, load)
    return 100 * (row.bill_before / before - 1), 100 * ((row.bill_before - row.savings_year1) / after - 1)


def urdb_bills(product: Product, loads: dict[str, Any]) -> None:
    print("\nYearly bills on synthetic URDB tariffs above PySAM's Utilityrate5, in %")
    print(f"Without and with PV of half the load, for {' and '.join(loads)}, each scaled to {YEARLY_KWH} kWh a year")
    for scheme in METERING_OPTIONS:
        print(f"  tariff.export={scheme}")
        for name, rate in RATES.items():
            line = f"    {name:28}"
            for load in loads.values():
                before, after = percent_above_pysam(product, rate, scheme, load * YEARLY_KWH / load.sum())
                line += f"{before:+10.5f}{after:+10.5f}"
            print(line)
