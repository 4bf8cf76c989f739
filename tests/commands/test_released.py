"""What a release published keeps working: its names, and the files that users stored with it.

Each folder of tests/released belongs to one release, and is never changed afterwards.
"""

import json
import shutil
from pathlib import Path

import pytest
from public_surface import columns, defaults, public_names
from pytest import approx
from support import ROOT, SAMPLE, column, read_csv, run, table

RELEASES = pytest.mark.parametrize("release", sorted((ROOT / "tests/released").iterdir()), ids=lambda path: path.name)


def pinned(name):
    """Release 0.1 pinned only its names."""
    paths = sorted((ROOT / "tests/released").glob(f"*/{name}"))
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.parent.name)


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


@pinned("columns.json")
def test_columns_keep_their_order_and_new_ones_come_last(path):
    today = columns()
    for name, header in json.loads(path.read_text()).items():
        assert today[name][: len(header.split())] == header.split(), name


@pinned("defaults.json")
def test_defaults_keep_their_values(path):
    assert json.loads(path.read_text()).items() <= defaults().items()


@pinned("calibration.json")
def test_a_stored_calibration_gives_the_capacity_that_it_states(path):
    rows = table("estimate", path.parent / "roofs.csv", "--atlas", SAMPLE, "--settings", path)
    classes = json.loads(path.read_text())["calibration"]["classes"]
    for row in rows:
        own = classes[int(row["calibration_class"]) - 1]
        assert row["capacity_kwp"] == approx(row["area_m2"] * own["kwp_per_m2"])
