"""The Thai paper's northern customers in PySAM, which bills each of the 25 years anew, at a buyback rate of 1 baht."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy_financial as npf

from .money_checks import pysam_rates
from .product import Product, settings
from .thai_paper import CUSTOMERS, REGIONS, ROOT, class_of, fitted_shapes
from .thai_study import NORTHERN_HOME_KWP, REAL_DISCOUNT_RATES

YEARS = 25
SIZE_FACTORS = np.linspace(0.9, 1.1, 9)


def read_config(folder: str, name: str) -> Any:
    return json.loads((ROOT / f"config/{folder}/{name}.json").read_text())


@dataclass
class Comparison:
    product: Product
    degradation: float

    def savings(self, tariff: dict[str, Any], buyback: float, growth_percent: float, generation: Any, load: Any) -> Any:
        model = pysam_rates(tariff, "net-billing", buyback, generation, load)
        model.Lifetime.assign({"analysis_period": YEARS, "inflation_rate": growth_percent})
        model.SystemOutput.degradation = [100 * self.degradation]
        model.ElectricityRates.rate_escalation = [0]
        model.execute()
        return np.array(model.Outputs.annual_energy_value[1:])

    def northern_customer(self, command: str, preset: str, changes: dict[str, Any]) -> tuple[Any, Any]:
        """Our result, and its hours."""
        own = {"energy.yield_kwh_kwp": "@sun", "tariff.export_price_per_kwh": 1, "system.degradation": self.degradation}
        options = ["--preset", preset, *settings(own | changes), "--hourly", "hours.csv"]
        row = self.product.run(command, {"sun": [REGIONS["yield"].North]}, *options).iloc[0]
        return row, self.product.read("hours.csv")

    def plain_home(self) -> None:
        changes = {"system.capacity_kwp": NORTHERN_HOME_KWP, "load.yearly_kwh": REGIONS.kwh_residential.North}
        row, hours = self.northern_customer("estimate", "thailand-residential", changes)
        saved = self.savings(read_config("tariffs", "thailand-residential"), 1, 2.5, hours.energy_kwh, hours.load_kwh)
        costs = (420 * row.capacity_kwp + 0.0025 * row.capex) * 1.025 ** np.arange(1, YEARS + 1)
        irr = npf.irr([-row.capex, *(saved - costs)])
        print(f"  The plain preset's home at the paper's size: IRR {100 * row.irr:.2f} ({100 * irr:.2f})")

    def study_flows(self, tariff: dict[str, Any], row: Any, hours: Any, factor: float) -> list[float]:
        """For `factor` times our size. Exports are billed by themselves, since their price grows at its own rate."""
        generation = factor * hours.energy_kwh
        saved = self.savings(tariff, 0, 6, generation, hours.load_kwh)
        earned = self.savings({"price": 0}, 1, 2.5, generation, hours.load_kwh)
        costs = factor * (420 * row.capacity_kwp + 0.0025 * row.capex)
        return [-factor * row.capex, *(saved + earned - costs)]

    def study_customer(self, customer: str) -> None:
        shape = {"load.shape": fitted_shapes(customer)[0]}
        row, hours = self.northern_customer("size", f"thailand-study-{customer}", shape)
        has_blocks = customer in ("residential", "sgs")
        tariff = read_config("tariffs", f"thailand-{customer}" if has_blocks else f"thailand-study-{customer}")
        flows = [self.study_flows(tariff, row, hours, factor) for factor in SIZE_FACTORS]
        npvs = [npf.npv(REAL_DISCOUNT_RATES[class_of(customer)], flow) for flow in flows]
        ours = len(SIZE_FACTORS) // 2
        print(
            f"  {customer:16} kWp {row.capacity_kwp:.4g} ({row.capacity_kwp * SIZE_FACTORS[np.argmax(npvs)]:.4g}); "
            f"at our size, IRR {100 * row.irr:.2f} ({100 * npf.irr(flows[ours]):.2f}), "
            f"NPV {row.npv:.0f} ({npvs[ours]:.0f})"
        )


def thai_study_in_pysam(product: Product) -> None:
    for degradation in (0.005, 0):
        print(f"\nNorthern Thai customers at 1 baht and degradation of {degradation}, with PySAM's figure in brackets")
        comparison = Comparison(product, degradation)
        comparison.plain_home()
        for customer in CUSTOMERS:
            comparison.study_customer(customer)
