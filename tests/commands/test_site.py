"""One roof, from the command and over HTTP."""

import json

import pytest
from pytest import approx
from servers import call, serving
from support import SAMPLE, fails, run, sets, strict_json, table, write_shapes


def square(side_deg=0.0002, lon=80.15, lat=8.1):
    corners = [[lon, lat], [lon + side_deg, lat], [lon + side_deg, lat + side_deg], [lon, lat + side_deg]]
    return {"type": "Polygon", "coordinates": [[*corners, corners[0]]]}


def question(**changes):
    body = {"location": {"lat": 8.1, "lon": 80.15}, "pv": {"peakpower_kw": 5}}
    body["economics"] = {"capex": 6000, "price_buy": 0.2, "price_sell": 0.05, "opex_yearly": 60, "degradation": 0}
    return {key: body.get(key, {}) | changes.get(key, {}) for key in body | changes}


def test_site_equals_estimate():
    options = ("--atlas", SAMPLE, *sets(system__capacity_kwp=5, system__tilt_deg=20))
    answer = strict_json(run("site", "--lat", 8.1, "--lon", 80.15, "--json", *options).stdout)
    [row] = table("estimate", write_shapes(["POINT(80.15 8.1)"], "EPSG:4326"), *options)
    assert (answer["kpis"]["annual_kwh"], answer["finance"]["npv"]) == approx((row["energy_kwh"], row["npv"]))
    assert sum(month["kwh"] for month in answer["charts"]["monthly_energy_kwh"]) == approx(row["energy_kwh"])
    text = run("site", "--lat", 8.1, "--lon", 80.15, *options).stdout
    assert f"{row['energy_kwh']:,.0f} kWh a year" in text and answer["verdict"]["answer"].upper() in text
    assert "no solar data" in fails(1, "site", "--lat", 50, "--lon", 8, *options)


@pytest.mark.parametrize(("kwh_kwp", "price", "word"), [(1500, 0.2, "yes"), (1500, 0.05, "maybe"), (1100, 0.07, "no")])
def test_verdict(kwh_kwp, price, word):
    options = sets(energy__yield_kwh_kwp=kwh_kwp, tariff__price_per_kwh=price, finance__capex_per_kwp=1000)
    options += sets(finance__om_per_kwp=0, tariff__escalation=0, system__degradation=0, load__self_consumption=1)
    assert strict_json(run("site", "--lat", 8, "--lon", 80, "--json", *options).stdout)["verdict"]["answer"] == word


def test_compute_pv_by_hand(served):
    body = {"area_m2": 100, "ghi_mean": 5.5, "systemConfig": {"panelEfficiency": 0.18, "performanceRatio": 0.75}}
    pv = call(served, "/api/gis/compute-pv", body)[1]["pv"]
    assert (pv["daily_kWh"], pv["yearly_kWh"]) == (74.25, 27101.25)


def test_compute_pv_takes_a_compass_point(served):
    def ask(azimuth):
        body = {"area_m2": 100, "ghi_mean": 4, "latitude": 45, "useTiltCorrection": True}
        return call(served, "/api/gis/compute-pv", body | {"systemConfig": {"tilt": 30, "azimuth": azimuth}})[1]

    assert ask("SW") == ask(225) != ask("N") == ask(0)
    assert "compass point" in ask("SWS")["error"] and ask(361)["field"] == "systemConfig.azimuth"


def test_a_search_charges_the_yearly_cost_whatever_the_limit(served):
    def best(opex_yearly, **pv):
        economics = {"capex_per_kwp": 900, "price_buy": 0.2, "discount_rate": 0, "opex_yearly": opex_yearly}
        body = {"location": {"lat": 8.1, "lon": 80.15}, "pv": pv, "load": {"yearly_kwh": 5000}, "economics": economics}
        return call(served, "/api/size", body)[1]

    free = best(0)
    for reply in (best(40), best(40, peakpower_kw=20), best(40, peakpower_kw=100)):
        assert reply["system"] == free["system"] and reply["finance"]["running_costs_year1"] == approx(40)
        assert reply["finance"]["npv"] == approx(free["finance"]["npv"] - 25 * 40)
    # The whole bill is 1,000 a year, so no system can save more.
    none = best(1001)
    assert (none["system"]["capacity_kwp"], none["system"]["size_limit"], none["finance"]["npv"]) == (0, "zero", 0)


def test_sample_ghi_equals_zonal(served):
    shape = square(0.02)
    layers = call(served, "/api/gis/sample-ghi", {"polygonGeoJson": shape})[1]["layers"]
    with open("in.geojson", "w") as file:
        json.dump({"type": "Feature", "geometry": shape, "properties": {}}, file)
    [row] = table("zonal", "in.geojson", "--atlas", SAMPLE, "--stat", "mean,max")
    assert (layers["GHI"]["mean"], layers["TEMP"]["max"]) == approx((row["ghi_mean"], row["temp_max"]))


def test_simulate_by_hand(served):
    status, reply = call(served, "/api/simulate", question())
    assert (status, reply["source"]) == (200, "atlas")
    energy, finance = reply["kpis"]["annual_kwh"], reply["finance"]
    savings = energy * (0.5 * 0.2 + 0.5 * 0.05) - 60
    assert 1300 < energy / 5 < 1800 and reply["kpis"]["capacity_factor_pct"] == approx(energy / 438)
    assert finance["cashflow_yearly"] == approx([savings] * 25)
    assert finance["npv"] == approx(savings * (1 - 1.06**-25) / 0.06 - 6000)
    assert finance["payback_years"] == -(-6000 // savings)
    expected = [energy * (share * 0.2 + (1 - share) * 0.05) - 60 for share in (0.3, 0.5, 0.7)]
    assert [row["savings_year1"] for row in reply["scenarios"]] == approx(expected)
    assert reply["score"]["total"] == round(sum(part["weight"] * part["score"] for part in reply["score"]["breakdown"]))


def test_the_best_size_beats_its_neighbours(served):
    body = question(load={"yearly_kwh": 8000}) | {"economics": {"capex_per_kwp": 1200, "price_buy": 0.2}, "pv": {}}
    best = call(served, "/api/size", body)[1]
    for factor in (0.7, 1.4):
        body["pv"] = {"peakpower_kw": factor * best["system"]["capacity_kwp"]}
        assert call(served, "/api/simulate", body)[1]["finance"]["npv"] < best["finance"]["npv"]


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("simulate", question(location={"lat": 91}), "location.lat"),
        ("simulate", question(location={"lat": 50}), "location"),
        ("simulate", question(pv={"peakpower_kw": "many"}), "pv.peakpower_kw"),
        ("simulate", question(pv={"raddatabase": "../x"}), "pv.raddatabase"),
        ("simulate", question(economics={"self_consumption": 50}), "economics.self_consumption"),
        ("simulate", question(load={"yearly_kwh": 100, "shape": "in.csv"}), "load.shape"),
        ("simulate", "{", "body"),
        pytest.param("simulate", "[" * 100_000, "body", id="nesting"),
        ("gis/sample-ghi", {"polygonGeoJson": square(40)}, "polygonGeoJson"),
        ("gis/sample-ghi", {"polygonGeoJson": square(lon=10)}, "polygonGeoJson"),
        ("gis/sample-ghi", {"polygonGeoJson": square() | {"coordinates": [[[80, 8]] * 50_000]}}, "polygonGeoJson"),
        ("gis/sample-ghi", {"polygonGeoJson": square(), "layers": ["../GHI"]}, "layers"),
        ("gis/compute-pv", {"area_m2": -1, "ghi_mean": 5}, "area_m2"),
        ("solar-data?lat=8&lng=80&start=soon&end=2024-01-01", None, "start"),
    ],
)
def test_bad_input_names_its_field(served, path, body, field):
    status, reply = call(served, f"/api/{path}", body)
    assert 400 <= status < 500 and reply["field"].startswith(field) and field in reply["error"]


def test_guards(served):
    assert call(served, "/api/health")[1]["status"] == "ok"
    assert call(served, "/api/health", headers={"Host": "other.example"})[0] == 403
    assert call(served, "/api/simulate", question(), {"Origin": "http://other.example"})[0] == 403
    assert call(served, "/api/simulate", " " * 1_100_000)[0] == 413
    assert call(served, "/README.md")[0] == 404


def test_every_described_route_exists(served):
    paths = call(served, "/api/openapi.json")[1]["paths"]
    assert {"/api/simulate", "/api/size", "/api/solar-data", "/api/gis/sample-ghi"} <= set(paths)
    for path, methods in paths.items():
        assert call(served, path, {} if "post" in methods else None)[0] in (200, 400)


@pytest.mark.parametrize("sized", [False, True])
def test_site_with_the_server_s_preset_gives_the_api_s_answer(served, sized):
    body = {"location": {"lat": 8.1, "lon": 80.15}, "economics": {"capex_per_kwp": 900, "price_buy": 0.2}}
    options = sets(finance__capex_per_kwp=900, tariff__price_per_kwh=0.2)
    if sized:
        body["load"] = {"yearly_kwh": 8000, "shape": "commercial-day"}
        options += [*sets(load__yearly_kwh=8000, load__shape="commercial-day"), "--size"]
    else:
        body["pv"] = {"peakpower_kw": 5}
        options += sets(system__capacity_kwp=5)
    result = run("site", "--lat", 8.1, "--lon", 80.15, "--atlas", SAMPLE, "--preset", "server", "--json", *options)
    assert call(served, "/api/size" if sized else "/api/simulate", body) == (200, strict_json(result.stdout))
    assert result.stderr == ""


def test_one_chosen_loss_or_angle_replaces_all_of_the_preset_s():
    with serving("--atlas", SAMPLE, *sets(losses__soiling=0, system__azimuth_deg=170)) as base:
        pv = call(base, "/api/atlas")[1]["defaults"]["pv"]
    assert pv["loss_percent"] == approx(100 * (1 - 0.99 * 0.98 * 0.965 * 0.99))
    assert (pv["optimalangles"], pv["aspect_deg"], pv["mountingplace"]) == (False, -10, "free")


def test_the_server_s_settings_hold_where_a_request_is_silent():
    options = (
        "--atlas",
        SAMPLE,
        *sets(losses__shading=0.3, finance__lifetime_years=10, system__mounting="flush", system__tilt_deg=25),
    )
    site = strict_json(
        run("site", "--lat", 8.1, "--lon", 80.15, "--json", *options, *sets(system__dc_ac_ratio=0)).stdout
    )
    with serving(*options) as base:
        _, silent = call(base, "/api/simulate", question())
        _, own = call(base, "/api/simulate", question(pv={"loss_percent": 10}, economics={"analysis_years": 20}))
    assert silent["kpis"]["annual_kwh"] == approx(5 * site["kpis"]["annual_kwh"])
    assert [len(answer["finance"]["cashflow_yearly"]) for answer in (silent, own)] == [10, 20]
    assert own["losses"]["system_pct"] == approx(10)
