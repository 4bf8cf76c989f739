"""The API's description lists exactly the fields that are accepted and returned."""

import json
import re

import pytest
from servers import call, serving
from support import ROOT, SAMPLE, write_raster
from test_site import question, square
from test_site_examples import BUCHAREST, PVCALC

with serving() as address:
    DESCRIPTION = call(address, "/api/openapi.json")[1]
TYPES = {"object": dict, "array": list, "string": str, "boolean": bool, "number": (int, float), "integer": int}
# Accepted for the sake of clients that send a whole preset.
UNUSED = {"systemConfig.moduleArea", "systemConfig.name"}
SEARCH = question(load={"yearly_kwh": 8000}, battery={"kwh_per_kwp": [1], "cost_per_kwh": 100})
SEARCH["economics"] = {"capex_per_kwp": 1200, "price_buy": 0.2}
REQUESTS = {
    "/api/roof": {"polygonGeoJson": square()},
    "/api/gis/sample-ghi": {"polygonGeoJson": square()},
    "/api/gis/compute-pv": {"area_m2": 100, "latitude": 8.1, "longitude": 80.15},
    "/api/simulate": question(),
    "/api/size": SEARCH,
}
QUERIES = {
    "/api/atlas/tile": {"layer": "GHI", "z": 0, "x": 0, "y": 0},
    "/api/solar-data": {"lat": 8, "lng": 80, "start": "2024-01-01", "end": "2024-01-01"},
}


def resolved(schema):
    if "$ref" not in schema:
        return schema
    _, _, kind, name = schema["$ref"].split("/")
    return DESCRIPTION["components"][kind][name]


def schema_of(message):
    return resolved(resolved(message)["content"]["application/json"]["schema"])


def described(schema, prefix=""):
    """The dotted name of every field. The items of a list go by its name, and those of a map by *."""
    schema = resolved(schema)
    if "items" in schema:
        return described(schema["items"], prefix)
    members = dict(schema.get("properties", {}))
    if isinstance(schema.get("additionalProperties"), dict):
        members["*"] = schema["additionalProperties"]
    return {name for key, member in members.items() for name in {prefix + key} | described(member, f"{prefix}{key}.")}


def returned(value, schema, prefix=""):
    """The same of a reply, whose types it checks."""
    schema = resolved(schema)
    if value is None:
        assert schema.get("nullable"), prefix
        return set()
    assert isinstance(value, TYPES[schema["type"]]) and value in schema.get("enum", [value]), prefix
    if isinstance(value, list):
        return {name for item in value for name in returned(item, schema["items"], prefix)}
    others = schema.get("additionalProperties")
    if not isinstance(value, dict) or others is True:
        return set()
    names = set()
    for key, member in value.items():
        assert others or key in schema["properties"], f"{prefix}{key} is not described"
        name = prefix + ("*" if others else key)
        names |= {name} | returned(member, others or schema["properties"][key], name + ".")
    return names


def request_fields(path):
    fields = described(schema_of(DESCRIPTION["paths"][path]["post"]["requestBody"]))
    return fields - {"polygonGeoJson.type", "footprint.type"}


def test_the_replies_have_the_described_fields_and_no_others(replay):
    replay.replies = [PVCALC]
    calls = [*REQUESTS.items(), ("/api/health", None), ("/api/atlas", None), ("/api/size", SEARCH | {"hourly": True})]
    calls += [("/api/simulate", BUCHAREST | {"source": "pvgis"})]
    calls += [("/api/simulate", question(pv={"loss_percent": 5}, table={}))]
    calls += [("/api/simulate", question(footprint=square()))]
    calls += [("/api/load", "0\n" * 8759 + "1\n")]
    calls += [(path, body | {"unknown": 1}) for path, body in REQUESTS.items()]
    seen, schemas = {}, {}
    plain = write_raster("plain.tif", [[100] * 20] * 20, (80.05, 0.01, 0, 8.2, 0, -0.01), "EPSG:4326")
    with (
        serving("--atlas", SAMPLE, "--preset", "thailand-sgs", *replay.options) as base,
        serving("--atlas", SAMPLE, "--terrain", plain) as with_terrain,
    ):
        assert call(base, "/api/openapi.json")[1] == DESCRIPTION
        asked = [(base, *one) for one in [*calls, ("/api/simulate", {})]]
        for server, path, body in [*asked, (with_terrain, "/api/simulate", question())]:
            status, reply = call(server, path, body)
            assert (status == 200) == (body != {}), reply
            responses = DESCRIPTION["paths"][path]["get" if body is None else "post"]["responses"]
            schema = schema_of(responses.get(str(status), responses["default"]))
            schemas[id(schema)] = schema
            seen.setdefault(id(schema), set()).update(returned(reply, schema))
    for key, schema in schemas.items():
        assert seen[key] == described(schema)


@pytest.mark.parametrize("path", [path for path in REQUESTS if path != "/api/simulate"])
def test_every_described_field_is_read(served, path):
    fields = request_fields(path)
    for name in fields - UNUSED:
        body = json.loads(json.dumps(REQUESTS[path]))
        group, _, key = name.rpartition(".")
        (body.setdefault(group, {}) if group else body)[key] = "nonsense"
        # A search takes a cost for each kWp, so only a simulation reads the whole cost.
        status, reply = call(served, "/api/simulate" if name == "economics.capex" else path, body)
        assert status == 400 and reply["field"].startswith(name) and "unknown" not in reply["error"], (name, reply)
    assert request_fields("/api/simulate") == request_fields("/api/size")


@pytest.mark.parametrize("path", REQUESTS)
def test_an_unknown_field_is_named_and_changes_nothing(served, path):
    usual = call(served, path, REQUESTS[path])[1]
    assert "warnings" not in usual
    known = min(REQUESTS[path])
    status, reply = call(served, path, REQUESTS[path] | {known.upper(): 1, "absent": None})
    assert (status, reply.pop("warnings")) == (
        200,
        [f"{known.upper()} is unknown and was ignored; did you mean {known}?"],
    )
    assert reply == usual


def test_fields_that_a_study_ignores_are_named(served):
    reply = call(served, "/api/simulate", question(location={"alt": 5}, battery=SEARCH["battery"]))[1]
    assert [text.split()[0] for text in reply["warnings"]] == ["location.alt", "battery"]


@pytest.mark.parametrize("path", REQUESTS)
def test_the_known_fields_of_each_route_are_the_described_ones(served, path):
    every_name = {name for other in REQUESTS for name in request_fields(other) if "." not in name}
    own = {name for name in request_fields(path) if "." not in name}
    reply = call(served, path, dict.fromkeys(every_name - own, 1) | REQUESTS[path])[1]
    assert {text.split()[0] for text in reply["warnings"]} == every_name - own


def test_the_described_limits_are_the_ones_that_hold(served):
    groups = schema_of(DESCRIPTION["paths"]["/api/size"]["post"]["requestBody"])["properties"]
    limits = [(group, *item) for group in groups for item in groups[group].get("properties", {}).items()]
    limits = [(group, key, schema) for group, key, schema in limits if "minimum" in schema]
    assert len(limits) > 20
    for group, key, schema in limits:
        for value in (schema["minimum"] - 0.01, schema["maximum"] * 1.01):
            body = SEARCH | {group: SEARCH.get(group, {}) | {key: value}}
            status, reply = call(served, "/api/simulate" if key == "capex" else "/api/size", body)
            assert (status, reply["field"]) == (400, f"{group}.{key}")


def test_every_described_parameter_is_read(replay):
    with serving("--atlas", SAMPLE, *replay.options) as base:
        for path, usual in QUERIES.items():
            for parameter in DESCRIPTION["paths"][path]["get"]["parameters"]:
                query = "&".join(f"{key}={value}" for key, value in (usual | {parameter["name"]: "nonsense"}).items())
                assert call(base, f"{path}?{query}")[1]["field"] == parameter["name"]


def test_every_field_that_the_server_reads_is_described():
    # No request can find a field whose name nobody has written down, so the names are taken from the routes' source.
    source = "".join(path.read_text() for path in (ROOT / "apps/serve").glob("*.cpp"))
    read = set(re.findall(r'\b(?:body|query)\.\w+\(\s*"([\w.]+)"', source))
    listed = {name for path in REQUESTS for name in request_fields(path)}
    operations = [operation for methods in DESCRIPTION["paths"].values() for operation in methods.values()]
    listed |= {item["name"] for operation in operations for item in operation.get("parameters", [])}
    assert len(read) > 40 and read <= listed
