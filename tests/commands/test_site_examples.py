"""Worked requests for PVGIS and the atlas's routes, as a client written for them would send them."""

import json

import pytest
from pytest import approx
from servers import call, serving
from support import SAMPLE, run, sets, strict_json, write_atlas
from test_site import square

# It names no source.
BUCHAREST = {
    "location": {"lat": 44.43, "lon": 26.10},
    "pv": {"peakpower_kw": 3.0, "loss_percent": 14.0, "usehorizon": True, "optimalangles": True}
    | {"angle_deg": None, "aspect_deg": None, "pvtechchoice": "crystSi", "mountingplace": "free", "raddatabase": None},
    "economics": {"capex": 15000, "price_buy": 1.0, "self_consumption": 0.5, "price_sell": 0.0, "opex_yearly": 150}
    | {"degradation": 0.005, "analysis_years": 25, "discount_rate": 0.06, "price_escalation": 0.0},
}
MONTHS_KWH = [130, 180, 290, 360, 400, 410, 420, 400, 330, 250, 166.7, 120]
# Synthetic, in the shape of PVcalc's replies. Its months come in reverse, and one number is a string.
PVCALC = json.dumps(
    {
        "inputs": {
            "meteo_data": {"radiation_db": "PVGIS-SARAH3", "year_min": 2005, "year_max": 2023},
            "mounting_system": {"fixed": {"slope": {"value": 36}, "azimuth": {"value": -2}}},
        },
        "outputs": {
            "monthly": {
                "fixed": [
                    {
                        "month": i + 1,
                        "E_d": kwh / 30,
                        "E_m": kwh,
                        "H(i)_d": kwh / 70,
                        "H(i)_m": kwh / 2.3,
                        "SD_m": kwh / 10,
                    }
                    for i, kwh in enumerate(MONTHS_KWH)
                ][::-1]
            },
            "totals": {
                "fixed": {"E_d": 9.47, "E_m": 288.1, "E_y": 3456.7, "H(i)_d": 4.1, "H(i)_m": 125, "H(i)_y": 1500.0}
                | {"SD_m": 10.3, "SD_y": 123.4, "l_aoi": -2.8, "l_spec": "0.93", "l_tg": -9, "l_total": -23.7}
                | {"LCOE_pv": 0.426}
            },
        },
    }
).encode()


@pytest.fixture
def pvgis(replay):
    replay.replies = [PVCALC]
    with serving("--source", "pvgis", *replay.options) as base:
        yield base


def changed(**groups):
    return BUCHAREST | {name: BUCHAREST.get(name, {}) | fields for name, fields in groups.items()}


def test_a_request_without_a_source_becomes_the_usual_pvcalc_call(pvgis, replay):
    status, reply = call(pvgis, "/api/simulate", BUCHAREST)
    assert (status, reply["source"]) == (200, "pvgis")
    [asked] = replay.asked
    numbers = {"lat": 44.43, "lon": 26.1, "peakpower": 3, "loss": 14, "usehorizon": 1, "optimalangles": 1}
    numbers |= {"pvprice": 1, "systemcost": 15000, "interest": 6, "lifetime": 25}
    words = {
        "path": "/PVcalc",
        "range": None,
        "pvtechchoice": "crystSi",
        "mountingplace": "free",
        "outputformat": "json",
    }
    assert {key: float(value) if key in numbers else value for key, value in asked.items()} == numbers | words

    kpis = reply["kpis"]
    assert (kpis["annual_kwh"], kpis["uncertainty_annual_kwh"], kpis["seasonality"]) == approx((3456.7, 123.4, 3.5))
    assert kpis["specific_yield_kwh_per_kwp"] == approx(1152.2, abs=0.05)
    assert kpis["capacity_factor_pct"] == approx(100 * 3456.7 / (3 * 8760))
    assert (kpis["best_month"], kpis["worst_month"]) == (
        approx({"month": 7, "kwh": 420}),
        approx({"month": 12, "kwh": 120}),
    )
    assert [row["E_m"] for row in reply["pvgis"]["monthly"]] == MONTHS_KWH
    assert (reply["pvgis"]["totals"]["l_spec"], reply["pvgis"]["totals"]["LCOE_pv"]) == (0.93, 0.426)


@pytest.mark.parametrize(("growth", "price_sell"), [(0, 0), (0.03, 0.2)])
def test_its_money_by_hand(pvgis, growth, price_sell):
    body = changed(economics={"price_escalation": growth, "price_sell": price_sell})
    reply = call(pvgis, "/api/simulate", body)[1]
    savings = [3456.7 * 0.995**t * (0.5 * (1 + growth) ** t + 0.5 * price_sell) - 150 for t in range(25)]
    cumulative = [sum(savings[:years]) - 15000 for years in range(26)]
    finance = reply["finance"]
    assert finance["cashflow_yearly"] == approx(savings) and finance["cashflow_cumulative"] == approx(cumulative[1:])
    assert [point["value"] for point in reply["charts"]["cashflow_cumulative"]] == approx(cumulative)
    assert finance["payback_years"] == next(year for year, total in enumerate(cumulative) if total >= 0)
    assert finance["roi"] == approx(cumulative[-1] / 15000)
    assert finance["npv"] == approx(sum(flow / 1.06 ** (t + 1) for t, flow in enumerate(savings)) - 15000)
    assert reply["verdict"]["answer"] == "yes"


def test_its_warnings_and_its_running_cost_as_a_share(pvgis, replay):
    body = changed(pv={"loss_percent": 21, "optimalangles": False, "angle_deg": 30, "aspect_deg": 120})
    replay.replies = [PVCALC.replace(b'{"value": -2}', b'{"value": 120}')]
    texts = " ".join(insight["text"] for insight in call(pvgis, "/api/simulate", body)[1]["insights"])
    assert "High system losses" in texts and "orientation" in texts and "variability" not in texts
    assert (replay.asked[0]["angle"], replay.asked[0]["aspect"]) == ("30", "120")
    for costs, expected in (({"opex_yearly": None, "opex_share": 0.02}, 300), ({"opex_share": 0.02}, 450)):
        assert call(pvgis, "/api/simulate", changed(economics=costs))[1]["finance"]["running_costs_year1"] == approx(
            expected
        )


def test_the_smallest_pvcalc_request_from_the_command(replay):
    replay.replies = [PVCALC]
    options = ("--lat", 44.43, "--lon", 26.1, "--source", "pvgis", *sets(system__capacity_kwp=3), *replay.options)
    text = run("site", *options).stdout
    for words in ("3,457 kWh a year", "1,500 kWh/m2", "PVGIS-SARAH3, 2005 to 2023", "420 +/- 42", "PVGIS LCOE  0.426"):
        assert words in text


def test_a_search_keeps_what_pvgis_says_of_any_size(replay, data):
    year = (data / "pvgis/pvcalc_rome_v53_s35.json").read_bytes()
    replay.replies = [year, (data / "pvgis/seriescalc_berlin_sarah2_2020_s35.json").read_bytes()]
    options = ("--lat", 41.9, "--lon", 12.5, "--source", "pvgis", "--size", "--json", *replay.options)
    reply = strict_json(run("site", *options, *sets(load__shape="commercial-day", load__yearly_kwh=40000)).stdout)
    kwp, january = reply["system"]["capacity_kwp"], reply["pvgis"]["monthly"][0]
    assert kwp > 2 and reply["pvgis"]["inputs"]["meteo_data"]["year_min"] == 2005
    assert (january["E_m"], january["SD_m"], january["H(i)_m"]) == approx((89.47 * kwp, 13.45 * kwp, 107.08), rel=1e-3)


def test_sample_ghi_with_every_layer_named():
    layers = {"GHI": 5.5, "DNI": 4.2, "DIF": 2.3, "PVOUT": 4.4, "GTI": 5.9, "OPTA": 22, "TEMP": 25}
    with serving("--atlas", write_atlas("atlas", 73.85, 18.5, **layers)) as base:
        body = {"polygonGeoJson": square(0.05, 73.85, 18.5), "layers": list(layers)}
        reply = call(base, "/api/gis/sample-ghi", body)[1]
    assert reply["success"] and list(reply["layers"]) == list(layers)
    ghi = reply["layers"]["GHI"]
    assert ghi.pop("units") == "kWh/m²/day"
    assert ghi == approx({"mean": 5.5, "median": 5.5, "min": 5.5, "max": 5.5, "std": 0, "count": 0.25}, abs=1e-3)


def test_compute_pv_with_every_field_and_with_coordinates_alone():
    body = {"polygonGeoJson": square(lon=73.85, lat=18.5), "area_m2": 100, "ghi_mean": 5.5, "useTiltCorrection": False}
    body["systemConfig"] = {"panelEfficiency": 0.18, "tilt": 25, "azimuth": 180, "performanceRatio": 0.75}
    body |= {"latitude": 18.5, "longitude": 73.85}
    by_place = body | {"polygonGeoJson": None, "ghi_mean": None}
    with serving("--atlas", write_atlas("atlas", 73.85, 18.5, GHI=5.0), *sets(energy__ghi_kwh_m2_day=3)) as base:
        pv = call(base, "/api/gis/compute-pv", body)[1]["pv"]
        looked_up = call(base, "/api/gis/compute-pv", by_place)[1]["pv"]
        status, outside = call(base, "/api/gis/compute-pv", by_place | {"longitude": 10})
    months = pv.pop("monthly_kWh")
    # January's factor is 1 - 0.15 x 0.1, over the mean of all twelve.
    assert sum(months) == approx(27101.25) and months[0] == approx(74.25 * 31 * 0.985 / 1.00208, rel=2e-4)
    assert pv.pop("ghi_units") == "kWh/m²/day"
    expected = {"daily_kWh": 74.25, "yearly_kWh": 27101.25, "kWh_per_kWp_per_year": 1505.625, "area_m2": 100}
    assert pv == expected | {"installed_capacity_kWp": 18, "ghi_mean": 5.5}
    assert (looked_up["ghi_mean"], looked_up["daily_kWh"]) == approx((5, 100 * 5 * 0.18 * 0.75))
    assert (status, outside["field"]) == (400, "ghi_mean") and "covers" in outside["error"]
    with serving() as base:
        assert "atlas" in call(base, "/api/gis/compute-pv", by_place)[1]["error"]


def test_solar_data_for_one_day(replay):
    hourly = {"time": [1764633600 + 3600 * hour for hour in range(24)], "shortwave_radiation": [0.0] * 24}
    hourly["direct_radiation"] = [None] * 24
    replay.replies = [json.dumps({"latitude": 18.5, "longitude": 73.85, "hourly": hourly}).encode()]
    with serving("--atlas", SAMPLE, *replay.options) as base:
        status, reply = call(base, "/api/solar-data?lat=18.5196&lng=73.8554&start=2025-12-02&end=2025-12-02")
    assert (status, reply["latitude"], reply["hourly"]) == (200, 18.5, hourly)
    [asked] = replay.asked
    assert (asked["start_date"], asked["end_date"]) == ("2025-12-02", "2025-12-02")
    assert {"shortwave_radiation", "global_tilted_irradiance_instant"} < set(asked["hourly"].split(","))
