"""The worked examples behind the simple method, the yield tables and the Vietnamese presets."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import ROOT, SAMPLE, TOWN, column, fails, read_csv, run, sets, table

SIMPLE = sets(
    energy__ghi_kwh_m2_day=5.5,
    roof__area_m2=100,
    roof__usable_fraction=1,
    system__efficiency=0.18,
    system__performance_ratio=0.75,
)


def sites(text="name\nroof\n"):
    Path("sites.csv").write_text(text)
    return "sites.csv"


def test_the_manuals_command_gives_the_simple_example():
    manual = (ROOT / "docs/energy.md").read_text().replace("\\\n", " ")
    command = re.search(r"^\$ roofyield (estimate .*energy.ghi_kwh_m2_day=5.5.*)$", manual, re.M)[1]
    Path("roof.csv").write_text("name,lat,lon\nPune,18.5,73.85\n")
    run(*shlex.split(command))
    [row] = read_csv("simple.csv")
    assert (row["energy_kwh"], row["capacity_kwp"]) == approx((27_101.25, 18), rel=1e-12)
    assert (row["method"], row["yield_kwh_kwp"]) == ("simple", approx(1505.625))


def test_the_simple_months_at_pune():
    [row] = table("estimate", sites("lat,lon\n18.5,73.85\n"), *SIMPLE, "--monthly")
    assert row["energy_01_kwh"] == approx(100 * 5.406 * 31 * 0.18 * 0.75, rel=5e-4)
    assert row["energy_06_kwh"] == approx(100 * 5.598 * 30 * 0.18 * 0.75, rel=5e-4)


def test_a_given_ghi_needs_no_place_unless_it_is_moved_to_the_plane():
    assert table("estimate", sites(), *SIMPLE)[0]["energy_kwh"] == approx(27_101.25)
    tilted = sets(energy__tilt_correction="yes", system__tilt_deg=25)
    rows = table("estimate", sites("name,lat,lon\nnowhere,,\nPune,18.5,73.85\n"), *SIMPLE, *tilted)
    assert rows[0]["energy_kwh"] is None
    assert 27_101.25 < rows[1]["energy_kwh"] < 1.15 * 27_101.25


def test_a_ghi_from_a_column_replaces_the_rasters_only_where_it_is_given():
    places = sites("lat,lon,ghi\n8.1,80.15,4\n8.1,80.15,\n")
    rows = table("estimate", places, "--atlas", SAMPLE, *sets(energy__ghi_kwh_m2_day="@ghi"))
    from_atlas = table("estimate", places, "--atlas", SAMPLE, *sets(energy__method="simple"))
    assert column(rows, "yield_kwh_kwp") == approx([4 * 0.75 * 365, from_atlas[1]["yield_kwh_kwp"]])


def test_the_indian_projection_by_hand():
    money = sets(
        finance__capex_per_kwp=50_000, finance__om_per_kwp=500, tariff__price_per_kwh=6, tariff__escalation=0.04
    )
    [row] = table("estimate", sites(), "--preset", "india", *SIMPLE, *money)
    years = np.arange(25)
    net = 27_101.25 * 0.995**years * 6 * 1.04**years - 18 * 500 * 1.03**years
    cumulative = np.cumsum(net) - 900_000
    whole_years = np.argmax(cumulative >= 0)
    assert row["capex"] == approx(900_000)
    assert row["payback_years"] == approx(whole_years - cumulative[whole_years - 1] / net[whole_years])
    assert row["return_multiple"] == approx(net.sum() / 900_000)


def test_azimuths_may_be_compass_points():
    points = {"S": 180, "ssw": 202.5, "North-East": 45, "west north west": 292.5, "southeast": 135, "90": 90}
    places = sites("lat,lon,faces\n" + "".join(f"8.1,80.15,{point}\n" for point in [*points, "up"]))
    rows = table("estimate", places, "--atlas", SAMPLE, *sets(system__tilt_deg=20, system__azimuth_deg="@faces"))
    assert [row["azimuth_deg"] for row in rows[:-1]] == list(points.values())
    assert rows[-1]["result_status"] == "invalid"
    assert "compass point" in fails(2, "estimate", TOWN, "out.csv", *sets(system__azimuth_deg="SNW"))


def test_without_a_latitude_the_thai_table_is_bangkoks():
    anchor = sets(energy__table="thailand", system__capacity_kwp=9.75, system__tilt_deg=17, system__azimuth_deg="S")
    warnings = run("estimate", sites(), "out.csv", *anchor, "--monthly").stderr
    assert read_csv("out.csv")[0]["energy_kwh"] == approx(14_200, rel=1e-12)
    assert re.search("monthly values for only one place.*Bangkok", warnings)
    [north] = table("estimate", sites(), *anchor, *sets(energy__region="chiang mai"))
    assert north["energy_kwh"] == approx(14_200 * 1.045)


def test_info_lists_the_regions_of_each_table():
    listing = run("info", "yields").stdout
    for name, specific_yield in (("Hat Yai", "1,515"), ("Bangkok", "1,456"), ("Lam Dong", "1,605")):
        assert re.search(rf"{name} +{specific_yield} kWh/kWp", listing)


@pytest.mark.parametrize("apply_losses, derate", [("no", 1), ("yes", 0.87)])
def test_a_hundred_kwp_in_ho_chi_minh_city(apply_losses, derate):
    factory = ["--preset", "vietnam-manufacturing", *sets(energy__region="TP. HCM", system__capacity_kwp=100)]
    [row] = table("estimate", sites(), *factory, *sets(energy__apply_losses=apply_losses), "--monthly")
    months = [135, 120, 149, 147, 136, 113, 116, 119, 105, 111, 110, 106]
    # The inverters clip a little off the sunniest hours.
    assert [row[f"energy_{month:02}_kwh"] for month in range(1, 13)] == approx(
        100 * derate * np.array(months), rel=0.01
    )
    ac_kw = sum(int(count) * float(kw) for count, kw in re.findall(r"(\d+) x \D*([\d.]+)", row["inverters"]))
    assert ac_kw >= 100 / 1.25


def test_the_factory_search_is_a_preset():
    presets = ["--preset", "vietnam-manufacturing", "--preset", "vietnam-factory-search"]
    [best] = table("size", sites(), *presets, *sets(load__monthly_kwh=300_000), "--candidates", "tried.csv")
    shares = column(read_csv("tried.csv"), "capacity_kwp") / best["peak_load_kw"]
    assert 0.2 <= shares.min() < 0.2 + 50 / best["peak_load_kw"]
    assert shares.max() == approx(1.5)


def test_a_given_ghi_holds_off_the_atlas_too():
    places = sites("lat,lon,ghi\n8.1,80.15,\n50,10,5\n")
    for ghi, status in (("5", "ok"), ("@ghi", "partial")):
        rows = table("estimate", places, "--atlas", SAMPLE, *sets(energy__ghi_kwh_m2_day=ghi))
        assert (rows[1]["result_status"], rows[1]["yield_kwh_kwp"]) == (status, approx(5 * 0.75 * 365))


def test_a_latitude_alone_is_checked_against_the_tables_area():
    assert "far from this one" in run("site", "--lat", 52, *sets(energy__table="thailand")).stdout
