"""Carrying measured roofs to bare footprints, and the ranges of totals."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import box, column, fails, read_csv, ring, run, sets, table, write_atlas, write_shapes
from surfaces import CRS, corners, pitched, write_surface

Z90 = 1.2815516
BY_AREA = [*sets(roof__area_m2="@area", energy__yield_kwh_kwp=1000), "--settings", "roofs.json"]


def write_table(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


def roof(area_m2, kwp_per_m2, relative_yield=0.8, **more):
    results = {"area_m2": area_m2, "capacity_kwp": area_m2 * kwp_per_m2, "relative_yield": relative_yield}
    return {"roof_source": "surface"} | results | more


def calibrate(rows, *options):
    messages = run("calibrate", write_table("measured.csv", rows), "roofs.json", "--overwrite", *options).stderr
    return json.loads(Path("roofs.json").read_text())["calibration"]["classes"], messages


def write_classes(*classes):
    Path("roofs.json").write_text(json.dumps({"calibration": {"classes": classes}}))


def total_of(source, *options):
    (total,) = table("aggregate", source, "--by", "town", *options)
    return total


def test_a_class_has_its_sums_ratios_and_their_errors():
    """Sixteen roofs of 100 m2 hold 5 or 15 kWp: the mean is 10, its deviation 5.16, and the mean's error 5.16 / 4."""
    rows = [roof(100, 0.05), roof(100, 0.15)] * 8 + [roof(100, 9, roof_source="assumed")]
    (only,), messages = calibrate(rows)
    deviation = 5 * np.sqrt(16 / 15)
    deviation *= 1.3406 / Z90  # Student's t at P90, with 15 degrees of freedom.
    errors = {"shared_error": deviation / 4 / 10, "own_error": deviation / 10}
    errors |= {f"capacity_{name}": error for name, error in errors.items()}
    assert only == approx({"roofs": 16, "kwp_per_m2": 0.1, "relative_yield": 0.8} | errors, rel=2e-4)
    assert (
        "these classes have fewer than" in messages and "Left out 1 row" in messages and "Cross-validated" in messages
    )


def test_footprints_take_the_class_of_their_size_and_use():
    rows = [roof(40, 0.02, 0.7, use="House"), roof(400, 0.1, 0.9, use="house"), roof(400, 0.05, use="barn")] * 30
    _, messages = calibrate([*rows, roof(400, 0.05, use="church")], "--by", "use")
    assert "'church'" in messages and "0.0% RMS" not in messages
    wanted = [(30, "HOUSE"), (1000, "house"), (30, "barn"), (1000, "school"), (1000, "")]
    source = write_table("in.csv", [{"area": area, "use": use} for area, use in wanted])
    found = table("estimate", source, *BY_AREA)
    assert column(found, "capacity_kwp") == approx([0.6, 100, 1.5, *[1000 * (1800 + 20) / (24000 + 400)] * 2], rel=1e-5)
    assert column(found, "yield_kwh_kwp")[:3] == approx([700, 900, 800])
    assert {row["roof_source"] for row in found} == {"calibrated"} and found[0]["tilt_deg"] is None
    messages = run("estimate", source, "out.csv", *BY_AREA, *sets(system__tracking="two-axis")).stderr
    assert "1 feature: the calibration has no classes" in messages and "system.tracking does not apply" in messages
    better = table("estimate", source, *BY_AREA, *sets(system__efficiency=0.22))
    assert column(better, "capacity_kwp") == approx(1.1 * column(found, "capacity_kwp"))


def test_the_order_of_the_measured_roofs_does_not_matter():
    random = np.random.default_rng(3)
    rows = [roof(area, random.uniform(0, 0.15), random.uniform(0.7, 1)) for area in random.lognormal(4.5, 1, 300)]
    classes, _ = calibrate(rows)
    written = Path("roofs.json").read_text()
    assert len(classes) > 5 and sum(one["roofs"] for one in classes) == 300
    calibrate(rows[::-1])
    assert Path("roofs.json").read_text() == written
    found = table("estimate", write_table("in.csv", [{"area": row["area_m2"]} for row in rows]), *BY_AREA)
    measured_kwh = 1000 * column(rows, "capacity_kwp") @ column(rows, "relative_yield")
    assert column(found, "energy_kwh").sum() == approx(measured_kwh, rel=1e-5)


def test_measured_roofs_keep_their_measurements_and_the_yield_follows_the_climate():
    write_surface([pitched(20, 12, 35, 120)])
    write_shapes([f"POLYGON({ring(corners(20, 12, 120))})", box(500, 520, 0, 12)], CRS)
    write_classes({"kwp_per_m2": 0.1, "relative_yield": 0.8, "shared_error": 0.1})
    for pvout in (1100, 1600):
        atlas = ["--atlas", write_atlas("atlas", 8, 45, PVOUT=pvout), "--monthly"]
        alone = table("estimate", "in.gpkg", *atlas, "--surface", "surface.tif")[0]
        best = table("estimate", "in.gpkg", *atlas, *sets(system__capacity_kwp=1))[1]
        measured, other = table("estimate", "in.gpkg", *atlas, "--surface", "surface.tif", "--settings", "roofs.json")
        assert measured["energy_kwh"] == alone["energy_kwh"] and measured["roof_source"] == "surface"
        assert measured["relative_yield"] == approx(measured["yield_kwh_kwp"] / best["yield_kwh_kwp"])
        assert other["capacity_kwp"] == approx(24, rel=1e-4) and other["roof_source"] == "calibrated"
        assert other["energy_07_kwh"] == approx(24 * 0.8 * best["energy_07_kwh"], rel=1e-4)

    load = sets(load__shape="residential-day", load__yearly_kwh=9000)
    sized = table("size", "in.gpkg", *atlas, *load, "--settings", "roofs.json", "--hourly", "hours.csv")
    assert sized[1]["roof_kwp"] == other["capacity_kwp"] and sized[1]["yield_kwh_kwp"] == approx(other["yield_kwh_kwp"])
    assert (
        sized[1]["size_limit"] == "inside" and sized[1]["capacity_shared_error"] == 0 < other["capacity_shared_error"]
    )
    assert column(read_csv("hours.csv"), "energy_kwh").sum() == approx(column(sized, "energy_kwh").sum(), rel=1e-4)


def test_shared_errors_add_up_and_independent_ones_add_as_squares():
    small = {"largest_m2": 150, "kwp_per_m2": 0.1, "relative_yield": 1, "shared_error": 0.03, "own_error": 0.5}
    write_classes(small, {"kwp_per_m2": 0.05, "relative_yield": 1, "shared_error": 0.04, "own_error": 0.2})
    rows = [{"area": area, "town": "A", "ward": i % 4 // 2} for i, area in enumerate([100, 200] * 100)]
    run("estimate", write_table("in.csv", rows), "roofs.gpkg", *BY_AREA, *sets(energy__uncertainty=0.05))
    # Each class is 100 roofs of 10 kWp.
    deviation_kwp = np.sqrt(30**2 + 40**2 + 100 * 5**2 + 100 * 2**2)
    deviation_kwh = 1000 * np.hypot(deviation_kwp, 0.05 * 2000)
    run("aggregate", "roofs.gpkg", "wards.gpkg", "--by", "town,ward")
    for total in (total_of("roofs.gpkg"), total_of("wards.gpkg")):
        assert [total["capacity_p90_kwp"], total["capacity_p10_kwp"]] == approx(
            2000 + Z90 * deviation_kwp * np.array([-1, 1])
        )
        assert [total["energy_p90_kwh"], total["energy_p10_kwh"]] == approx(
            2e6 + Z90 * deviation_kwh * np.array([-1, 1])
        )
        assert [total[f"{name}_share"] for name in ("measured", "calibrated", "assumed")] == [0, 1, 0]


def test_assumed_roofs_have_an_error_only_when_it_is_given():
    sources = ["surface", "model", "assumed", "tags"]
    results = {"town": "A", "capacity_kwp": 10, "energy_kwh": 1e4, "energy_p90_kwh": 9e3}
    source = write_table("in.csv", [results | {"roof_source": name} for name in sources])
    total = total_of(source)
    assert (total["measured_share"], total["assumed_share"], total["capacity_p90_kwp"]) == (0.5, 0.5, 40)
    assert (total["energy_p90_kwh"], total["energy_p10_kwh"]) == approx((36e3, 44e3))
    assert total_of(source, *sets(aggregate__assumed_error=0.25))["capacity_p90_kwp"] == approx(40 - Z90 * 5)


@pytest.mark.parametrize(
    ("rows", "status", "cause"),
    [
        ([roof(100, 0.1)] * 4, 1, "at least 5"),
        ([roof(100, 0.1, roof_source="assumed")] * 9, 1, "surface or model"),
        ([roof(100, 0)] * 9, 1, "any energy"),
        ([roof(100, 0.1, roof_kwp=20)] * 9, 2, "comes from size"),
        ([{"area_m2": 100}] * 9, 2, "run estimate"),
    ],
)
def test_what_cannot_calibrate_is_refused(rows, status, cause):
    assert cause in fails(status, "calibrate", write_table("measured.csv", rows), "roofs.json")


def test_faulty_classes_are_refused():
    write_table("in.csv", [{"area": 100}])
    for faulty, cause in (({"kwp_per_m2": -1}, "kwp_per_m2"), ({"use": "barn"}, "without a use"), ({"kwp": 1}, "kwp")):
        write_classes({"kwp_per_m2": 0.1, "relative_yield": 1} | faulty)
        assert cause in fails(2, "estimate", "in.csv", "out.csv", *BY_AREA)
