"""What a release published keeps working: its names, and the files that users stored with it.

Each folder of tests/released belongs to one release, and is never changed afterwards.
"""

import json
import re
import shutil
from pathlib import Path

import pytest
from pytest import approx
from support import ROOT, column, read_csv, run, table

RELEASES = pytest.mark.parametrize("release", sorted((ROOT / "tests/released").iterdir()), ids=lambda path: path.name)
COMMANDS = ("zonal", "estimate", "size", "aggregate", "hotspots", "report", "run", "site", "serve", "fetch", "info")


def public_names():
    names = {
        command: re.findall(r"^  (?:-\w,)?(--[\w-]+)", run(command, "--help").stdout, re.M) for command in COMMANDS
    }
    names["settings"] = re.findall(r"^\| `([\w.]+)`", run("info", "settings", "--markdown").stdout, re.M)
    for kind in ("presets", "tariffs", "loads"):
        names[kind] = re.findall(r"^([a-z][\w-]*)", run("info", kind).stdout, re.M)
    names["routes"] = list(json.loads((ROOT / "tools/serve/web/openapi.json").read_text())["paths"])
    return names


@RELEASES
def test_no_name_has_gone(release):
    today = public_names()
    for kind, names in json.loads((release / "names.json").read_text()).items():
        assert set(names.split()) <= set(today[kind]), kind


@RELEASES
def test_a_stored_pipeline_runs_and_gives_every_column_that_it_gave(release):
    shutil.copytree(release, ".", dirs_exist_ok=True)
    run("run", "pipeline.json", "--overwrite")
    for name in ("result.geojson", "totals.geojson"):
        before, after = (json.loads(Path(folder, name).read_text())["features"] for folder in (release, "."))
        assert len(after) == len(before) and after[0]["properties"].keys() >= before[0]["properties"].keys()
    # The bill comes from the stored tariff and load alone: 12 x (10 + 300 kWh at 0.1 + 200 kWh at 0.2).
    assert after[0]["properties"]["bill_before"] == approx(2 * 960, rel=1e-5)


@RELEASES
def test_a_stored_result_adds_up_and_its_settings_open(release):
    stored = json.loads((release / "result.geojson").read_text())
    [total] = table("aggregate", release / "result.geojson", "--by", "method")
    assert total["energy_kwh"] == approx(sum(row["properties"]["energy_kwh"] for row in stored["features"]))
    shutil.copytree(release, ".", dirs_exist_ok=True)
    Path("recorded.json").write_text(json.dumps(stored["roofyield"]["settings"]))
    run("estimate", "roofs.csv", "again.csv", "--settings", "recorded.json")
    assert list(column(read_csv("again.csv"), "load_kwh")) == approx([6000, 6000])
