"""One synthetic year in each format and packing must give one result."""

import gzip
import math
import re
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from pytest import approx
from support import fails, read_csv, run, sets

LATITUDE, LONGITUDE, ZONE = 32, 35, 2
SAM_NAMES = "Year,Month,Day,Hour,GHI,DNI,DHI,Tdry,Wspd"


def hours(zone=ZONE, year=2019, count=8760):
    """The start of each hour by a clock at UTC+zone, with GHI, DNI and DIF for its middle under a thin haze."""
    for i in range(count):
        start = datetime(year, 1, 1) + timedelta(hours=i)
        angle = 2 * math.pi * (i / 24 - 80) / 365
        time_equation_h = (9.87 * math.sin(2 * angle) - 7.53 * math.cos(angle) - 1.5 * math.sin(angle)) / 60
        hour_angle = math.radians(15 * (start.hour + 0.5 - zone + time_equation_h - 12) + LONGITUDE)
        declination, latitude = math.radians(23.44 * math.sin(angle)), math.radians(LATITUDE)
        up = math.sin(latitude) * math.sin(declination)
        up = max(0, up + math.cos(latitude) * math.cos(declination) * math.cos(hour_angle))
        dni, dif = round(700 * up**0.3), round(150 * up)
        yield start, round(dni * up + dif), dni, dif


def sam(names=SAM_NAMES, site="Latitude,Longitude,Time Zone", zone=ZONE, first_hour=0, **year):
    lines = [f"City,{site}", f"Synthetic,{LATITUDE},{LONGITUDE},{zone}", names]
    return lines + [f"{t:%Y,%m,%d},{t.hour + first_hour},{g},{b},{d},30,4" for t, g, b, d in hours(**year)]


def tmy3():
    return [
        f'000000,"SYNTHETIC, TOWN",XX,{ZONE},{LATITUDE},{LONGITUDE},0',
        "Date (MM/DD/YYYY),Time (HH:MM),GHI source,GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Wspd (m/s)",
        *(f"{t:%m/%d/%Y},{t.hour + 1:02}:00,1,{g},{b},{d},30,4" for t, g, b, d in hours()),
    ]


def power(standard="UTC", zone=0, unit="Wh/m^2", scale=1):
    names = ["ALLSKY_SFC_SW_DWN", "ALLSKY_SFC_SW_DNI", "ALLSKY_SFC_SW_DIFF"]
    return [
        "-BEGIN HEADER-",
        f"Dates (month/day/year): 01/01/2019 through 12/31/2019 in {standard}",
        f"Location: Latitude  {LATITUDE}   Longitude {LONGITUDE}",
        *(f"{name}     Synthetic ({unit}) " for name in names),
        "-END HEADER-",
        f"YEAR,MO,DY,HR,{','.join(names)},T2M,WS10M",
        *(f"{t:%Y,%m,%d,%H},{g * scale:.4f},{b * scale:.4f},{d * scale:.4f},30,4" for t, g, b, d in hours(zone)),
    ]


def epw(source="Synthetic", written_in=ZONE, comment=""):
    return [
        f"LOCATION,São João,-,-,{source},0,{LATITUDE},{LONGITUDE},{ZONE},0",
        f"COMMENTS 2,{comment}",
        "DATA PERIODS,1,1,Data,Tuesday,1/1,12/31",
        *(f"{t:%Y,%m,%d},{t.hour + 1},0,?,30,0,0,0,0,0,0,{g},{b},{d},0,0,0,0,0,4" for t, g, b, d in hours(written_in)),
    ]


def write(lines, path="site.csv", encoding="utf-8"):
    Path(path).write_text("\n".join(lines) + "\n", encoding=encoding)
    return path


def arguments(weather):
    """For a plane that faces east, which shows an error in the clock."""
    Path("roof.csv").write_text(f"latitude,longitude\n{LATITUDE},{LONGITUDE}\n")
    plane = sets(system__capacity_kwp=1, system__tilt_deg=40, system__azimuth_deg=90)
    return ["estimate", "roof.csv", "out.csv", "--overwrite", "--weather", weather, *plane]


def energy(weather):
    warnings = run(*arguments(weather)).stderr
    return read_csv("out.csv")[0]["energy_kwh"], warnings


def assert_reads_as_the_plain_file(path, within=1e-3):
    found, warnings = energy(path)
    assert found == approx(energy(write(sam(), "plain.csv"))[0], rel=within)
    assert "clock" not in warnings and "gaps" not in warnings
    assert f"GHI: {sum(hour[1] for hour in hours()) / 1000:,.0f}"[:-1] in run("info", path).stdout


LAYOUTS = {
    "TMY3": tmy3,
    "TMY3 with midnight as 00:00": lambda: [line.replace(",24:00,", ",00:00,") for line in tmy3()],
    "POWER in UTC": power,
    "POWER in whole hours of solar time": lambda: power("LST", 2),
    "POWER on its own meridian": lambda: power("LST", LONGITUDE / 15),
    "POWER in MJ": lambda: power(unit="MJ/hr", scale=0.0036),
    "POWER in kWh": lambda: power(unit="kW-hr/m^2", scale=0.001),
    "EPW": epw,
    "PVGIS EPW in UTC": lambda: epw("ECMWF/ERA", 0, "Irradiance Time Offset (h):-0.5"),
    "PVGIS EPW in local time": lambda: epw("ECMWF/ERA"),
    "PVGIS EPW with an offset that does not hold": lambda: epw("ECMWF/ERA", comment="Irradiance Time Offset (h):-1"),
    "SAM with short names": lambda: sam("yr,mo,day,hr,gh,dn,df,tamb,ws", "lat,lng,tz"),
    "SAM with long names": lambda: sam(
        "Year,Month,Day,Hour,Global Horizontal Irradiance,Direct (Beam) Normal Irradiance,Diffuse Horizontal,"
        "Dry Bulb Temperature,WindVel"
    ),
    "SAM with a row of units": lambda: sam(SAM_NAMES + "\n,,,,W/m2,W/m2,W/m2,°C,m/s"),
    "SAM with other units": lambda: [
        re.sub(",30,4$", ",86,14.4", line) for line in sam("Year,Month,Day,Hour,GHI,DNI,DHI,Tdry (F),Wspd (km/h)")
    ],
    "SAM with units among the site's fields": lambda: [
        re.sub(",30,4$", ",86,14.4", line)
        for line in sam(site="Latitude,Longitude,Time Zone,Temperature Units,Wind Speed Units", zone="2,F,km/h")
    ],
    "SAM without years": lambda: [line.removeprefix("2019,").removeprefix("Year,") for line in sam()],
    "SAM with hours from 1": lambda: sam(first_hour=1),
    "SAM with a local zone alone": lambda: sam(site="Latitude,Longitude,Time Zone,Local Time Zone", zone=",2"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_energy(layout):
    # On another meridian the sun is sampled at other moments.
    assert_reads_as_the_plain_file(write(LAYOUTS[layout](), "site.txt"), 1e-2 if "meridian" in layout else 1e-3)


@pytest.mark.parametrize(
    ("encoding", "city"),
    [("cp1252", "São João"), ("cp874", "กรุงเทพ"), ("cp932", "東京"), ("cp932", "千代田・仙台"), ("utf-16", "東京")],
)
def test_any_code_page_will_do(encoding, city):
    assert_reads_as_the_plain_file(write([line.replace("São João", city) for line in epw()], "site.epw", encoding))


def test_packed_files_are_read_and_a_zip_must_hold_one():
    text = Path(write(epw())).read_bytes()
    Path("site.epw.gz").write_bytes(gzip.compress(text))
    assert_reads_as_the_plain_file("site.epw.gz")
    with zipfile.ZipFile("site.zip", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("site.stat", "Statistics for a synthetic site\n")
    assert "no weather file" in fails(1, *arguments("site.zip"))
    with zipfile.ZipFile("site.zip", "a", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("folder/site.epw", text)
        packed.writestr("__MACOSX/folder/._site.epw", b"\0\5")
    assert_reads_as_the_plain_file("site.zip")
    with zipfile.ZipFile("site.zip", "a") as packed:
        packed.writestr("other.epw", text)
    assert "2 weather files" in fails(1, *arguments("site.zip"))
    assert_reads_as_the_plain_file("/vsizip/site.zip/other.epw")


def flagged(lines):
    return [",".join([*line.split(",")[:4], *["-999"] * 5]) for line in lines]


@pytest.mark.parametrize("spoil", [flagged, lambda lines: []], ids=["flagged", "absent"])
def test_gaps_of_up_to_three_days_are_filled_and_reported(spoil):
    lines = sam()
    whole, _ = energy(write(lines))
    april = 3 + 90 * 24
    found, warnings = energy(write(lines[: april + 10] + spoil(lines[april + 10 : april + 14]) + lines[april + 14 :]))
    assert found == approx(whole, rel=1e-4) and "missing for 4 records in daylight, first on 2019-04-01" in warnings
    found, _ = energy(write(lines[:april] + spoil(lines[april : april + 72]) + lines[april + 72 :]))
    assert found == approx(whole, rel=1e-4)
    write(lines[:april] + spoil(lines[april : april + 96]) + lines[april + 96 :])
    assert "up to 3 days" in fails(1, *arguments("site.csv"))


@pytest.mark.parametrize("flag", ["0", "-99"])
def test_a_day_without_light_is_a_gap(flag):
    lines = sam()
    whole, _ = energy(write(lines))
    june = 3 + 151 * 24

    def with_dark_days(days):
        dark = [",".join([*line.split(",")[:4], *[flag] * 3, "30,4"]) for line in lines[june : june + 24 * days]]
        return write(lines[:june] + dark + lines[june + 24 * days :])

    found, warnings = energy(with_dark_days(2))
    assert found == approx(whole, rel=1e-4) and "first on 2019-06-01" in warnings
    assert "up to 3 days" in fails(1, *arguments(with_dark_days(30)))


def test_pvgis_s_days_without_light_are_kept_with_a_warning():
    lines = epw("ECMWF/ERA")
    whole, _ = energy(write(lines))
    june = slice(3 + 151 * 24, 3 + 156 * 24)
    lines[june] = [",".join([*line.split(",")[:13], *["0"] * 8, "4"]) for line in lines[june]]
    found, warnings = energy(write(lines))
    assert found < 0.99 * whole and "5 days without any light, first on 2019-06-01" in warnings


@pytest.mark.parametrize(("unit", "scale"), [("Wh/m2", 0.5), ("kJ/m2", 1.8), ("Wh/m2", 1)])
def test_energy_is_that_of_a_record_unless_it_would_outshine_the_sun(unit, scale):
    def half_hours(unit, scale):
        names = f"Year,Month,Day,Hour,Minute,GHI ({unit}),DNI ({unit}),DHI ({unit})"
        records = (
            f"{t:%Y,%m,%d,%H},{minute},{g * scale},{b * scale},{d * scale}"
            for t, g, b, d in hours()
            for minute in (15, 45)
        )
        return write([*sam(names, count=0), *records])

    assert energy(half_hours(unit, scale))[0] == approx(energy(half_hours("W/m2", 1))[0])


def test_thousands_are_not_read_as_decimals():
    lines = sam()
    lines[1] = lines[1].replace(f",{LATITUDE},", f",{LATITUDE}.5,")
    lines = [line.replace(",", ";").replace(";30;4", ";30,5;4,5") for line in lines]
    lines[3 + 12] = "2019;1;1;12;600;1.013;60;30,5;4,5"
    assert "'1.013' in column 6 could have a thousands separator" in fails(1, *arguments(write(lines)))


def test_many_short_gaps_are_refused():
    lines = sam()
    lines[3 + 12 :: 48] = flagged(lines[3 + 12 :: 48])
    lines[3 + 13 :: 48] = flagged(lines[3 + 13 :: 48])
    assert "5% of the daylight" in fails(1, *arguments(write(lines)))


def test_a_gap_across_a_leap_day_is_filled():
    lines = sam(year=2020, count=8784)
    whole, _ = energy(write(lines))
    noon_on_28_february = 3 + 58 * 24 + 12
    del lines[noon_on_28_february : noon_on_28_february + 48]
    assert energy(write(lines))[0] == approx(whole, rel=1e-4)


@pytest.mark.parametrize(("zone", "words"), [(3, "60 minutes earlier"), (1, "60 minutes later")])
def test_a_wrong_time_zone_is_warned_of_with_its_size(zone, words):
    _, warnings = energy(write(sam(zone=zone)))
    assert words in warnings and "UTC+2 would fit" in warnings


def test_summer_time_is_warned_of():
    lines = sam()
    summer = slice(3 + 90 * 24, 3 + 300 * 24)
    lines[summer] = [f"{t:%Y,%m,%d,%H},{g},{b},{d},30,4" for t, g, b, d in hours(3)][90 * 24 : 300 * 24]
    assert "clock moves by about 60 minutes" in energy(write(lines))[1]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (lambda: power(unit="MJ/m^2/day"), "MJ/m^2/day"),
        (lambda: [line.replace(",HR,", ",X,") for line in power()], "hourly"),
        (lambda: sam("Year,Month,Day,Hour,POA,A,B,Tdry,Wspd"), "POA"),
        (lambda: sam(zone=""), "time zone"),
    ],
)
def test_what_cannot_be_read_is_named(lines, words):
    assert words in fails(1, *arguments(write(lines())))


def test_a_table_of_roofs_is_not_taken_for_weather():
    write(["location,latitude,longitude,year,hour", "a,32,35,2019,1"])
    assert "1 feature" in run("info", "site.csv").stdout


def test_real_files_raise_no_alarm(data):
    for path in [*data.glob("weather/*"), *data.glob("pvgis/tmy_*"), *data.glob("pvgis/seriescalc_berlin*")]:
        result = run("info", path)
        assert "GHI: " in result.stdout and "clock" not in result.stderr and "gaps" not in result.stderr, path


@pytest.mark.parametrize(("name", "clock"), [("tmy_45_8_sarah3.epw", "UTC+0"), ("tmy_brisbane.epw", "UTC+10")])
def test_a_pvgis_epws_clock_is_settled_by_its_irradiance(data, name, clock):
    assert f"Clock: {clock}\n" in run("info", data / "pvgis" / name).stdout
