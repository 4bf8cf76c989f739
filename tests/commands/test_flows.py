"""Where the energy goes: each hour's flows, their yearly columns, and a search range in shares of the peak load."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import column, fails, read_csv, run, sets, table

FACTORY = ["--preset", "vietnam-manufacturing", *sets(energy__region="TP. HCM", load__monthly_kwh=100_000)]
SYSTEM = sets(system__capacity_kwp=600, battery__kwh=300, tariff__export_limit_kw=50)
YEARLY = ("load_kwh", "energy_kwh", "imported_kwh", "exported_kwh", "curtailed_kwh", "grid_charged_kwh")


@pytest.fixture
def site():
    Path("site.csv").write_text("name\nfactory\n")
    return "site.csv"


def hours_of(path="hours.csv"):
    rows = read_csv(path)
    return {name: column(rows, name) for name in rows[0]}


@pytest.mark.parametrize("grid_charging", ["no", "yes"])
@pytest.mark.parametrize("mode", ["self-consumption", "peak-only"])
def test_every_hour_balances_and_the_hours_add_up_to_the_year(site, mode, grid_charging):
    battery = sets(battery__mode=mode, battery__grid_charging=grid_charging)
    [year] = table("estimate", site, *FACTORY, *SYSTEM, *battery, "--hourly", "hours.csv")
    hours = hours_of()
    sources = hours["energy_kwh"] + hours["battery_discharge_kwh"] + hours["imported_kwh"]
    uses = hours["load_kwh"] + hours["battery_charge_kwh"] + hours["exported_kwh"] + hours["curtailed_kwh"]
    assert sources == approx(uses, abs=2e-3)
    for name in YEARLY:
        assert hours[name].sum() == approx(year[name], rel=1e-4), name
    assert year["curtailment_rate"] == approx(year["curtailed_kwh"] / year["energy_kwh"])
    assert year["peak_load_kw"] == approx(hours["load_kwh"].max(), rel=1e-6)
    assert hours["exported_kwh"].max() == approx(50)
    assert (year["grid_charged_kwh"] > 0) == (grid_charging == "yes")
    assert set(hours["hour"][hours["grid_charged_kwh"] > 1e-3]) <= {22, 23, 0, 1, 2, 3}

    # The store gains 95% of what goes in, and loses what comes out over 95%.
    stored_kwh = 300 * np.diff(hours["state_of_charge"], prepend=0.1)
    assert stored_kwh == approx(0.95 * hours["battery_charge_kwh"] - hours["battery_discharge_kwh"] / 0.95, abs=0.01)
    assert (hours["state_of_charge"].min(), hours["state_of_charge"].max()) == approx((0.1, 1), abs=1e-4)


def test_a_battery_without_pv_is_filled_from_the_grid_each_night(site):
    only_battery = sets(system__capacity_kwp=0, battery__kwh=100, battery__grid_charging="yes")
    [year] = table("estimate", site, *FACTORY, *only_battery, *sets(load__shape="manufacturing-flat"))
    # 90 kWh are stored on each of 365 nights, and on the first morning.
    assert year["grid_charged_kwh"] == approx(366 * 90 / 0.95, rel=1e-3)


def test_totals_add_the_flows_up_but_not_the_peaks():
    Path("sites.csv").write_text("zone,kwp\na,300\na,900\n")
    rows = table("estimate", "sites.csv", *FACTORY, *SYSTEM, *sets(system__capacity_kwp="@kwp"))
    Path("table.csv").rename("rows.csv")
    [total] = table("aggregate", "rows.csv", "--by", "zone", *FACTORY)
    for name in YEARLY:
        assert total[name] == approx(column(rows, name).sum())
    assert total["curtailment_rate"] == approx(total["curtailed_kwh"] / total["energy_kwh"])
    assert "peak_load_kw" not in total
    assert list(total).index("exported_kwh") > list(total).index("economic_energy_kwh")


def test_the_search_keeps_to_shares_of_the_peak_load_and_names_its_inverters(site):
    search = sets(size__min_peak_share=0.2, size__max_peak_share=1.5, size__step_kwp=50, load__monthly_kwh=200_000)
    [best] = table("size", site, *FACTORY, *search, "--candidates", "tried.csv", "--hourly", "hours.csv")
    tried = read_csv("tried.csv")
    peak_kw = best["peak_load_kw"]
    sizes = sorted({row["capacity_kwp"] for row in tried})
    assert (sizes[0], sizes[-1]) == approx((50 * np.ceil(0.2 * peak_kw / 50), 1.5 * peak_kw))
    assert all(size % 50 == 0 for size in sizes[:-1])
    assert {row["battery_kwh"] / row["capacity_kwp"] for row in tried} == {0, 0.25, 0.5, 1}
    assert {row["inverters"] for row in tried if row["capacity_kwp"] == best["capacity_kwp"]} == {best["inverters"]}
    assert hours_of()["imported_kwh"].sum() == approx(best["imported_kwh"], rel=1e-4)


def test_shares_of_the_peak_need_a_load(site):
    no_load = sets(energy__yield_kwh_kwp=1400, size__max_peak_share=1.5)
    assert "needs a load" in fails(2, "size", site, "out.csv", *no_load)


def test_a_users_column_with_a_flows_name_is_only_added_up_on_request():
    Path("own.csv").write_text("zone,imported_kwh,other\na,1,2\na,3,4\n")
    assert "imported_kwh" not in table("aggregate", "own.csv", "--by", "zone")[0]
    [total] = table("aggregate", "own.csv", "--by", "zone", "--sum", "imported_kwh,other")
    assert list(total.items())[-2:] == [("imported_kwh", 4), ("other", 6)]


def test_a_meter_in_utc_at_a_site_without_a_clock_is_warned_of(site):
    hours = np.datetime64("2018-01-01T00:00") + np.arange(8760) * 60
    Path("meter.csv").write_text("time,kwh\n" + "".join(f"{hour}Z,1\n" for hour in hours))
    meter = sets(load__file="meter.csv", energy__yield_kwh_kwp=1400, system__capacity_kwp=4)
    assert "timestamps in UTC" in run("estimate", site, "a.csv", *meter).stderr
    assert "UTC" not in run("estimate", site, "b.csv", *meter, *sets(site__time_zone="Asia/Bangkok")).stderr
