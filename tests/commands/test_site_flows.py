"""Where one site's energy goes: a load of the user's own, the year's flows and every hour's."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from servers import call, serving
from support import column, fails, read_csv, run, sets, strict_json, table
from test_site import question

FACTORY = ["--preset", "vietnam-manufacturing", *sets(energy__region="HCMC", load__yearly_kwh=1e6)]
FLOWS = ("peak_load_kw", "imported_kwh", "exported_kwh", "curtailed_kwh", "curtailment_rate", "grid_charged_kwh")


def test_the_flows_are_those_of_estimate():
    options = FACTORY + sets(system__capacity_kwp=500, battery__kwh=200, battery__grid_charging="yes")
    options += sets(tariff__export_limit_kw=40)
    Path("roof.csv").write_text("name\nroof\n")
    [row] = table("estimate", "roof.csv", *options, "--hourly", "theirs.csv")
    reply = strict_json(run("site", "--json", *options).stdout)
    assert [reply["kpis"][name] for name in FLOWS] == approx([row[name] for name in FLOWS])
    assert all(row[name] > 0 for name in FLOWS) and "hourly" not in reply

    Path("ours.csv").write_text(run("site", "--hourly", *options).stdout)
    ours, theirs = read_csv("ours.csv"), read_csv("theirs.csv")
    for name in ours[0]:
        assert column(ours, name) == approx(column(theirs, name), abs=1e-3)
    for name in reply["charts"]["typical_day"][0]:
        assert column(reply["charts"]["typical_day"], name) == approx(
            column(theirs, name).reshape(365, 24).mean(0), abs=1e-3
        )

    text = run("site", *options).stdout
    assert f"{row['curtailed_kwh']:,.0f} curtailed" in text and f"{row['peak_load_kw']:,.1f} kW" in text
    assert "Discharge" in text and "22-24" in text


def test_a_search_names_its_inverters_and_keeps_to_its_range():
    options = ["--size", *FACTORY, *sets(size__max_peak_share=0.3, size__step_kwp=1)]
    reply = strict_json(run("site", "--json", *options).stdout)
    assert reply["system"]["capacity_kwp"] == approx(0.3 * reply["kpis"]["peak_load_kw"])
    assert f"Inverters   {reply['system']['inverters']}\n" in run("site", *options).stdout
    with serving(*FACTORY) as base:
        sized = call(
            base,
            "/api/size",
            {"size": {"min_peak_share": 4, "max_peak_share": 4.5}, "economics": {"capex_per_kwp": 1e6}},
        )[1]
        crossed = call(base, "/api/size", {"size": {"min_peak_share": 2, "max_peak_share": 1}})[1]
    assert 4 <= sized["system"]["capacity_kwp"] / sized["kpis"]["peak_load_kw"] <= 4.5 + 1e-9
    assert crossed["field"] == "size.min_peak_share"


def test_an_empty_range_is_not_taken_for_a_site_where_nothing_pays():
    crossed = FACTORY + sets(size__min_peak_share=1, size__max_kwp=10)
    for options in (crossed, FACTORY + sets(size__min_kwp=20, system__capacity_kwp=10)):
        reply = strict_json(run("site", "--json", "--size", *options).stdout)
        assert "range of sizes is empty" in reply["verdict"]["reason"]
        assert any("above the largest, 10 kWp" in insight["text"] for insight in reply["insights"])
    Path("roof.csv").write_text("name\nroof\n")
    assert "no size can be chosen" in run("size", "roof.csv", "-", *crossed).stderr


def test_a_request_s_own_load_by_hand(served):
    load = np.tile([0.2] * 9 + [1.5] * 8 + [0.4] * 7, 365)
    body = question(load={"hourly_kwh": load.tolist()}, economics={"export_limit_kw": 1}) | {"hourly": True}
    reply = call(served, "/api/simulate", body)[1]
    pv, kpis = np.array(reply["hourly"]["energy_kwh"]), reply["kpis"]
    used = np.minimum(pv, load)
    exported = np.minimum(pv - used, 1)
    assert reply["hourly"]["load_kwh"] == approx(load) and pv.sum() == approx(kpis["annual_kwh"], rel=1e-5)
    curtailed = (pv - used - exported).sum()
    expected = [1.5, (load - used).sum(), exported.sum(), curtailed, curtailed / pv.sum(), 0]
    assert [kpis[name] for name in FLOWS] == approx(expected, rel=1e-4) and curtailed > 0
    assert reply["finance"]["savings_year1"] == approx(0.2 * used.sum() + 0.05 * exported.sum() - 60, rel=1e-4)
    body["load"]["yearly_kwh"] = 2 * load.sum()
    assert call(served, "/api/simulate", body)[1]["kpis"]["peak_load_kw"] == approx(3)


def test_a_leap_year_of_values_is_billed_as_the_same_meter_file_is():
    times = np.arange("2024-01-01T00:00", "2025-01-01T00:00", 60, dtype="datetime64[m]")
    load = np.random.default_rng(1).uniform(20, 200, len(times)).round(2)
    Path("meter.csv").write_text(
        "time,kwh\n" + "".join(f"{time},{kwh}\n" for time, kwh in zip(times, load, strict=True))
    )
    body = {"pv": {"peakpower_kw": 150}}
    with serving("--preset", "vietnam-business", *sets(load__file="meter.csv")) as base:
        from_file = call(base, "/api/simulate", body)[1]["finance"]["npv"]
        for weekday, is_same in (("mon", True), ("thu", False)):
            own = {"load": {"hourly_kwh": load.tolist(), "first_weekday": weekday}}
            assert (call(base, "/api/simulate", body | own)[1]["finance"]["npv"] == approx(from_file)) == is_same


@pytest.mark.parametrize("weekday", ["mon", "sun"])
def test_a_request_s_own_load_meets_the_tariff_on_the_wall_clock(weekday):
    """The load is at 11:00 standard time, which is 12:00 in the 34 weeks of summer time."""
    periods = [{"price": 1, "times": {"hours": "12:00-13:00"}}, {"price": 0, "times": {"hours": "13:00-12:00"}}]
    Path("noon.json").write_text(json.dumps({"periods": periods}))
    load = {"hourly_kwh": [0.01 * (hour % 24 == 11) for hour in range(8760)], "first_weekday": weekday}
    settings = sets(tariff__name="noon.json", tariff__export="none", site__time_zone="America/New_York")
    with serving(*settings, *sets(energy__yield_kwh_kwp=1400)) as base:
        reply = call(base, "/api/simulate", {"pv": {"peakpower_kw": 10}, "economics": {"capex": 1}, "load": load})[1]
    assert reply["finance"]["savings_year1"] == approx(34 * 7 * 0.01, rel=1e-3)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"load": {"hourly_kwh": [1] * 8759}}, "load.hourly_kwh"),
        ({"load": {"hourly_kwh": [1] * 8759 + [-1]}}, "load.hourly_kwh"),
        ({"load": {"hourly_kwh": [1] * 8759 + [None]}}, "load.hourly_kwh"),
        ({"load": {"hourly_kwh": [0] * 8760}}, "load.hourly_kwh"),
        ({"load": {"hourly_kwh": "meter.csv"}}, "load.hourly_kwh"),
        ({"load": {"hourly_kwh": [1] * 8760, "shape": "commercial-day"}}, "load.shape"),
        ({"economics": {"capex": 1, "price_buy": 1, "export_limit_kw": 1}}, "economics.export_limit_kw"),
        ({"hourly": True}, "hourly"),
    ],
)
def test_a_faulty_or_absent_load_is_named(served, fields, field):
    status, reply = call(served, "/api/simulate", question() | fields)
    assert (status, reply["field"]) == (400, field)


def test_there_are_no_flows_without_a_load(served):
    reply = call(served, "/api/simulate", question())[1]
    assert reply["charts"]["typical_day"] is None and all(reply["kpis"][name] is None for name in FLOWS)
    assert "need a load" in fails(2, "site", "--hourly", "--source", "table")
