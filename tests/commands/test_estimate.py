import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import ROOT, SAMPLE, TOWN, box, column, fails, roof_at, run, sets, table, write_atlas, write_shapes

SIMPLE = sets(energy__method="simple", system__efficiency=0.18, system__performance_ratio=0.75, roof__usable_fraction=1)


def one_roof(lat=18.5, **columns):
    count = len(next(iter(columns.values()), [0]))
    return write_shapes([roof_at(73.85, lat)] * count, "EPSG:4326", **columns)


@pytest.mark.parametrize("ghi", [5.5, 5.5 * 365.25])
def test_simple_method_by_hand_from_daily_or_yearly_ghi(ghi):
    atlas = write_atlas("atlas", 73.85, 18.5, GHI=ghi)
    [row] = table("estimate", one_roof(), "--atlas", atlas, "--monthly", *SIMPLE, *sets(roof__area_m2=100))
    assert (row["capacity_kwp"], row["energy_kwh"], row["method"]) == (approx(18), approx(27101.25), "simple")
    assert sum(row[f"energy_{month:02}_kwh"] for month in range(1, 13)) == approx(27101.25)
    assert row["energy_01_kwh"] == approx(100 * 5.406 * 31 * 0.18 * 0.75, rel=3e-4)


def test_area_is_on_the_ground_and_not_in_mercator_metres():
    roofs = write_shapes([box(0, 20, 0, 20, (1113194.9, 8399737.9))], "EPSG:3857")
    [row] = table("estimate", roofs, "--atlas", write_atlas("atlas", 10, 60, PVOUT=900))
    # 400 x cos(60)^2 x the ellipsoid's radii of curvature there over the sphere's.
    assert row["area_m2"] == approx(100 * 6394209 * 6383454 / 6378137**2, rel=1e-5)


def test_india_preset_by_hand():
    given = sets(energy__yield_kwh_kwp=1500, system__capacity_kwp=10)
    [row] = table("estimate", one_roof(), "--preset", "india", *given)
    years = np.arange(25)
    flows = 15000 * 5.5 * (0.995 * 1.04) ** years - 7500 * 1.03**years
    assert (row["capex"], row["savings_year1"]) == (500000, approx(82500))
    assert row["npv"] == approx(np.sum(flows / 1.1 ** (years + 1)) - 500000)
    assert np.sum(flows / (1 + row["irr"]) ** (years + 1)) == approx(500000)
    assert row["payback_years"] == approx(np.interp(500000, np.cumsum(flows), years + 1))
    assert row["roi"] == approx(flows.sum() / 500000 - 1)


def test_presets_then_files_then_assignments_whatever_their_order():
    Path("mine.json").write_text(json.dumps({"system": {"efficiency": 0.21}, "roof.usable_fraction": 0.5}))
    common = ["estimate", one_roof(), *sets(energy__yield_kwh_kwp=1000, roof__area_m2=100)]
    assert table(*common, "--settings", "mine.json", "--preset", "floating")[0]["capacity_kwp"] == approx(10.5)
    assert table(*common, *sets(system__efficiency=0.1), "--settings", "mine.json")[0]["capacity_kwp"] == approx(5)


@pytest.mark.parametrize(
    ("preset", "efficiency", "ratio"),
    [
        ("small-residential", 0.17, 0.75),
        ("medium-commercial", 0.18, 0.78),
        ("ground-mounted", 0.19, 0.8),
        ("floating", 0.18, 0.77),
    ],
)
def test_system_presets(preset, efficiency, ratio):
    settings = sets(energy__method="simple", roof__area_m2=100, roof__usable_fraction=1)
    [row] = table(
        "estimate", one_roof(), "--atlas", write_atlas("a", 73.85, 18.5, GHI=5), "--preset", preset, *settings
    )
    assert row["energy_kwh"] == approx(100 * 5 * efficiency * ratio * 365)


def test_a_setting_from_a_column_keeps_rows_with_empty_and_bad_cells():
    roofs = one_roof(share=["0.25", None, "80", "half"])
    settings = sets(energy__yield_kwh_kwp=1000, roof__area_m2=100, roof__usable_fraction=0.4)
    arguments = [*settings, *sets(roof__usable_fraction="@share")]
    rows = table("estimate", roofs, *arguments)
    assert [(row["result_status"], row["usable_m2"]) for row in rows] == [
        ("ok", 25),
        ("ok", 40),
        *[("invalid", None)] * 2,
    ]
    message = fails(1, "estimate", roofs, "out.csv", "--strict", *arguments)
    assert "feature 3" in message and "0.8" in message


def test_an_input_column_with_a_results_name_is_kept_and_can_be_a_setting():
    result = run(
        "estimate", one_roof(area_m2=[70.0]), "out.csv", *sets(energy__yield_kwh_kwp=1, roof__area_m2="@area_m2")
    )
    assert "area_m2_input" in result.stderr
    assert Path("out.csv").read_text().splitlines()[1].startswith("1,70,ok,70,")


def test_recorded_settings_repeat_the_run():
    run("estimate", TOWN, "a.geojson", "--atlas", SAMPLE, "--preset", "india", *sets(finance__om_per_kwp="@height"))
    first = json.loads(Path("a.geojson").read_text())
    assert "Synthetic" in first["roofyield"]["attribution"]
    Path("again.json").write_text(json.dumps(first["roofyield"]["settings"]))
    run("estimate", TOWN, "b.geojson", "--atlas", SAMPLE, "--settings", "again.json")
    again = json.loads(Path("b.geojson").read_text())
    # The file sets every setting, so the second run has chosen more of the defaults.
    assert set(again["roofyield"].pop("chosen_defaults")) > set(first["roofyield"].pop("chosen_defaults"))
    assert again == first


def test_the_summary_gives_statuses_and_totals():
    roofs = write_shapes([roof_at(0, 0), None], "EPSG:4326")
    result = run("estimate", roofs, "out.csv", *sets(energy__yield_kwh_kwp=1500, system__capacity_kwp=2000))
    assert result.stdout == ""
    assert "2 roofs: 1 ok, 1 no_geometry\n2.000 MWp, 3.000 GWh a year" in result.stderr


def test_an_atlas_is_found_in_a_folder_above_it_and_in_a_zip_in_a_folder():
    shutil.copytree(SAMPLE, "downloads/solar/unpacked")
    shutil.make_archive("zipped/atlas", "zip", SAMPLE)
    expected = column(table("estimate", TOWN, "--atlas", SAMPLE), "energy_kwh")
    for path in ("downloads", "zipped", "zipped/atlas.zip"):
        assert list(column(table("estimate", TOWN, "--atlas", path), "energy_kwh")) == list(expected)


def test_monthly_totals_as_small_as_daily_values_are_not_mistaken_for_them():
    months = [12, 46, 74, 113, 158, 151, 152, 119, 75, 42, 10, 3]
    atlas = write_atlas("a", 73.85, 60, **{f"monthly/PVOUT_{i:02}": value for i, value in enumerate(months, 1)})
    assert table("zonal", one_roof(60), "--atlas", atlas, "--only", "PVOUT_12")[0]["pvout_12_mean"] == 3


def test_the_manual_lists_the_settings_as_they_are_declared():
    assert run("info", "settings", "--markdown").stdout in (ROOT / "docs/settings.md").read_text()
