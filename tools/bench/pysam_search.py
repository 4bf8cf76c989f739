"""Try the sizes that roofyield tried through PySAM's Utilityrate5 and Cashloan, with the thailand-mgs preset's terms.

Usage: pysam_search.py FOLDER. Writes the time taken, the NPV of our size and the best NPV to pysam.csv there.
"""

import csv
import sys
import time
from pathlib import Path

from PySAM import Cashloan, Utilityrate5


def read(path: Path, name: str) -> list[float]:
    with path.open(newline="") as file:
        return [float(row[name]) for row in csv.DictReader(file)]


def main() -> None:
    folder = Path(sys.argv[1])
    sizes, [chosen] = read(folder / "tried.csv", "capacity_kwp"), read(folder / "ours.csv", "capacity_kwp")
    per_kwp = [kwh / chosen for kwh in read(folder / "hours.csv", "energy_kwh")]
    schedule = [[1 if 9 <= hour < 22 else 2 for hour in range(24)]] * 12

    rates = Utilityrate5.default("PVWattsCommercial")
    rates.Lifetime.assign({"analysis_period": 25, "inflation_rate": 2.5, "system_use_lifetime_output": 0})
    rates.Load.load = [float(line) for line in (folder / "load.csv").read_text().split()]
    rates.ElectricityRates.assign(
        {
            "ur_metering_option": 2,
            "ur_ec_sched_weekday": schedule,
            "ur_ec_sched_weekend": schedule,
            "ur_ec_tou_mat": [[1, 1, 1e38, 0, 4.21, 1], [2, 1, 1e38, 0, 2.63, 1]],
            "ur_dc_flat_mat": [[month, 1, 1e38, 132.93] for month in range(12)],
            "ur_dc_tou_mat": [[1, 1, 1e38, 0], [2, 1, 1e38, 0]],
        }
    )
    loan = Cashloan.from_existing(rates, "PVWattsCommercial")
    untaxed = {"federal_tax_rate": [0], "state_tax_rate": [0], "property_tax_rate": 0, "debt_fraction": 0}
    loan.FinancialParameters.assign(
        untaxed | {"real_discount_rate": 6.62, "insurance_rate": 0.25, "inflation_rate": 2.5}
    )
    loan.TaxCreditIncentives.assign({"itc_fed_percent": [0], "ptc_fed_amount": [0]})
    loan.SystemCosts.om_capacity = [420]

    start, cpu_start = time.perf_counter(), time.process_time()
    values = {}
    for kwp in sizes:
        rates.SystemOutput.gen = [kwp * kwh for kwh in per_kwp]
        loan.FinancialParameters.system_capacity = kwp
        loan.SystemCosts.total_installed_cost = 45150 * kwp
        rates.execute()
        loan.execute()
        values[kwp] = loan.Outputs.npv
    result = {
        "seconds": time.perf_counter() - start,
        "cpu_seconds": time.process_time() - cpu_start,
        "npv_at_our_size": values[chosen],
        "best_npv": max(values.values()),
        "sizes": len(sizes),
    }
    with (folder / "pysam.csv").open("w", newline="") as file:
        csv.writer(file).writerows([result.keys(), result.values()])


if __name__ == "__main__":
    main()
