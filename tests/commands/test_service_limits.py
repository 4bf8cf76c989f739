"""What the services cover and accept, and what is said when a setting cannot be honoured."""

import datetime
import json

import pytest
from pytest import approx
from servers import call, serving
from support import SAMPLE, TOWN, run, sets, strict_json
from test_services import YEAR, ask

HILLS = json.dumps({"outputs": {"horizon_profile": [{"A": a, "H_hor": 30} for a in range(-180, 181, 90)]}}).encode()


def site(replay, *options):
    """The answer, and the settings that it warns of. Each warning must be on standard error too."""
    result = run("site", "--lat", 8.1, "--lon", 80.15, "--json", *replay.options, *options)
    answer = strict_json(result.stdout)
    warnings = [insight for insight in answer["insights"] if "setting" in insight]
    assert all(warning["text"] in result.stderr for warning in warnings)
    return answer, {warning["setting"] for warning in warnings}


@pytest.mark.parametrize(("cost", "sent"), [(1e8, "100000000"), (1.2e8, None)])
def test_pvgis_is_sent_no_cost_that_it_may_refuse(replay, cost, sent):
    replay.replies = [YEAR]
    answer = ask(replay, *sets(finance__capex_per_kwp=cost))
    assert replay.asked[0].get("systemcost") == sent and ("pvprice" in replay.asked[0]) == bool(sent)
    assert answer["finance"]["capex"] == cost and answer["finance"]["lcoe"] > 0


@pytest.mark.parametrize(
    ("given", "warned"),
    [
        ({}, set()),
        ({"system__mounting": "flush", "system__technology": "cis", "system__dc_ac_ratio": 0}, set()),
        ({"system__technology": "linear"}, {"system.technology"}),
        ({"system__mounting": "floating", "system__albedo": 0.6}, {"system.mounting", "system.albedo"}),
        ({"system__dc_ac_ratio": 1.5, "energy__sky": "isotropic"}, {"system.dc_ac_ratio", "energy.sky"}),
        ({"system__tilt_deg": 10, "system__optimize": "both"}, {"system.optimize"}),
        (
            {"system__tracking": "inclined-axis", "system__azimuth_deg": 90, "system__max_rotation_deg": 45},
            {"system.azimuth_deg", "system.max_rotation_deg"},
        ),
        ({"energy__yield_kwh_kwp": 1500, "service__year": 2020}, {"energy.yield_kwh_kwp", "service.year"}),
        ({"service__fetch_horizon": "yes"}, {"service.fetch_horizon"}),
    ],
)
def test_each_setting_that_pvgis_cannot_honour_is_named(replay, given, warned):
    replay.replies = [YEAR.replace(b"fixed", b"inclined_axis") if "system__tracking" in given else YEAR]
    assert site(replay, "--source", "pvgis", *sets(**given))[1] == warned


def test_pvgis_does_not_count_heat_twice(replay):
    replay.replies = [YEAR]
    losses = sets(losses__combine="add", losses__temperature=0.05)
    answer, warned = site(replay, "--source", "pvgis", *losses)
    assert warned == {"losses.temperature"}
    other_losses = 3.5 + 1 + 2 + 3.5 + 1
    assert (float(replay.asked[0]["loss"]), answer["losses"]["system_pct"]) == approx((other_losses, other_losses))


def test_the_api_warns_only_when_pvgis_answers(replay):
    body = {"location": {"lat": 8.1, "lon": 80.15}, "pv": {"peakpower_kw": 1, "pvtechchoice": "Unknown"}}
    body |= {"economics": {"capex": 1000, "price_buy": 0.2}, "source": "pvgis"}
    with serving("--atlas", SAMPLE, *replay.options) as base:
        assert not any("setting" in item for item in call(base, "/api/simulate", body)[1]["insights"])
        replay.replies = [YEAR]
        [warning] = [item for item in call(base, "/api/simulate", body)[1]["insights"] if "setting" in item]
    assert warning["type"] == "warning" and "8%" in warning["text"]


@pytest.mark.parametrize(
    "source",
    [
        ("--atlas", SAMPLE),
        ("--atlas", SAMPLE, *sets(energy__method="simple")),
        sets(energy__table="thailand", system__horizon_deg="5,5,5,5"),
    ],
)
def test_terrain_is_not_added_to_an_atlas_or_put_over_a_given_horizon(replay, source):
    replay.replies = [HILLS]
    answer, warned = site(replay, *source, *sets(service__fetch_horizon="yes"))
    assert answer["kpis"] == site(replay, *source)[0]["kpis"]
    assert warned == {"service.fetch_horizon"} and not replay.asked


def test_a_fetched_horizon_equals_a_given_one(replay):
    replay.replies = [HILLS]
    source = sets(energy__table="thailand")
    answer, warned = site(replay, *source, *sets(service__fetch_horizon="yes"))
    assert answer["kpis"] == site(replay, *source, *sets(system__horizon_deg="30,30,30,30"))[0]["kpis"]
    assert answer["kpis"]["annual_kwh"] < site(replay, *source)[0]["kpis"]["annual_kwh"] and not warned


def test_estimate_says_that_it_fetches_no_horizon(replay):
    result = run("estimate", TOWN, "out.csv", "--atlas", SAMPLE, *replay.options, *sets(service__fetch_horizon="yes"))
    assert "service.fetch_horizon" in result.stderr and not replay.asked


def test_open_meteo_s_model_covers_the_place_and_the_dates(replay):
    sarah, seamless = "eumetsat_sarah3", "satellite_radiation_seamless"
    yesterday = datetime.date.today() - datetime.timedelta(days=1)
    cases = {
        "Sao Paulo": (-23.5, -46.6, "2023-06-01", sarah),
        "Rosario": (-32.9, -60.7, "2023-06-01", sarah),
        "Rosario, lately": (-32.9, -60.7, yesterday, None),
        "Tromso": (69.6, 19.0, "2023-06-01", None),
        "Denver": (39.7, -105.0, "2023-06-01", None),
        "Pune": (18.5, 73.9, "2023-06-01", None),
        "Rome, lately": (41.9, 12.5, yesterday, seamless),
        "Hanoi": (21.0, 105.8, "2023-06-01", seamless),
        "Hanoi, before Himawari": (21.0, 105.8, "2010-06-01", None),
    }
    replay.replies = [json.dumps({"hourly": {"time": [0], "shortwave_radiation": [0]}}).encode()]
    with serving(*replay.options) as base:
        for name, (lat, lon, day, model) in cases.items():
            reply = call(base, f"/api/solar-data?lat={lat}&lng={lon}&start={day}&end={day}")[1]
            assert (replay.asked[-1].get("models"), reply["model"]) == (model, model or "reanalysis"), name


def test_a_year_from_reanalysis_says_so_and_a_named_model_is_kept(replay):
    light = [200 if 5 <= hour % 24 <= 8 else 0 for hour in range(8760)]
    hourly = {"time": [1672531200 + 3600 * hour for hour in range(8760)], "direct_normal_irradiance": [0] * 8760}
    replay.replies = [
        json.dumps({"hourly": hourly | {"shortwave_radiation": light, "diffuse_radiation": light}}).encode()
    ]
    source = ("--source", "open-meteo", *sets(service__year=2023))
    assert "reanalysis" in site(replay, *source)[0]["source_note"]
    site(replay, *source, *sets(service__open_meteo_model="era5"))
    assert [asked.get("models") for asked in replay.asked] == [None, "era5"]


@pytest.mark.parametrize(
    ("country", "folders", "name"),
    [
        ("Guinea-Bissau", ["Guinea-Bissau", "Guinea%20Bissau"], "Guinea-Bissau"),
        ("timor leste", ["Timor-Leste", "Timor%20Leste"], "Timor-Leste"),
        ("Sri-Lanka", ["Sri%20Lanka", "Sri-Lanka"], "Sri-Lanka"),
        ("Cote d'Ivoire", ["Cote%20d%20Ivoire", "Cote-d-Ivoire"], "Cote-d-Ivoire"),
        ("côte d\u2019ivoire", ["Cote%20d%20Ivoire", "Cote-d-Ivoire"], "Cote-d-Ivoire"),
        ("peru", ["Peru"], "Peru"),
    ],
)
def test_fetch_tries_each_spelling_of_a_country_s_folder(replay, country, folders, name):
    replay.replies = [404]
    message = run("fetch", country, *replay.options, status=1).stderr
    paths = [f"/{folder}/{name}_GISdata_LTAym_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF.zip" for folder in folders]
    assert [asked["path"] for asked in replay.asked] == paths and all(path in message for path in paths)
