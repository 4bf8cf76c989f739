import json
import math
import random
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from support import ROOT, SAMPLE, TOWN, column, fails, read_csv, roof_at, run, sets, table, write_atlas, write_shapes

REFERENCE = ["--preset", "atlas-reference"]
PLANE = sets(system__tilt_deg="@tilt", system__azimuth_deg="@facing")
PVLIB = json.loads((ROOT / "tests/energy/pvlib_years.json").read_text())
LAYERS = {"GHI": 1650, "DNI": 1450, "DIF": 710, "GTI": 1850, "OPTA": 30, "PVOUT": 1500, "TEMP": 18}
MONTHS = {
    f"monthly/PVOUT_{i:02}": v for i, v in enumerate([154, 126, 135, 113, 93, 81, 99, 125, 135, 152, 141, 146], 1)
}


def planes(lon, lat, *angles):
    tilts, facings = zip(*angles, strict=True)
    return write_shapes([roof_at(lon, lat)] * len(angles), "EPSG:4326", tilt=tilts, facing=facings)


def months_of(row):
    return np.array([row[f"energy_{month:02}_kwh"] for month in range(1, 13)])


def hours(*arguments):
    rows = table("estimate", *arguments, "--monthly", "--hourly", "hours.csv")
    return rows, column(read_csv("hours.csv"), "energy_kwh").reshape(len(rows), 365, 24)


def write_weather(path="site.csv", count=8760, year=2019, light=None):
    """A SAM CSV on the equator and the prime meridian, whose every day is even about noon."""
    lines = ["Source,Latitude,Longitude,Time Zone", "synthetic,0,0,0", "Year,Month,Day,Hour,GHI,Tdry,Wspd"]
    for moment in (np.datetime64(f"{year}-01-01T00") + np.arange(count)).tolist():
        ghi = max(0, 850 * math.cos(math.radians(15 * (moment.hour - 11.5))))
        lines.append(f"{moment.year},{moment.month},{moment.day},{moment.hour},{light or round(ghi, 1)},25,2")
    Path(path).write_text("\n".join(lines) + "\n")
    return path


def test_south_of_the_equator_modules_face_north_and_winter_is_in_june():
    [row] = table("estimate", planes(151, -34, (0, 0)), "--atlas", write_atlas("a", 151, -34, PVOUT=1500), "--monthly")
    assert row["azimuth_deg"] == 0 and 25 <= row["tilt_deg"] <= 36
    assert np.argmin(months_of(row)) == 5
    assert months_of(row).sum() == approx(row["energy_kwh"])


@pytest.mark.parametrize(
    ("names", "method"),
    [
        ([*LAYERS, *MONTHS], "atlas"),
        (list(LAYERS), "atlas-yearly"),
        (["PVOUT", *MONTHS], "atlas-pvout-months"),
        (["PVOUT"], "atlas-pvout"),
        (["GHI", "DNI", "DIF"], "atlas-irradiation"),
        (["GHI"], "atlas-ghi"),
    ],
)
def test_fewer_layers_fall_back_by_named_steps(names, method):
    atlas = write_atlas("a", 151, -34, **{name: (LAYERS | MONTHS)[name] for name in names})
    north, east, west, south = table(
        "estimate", planes(151, -34, *((30, a) for a in (0, 90, 270, 180))), "--atlas", atlas, *REFERENCE, *PLANE
    )
    assert north["method"] == method
    assert north["yield_kwh_kwp"] == approx(1500, rel=0.003 if "PVOUT" in names else 0.07)  # See docs/accuracy.md.
    assert north["energy_kwh"] > east["energy_kwh"] > south["energy_kwh"] > south["energy_p90_kwh"]
    assert east["energy_kwh"] == approx(west["energy_kwh"], rel=0.01)


def test_the_users_losses_replace_the_atlass():
    common = [
        "estimate",
        planes(151, -34, (0, 0)),
        "--atlas",
        write_atlas("a", 151, -34, **LAYERS, **MONTHS),
        *REFERENCE,
    ]
    [row] = table(*common, *sets(losses__soiling=0, losses__other=0.2, energy__uncertainty=0.1))
    assert row["yield_kwh_kwp"] == approx(1500 / 0.965 / 0.925 * 0.8)
    assert (row["poa_kwh_m2"], row["energy_p90_kwh"]) == approx((1850, row["energy_kwh"] * (1 - 0.128155)))
    by_mounting = [
        table(*common, *sets(system__mounting=name))[0]["energy_kwh"] for name in ("flush", "rack", "free", "floating")
    ]
    assert by_mounting == sorted(set(by_mounting))


def test_a_result_depends_on_neither_row_order_nor_neighbours():
    rng = random.Random(1)
    roofs = [
        (rng.uniform(80.08, 80.16), rng.uniform(8.06, 8.16), rng.choice([10.0, rng.uniform(0, 60)]))
        for _ in range(3000)
    ]

    def yields(some):
        path = write_shapes([roof_at(x, y) for x, y, _ in some], "EPSG:4326", tilt=[tilt for *_, tilt in some])
        return list(column(table("estimate", path, "--atlas", SAMPLE, *PLANE[:2]), "yield_kwh_kwp"))

    assert yields(roofs)[::-3] == yields(roofs[::-3])


def test_simple_can_correct_for_tilt():
    atlas = write_atlas("a", 74, 30, GHI=5.5)
    flat, south, north = table(
        "estimate",
        planes(74, 30, (0, 180), (25, 180), (25, 0)),
        "--atlas",
        atlas,
        *PLANE,
        *sets(energy__method="simple", energy__tilt_correction="yes", roof__usable_fraction=0.5),
    )
    assert flat["yield_kwh_kwp"] == approx(5.5 * 0.75 * 365)
    assert (
        1.06 < south["energy_kwh"] / flat["energy_kwh"] < 1.15 and 0.7 < north["energy_kwh"] / flat["energy_kwh"] < 0.85
    )


def test_the_synthetic_year_adds_up_peaks_by_the_clock_and_has_weather():
    atlas = write_atlas("a", 77, 13, GHI=5.4, DNI=4.2, DIF=2.3, PVOUT=4.3)
    [row], [year] = hours(planes(77, 13, (0, 0)), "--atlas", atlas, "--preset", "india")
    first_days = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    assert np.add.reduceat(year.sum(axis=1), first_days) == approx(months_of(row), rel=1e-5)
    assert np.average(np.arange(24) + 0.5, weights=year.sum(axis=0)) == approx(12 + 22 / 60, abs=0.06)
    days = year.sum(axis=1)
    assert days.min() < 0.5 * days.mean() and days.max() > 1.2 * days.mean()
    assert year.max() <= row["capacity_kwp"] / 1.2 * (1 + 1e-6)


def test_hourly_means_even_about_noon_give_east_and_west_the_same():
    east, west = table("estimate", planes(0, 0, (40, 90), (40, 270)), "--weather", write_weather(), *PLANE)
    assert east["method"] == "hourly" and east["energy_kwh"] == approx(west["energy_kwh"], rel=2e-3)


def test_a_leap_day_is_dropped_and_a_missing_hour_is_counted():
    roof = planes(0, 0, (0, 0))
    plain, leap, two = (
        table("estimate", roof, "--weather", write_weather(count=n, year=y))[0]
        for n, y in ((8760, 2019), (8784, 2020), (17520, 2018))
    )
    assert [leap["energy_kwh"], two["energy_kwh"]] == approx([plain["energy_kwh"]] * 2, rel=1e-3)
    assert "8,759 records" in fails(1, "estimate", roof, "out.csv", "--weather", write_weather(count=8759))
    assert "at night" in fails(1, "estimate", roof, "out.csv", "--weather", write_weather(light=100))


def test_thai_bands_are_anchored_interpolated_and_clamped():
    Path("sites.csv").write_text("lat,lon\n" + "".join(f"{lat},100.5\n" for lat in (13.75, 15.09, 5.5, 20.4)))
    settings = sets(energy__method="table", system__capacity_kwp=9.75, system__tilt_deg=17, system__azimuth_deg=180)
    assert column(table("estimate", "sites.csv", *settings), "energy_kwh") == approx(
        14200 * np.array([1, 1.01, 1.04, 1.045])
    )
    assert 0.84 < table("estimate", "sites.csv", *settings, *sets(system__azimuth_deg=0))[0]["energy_kwh"] / 14200 < 0.9


def test_vietnamese_provinces_by_name_and_a_table_of_ones_own():
    Path("sites.csv").write_text("province\nTP. HCM\nha noi\nLâm Đồng\nAtlantis\n", encoding="utf-8")
    rows = table("estimate", "sites.csv", "--monthly", *sets(energy__region="@province", system__capacity_kwp=1))
    assert [row["energy_kwh"] for row in rows] == [1467, 955, 1605, None]
    assert months_of(rows[0]) == approx([135, 120, 149, 147, 136, 113, 116, 119, 105, 111, 110, 106])
    Path("own.json").write_text('{"regions": [{"names": "Atlantis", "latitude": 30, "yield_kwh_kwp": 1000}]}')
    assert (
        table("estimate", "sites.csv", *sets(energy__region="@province", energy__table="own.json"))[3]["yield_kwh_kwp"]
        == 1000
    )
    assert "Da Nang" in fails(2, "estimate", TOWN, "out.csv", *sets(energy__region="Atlantis"))


def test_the_vietnamese_presets_take_the_nearest_province_and_say_so():
    Path("sites.csv").write_text("lat,lon,province\n21.03,105.85,\n10.78,106.7,\n21.03,105.85,VN Average\n")
    job = ["--preset", "vietnam-business", *sets(system__capacity_kwp=10, load__monthly_kwh=9000)]
    done = run("estimate", "sites.csv", "out.csv", *job, *sets(energy__region="@province"))
    assert column(read_csv("out.csv"), "yield_kwh_kwp") == approx(0.87 * np.array([955, 1467, 1387]), rel=0.005)
    assert "2 features" in done.stderr and "nearest region (first: feature 1, Hanoi)" in done.stderr
    assert "Hanoi" in run("site", "--lat", 21.03, "--lon", 105.85, *job).stdout
    Path("nowhere.csv").write_text("name\nx\n")
    assert table("estimate", "nowhere.csv", *job)[0]["yield_kwh_kwp"] == approx(0.87 * 1387, rel=0.005)


@pytest.mark.parametrize("name", PVLIB)
def test_a_weather_year_is_within_three_thousandths_of_pvlib(data, name):
    cases = {key: [*key.split(","), "fixed", 0] if "," in key else [30, 180, key, 0] for key in PVLIB[name]}
    cases["clipped"][2:] = ["fixed", 1.6]
    Path("cases.csv").write_text(
        "tilt,facing,how,ratio\n" + "".join(",".join(map(str, case)) + "\n" for case in cases.values())
    )
    rows = table(
        "estimate",
        "cases.csv",
        "--weather",
        data / name,
        *REFERENCE,
        *PLANE,
        *sets(system__tracking="@how", system__dc_ac_ratio="@ratio"),
    )
    assert column(rows, "yield_kwh_kwp") == approx(list(PVLIB[name].values()), rel=3e-3)


def test_a_pvgis_series_gives_back_the_light_on_its_own_plane(data):
    path = data / "pvgis/seriescalc_berlin_sarah2_2020_s35.json"
    series = [
        row for row in json.loads(path.read_text())["outputs"]["hourly"] if not row["time"].startswith("20200229")
    ]
    [row] = table("estimate", planes(13.4, 52.5, (35, 180)), "--weather", path, *PLANE)
    assert row["poa_kwh_m2"] == approx(sum(hour["G(i)"] for hour in series) / 1000, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "count"),
    [("seriescalc_45_8_sarah_trimmed.csv", 14), ("seriescalc_45_8_sarah2_cis_twoaxis_trimmed.json", 10)],
)
def test_a_trimmed_series_reads_and_says_that_it_is_short(data, name, count):
    assert f"PVGIS hourly series, {count} records" in run("info", data / "pvgis" / name).stdout
    assert f"{count} records" in fails(1, "estimate", TOWN, "out.csv", "--weather", data / "pvgis" / name)


def test_without_gti_the_model_predicts_sri_lankas(sri_lanka):
    gti = gdal.Open(str(sri_lanka / "GTI.tif")).ReadAsArray()[::25, ::25]
    cells = np.argwhere(np.isfinite(gti))
    Path("points.csv").write_text("lon,lat\n" + "".join(f"{79.001 + j / 16},{9.999 - i / 16}\n" for i, j in cells))
    layers = [
        part for path in sri_lanka.rglob("*.tif") if path.stem != "GTI" for part in ("--raster", f"{path.stem}={path}")
    ]
    found = column(table("estimate", "points.csv", *layers), "poa_kwh_m2")
    assert np.mean(np.abs(found / 365.25 / gti[tuple(cells.T)] - 1)) < 0.007


def test_orientation_errors_against_hourly_simulations(data):
    path = data.parent / "reference/orientation.json"
    if not path.exists():
        pytest.skip("needs reference/orientation.json beside ROOFYIELD_TEST_DATA")
    errors = []
    for name, site in json.loads(path.read_text()).items():
        months = {f"monthly/PVOUT_{i:02}": value for i, value in enumerate(site["monthly_pvout"], 1)}
        atlas = write_atlas(name, site["lon"], site["lat"], **site["layers"], **months)
        rows = table(
            "estimate",
            planes(site["lon"], site["lat"], *(plane[:2] for plane in site["planes"])),
            "--atlas",
            atlas,
            *REFERENCE,
            *PLANE,
        )
        errors += list(np.abs(column(rows, "yield_kwh_kwp") / np.array(site["planes"])[:, 2] - 1))
    assert np.mean(errors) < 0.01 and np.percentile(errors, 95) < 0.04
