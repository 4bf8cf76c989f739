"""One synthetic load in Paris, as many kinds of meter export would hold it. Every layout must give the same bill."""

import json
from datetime import UTC, datetime, timedelta
from itertools import accumulate, groupby
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from pytest import approx
from support import fails, run, sets, table

PARIS = ZoneInfo("Europe/Paris")
HOUR = timedelta(hours=1)
STARTS = [(datetime(2022, 12, 31, 23, tzinfo=UTC) + i * HOUR).astimezone(PARIS) for i in range(8760)]
THAI_MONTHS = ["ม.ค.", "ก.พ.", "มี.ค.", "เม.ย.", "พ.ค.", "มิ.ย.", "ก.ค.", "ส.ค.", "ก.ย.", "ต.ค.", "พ.ย.", "ธ.ค."]
FRENCH_MONTHS = ["janv.", "févr.", "mars", "avr.", "mai", "juin", "juil.", "août", "sept.", "oct.", "nov.", "déc."]
RATE_NAMES = {11: "Solar sponge", 18: "Peak price"}
# Only the evening on the wall clock costs anything: 365 days x 4 hours x 2 kWh.
YEAR_KWH, BILL = 365 * (4 * 2 + 2 * 1 + 18 * 0.25), 2920


def kwh_at(start):
    return 2 if 17 <= start.hour < 21 else 1 if 10 <= start.hour < 12 else 0.25


def later(start, time):
    return (start.astimezone(UTC) + time).astimezone(PARIS)


def wall(time):
    return f"{time:%Y-%m-%d %H:%M}"


def days():
    return [list(hours) for _, hours in groupby(STARTS, datetime.date)]


def lines(header, line, starts=STARTS):
    return "\n".join([header, *map(line, starts)]) + "\n"


def running_totals():
    by_night = accumulate((kwh_at(start) * (start.hour < 7) for start in STARTS), initial=900)
    by_day = accumulate((kwh_at(start) * (start.hour >= 7) for start in STARTS), initial=500)
    times = [*STARTS, later(STARTS[-1], HOUR)]
    rows = (f"{time.isoformat()},{a},{b},7" for time, a, b in zip(times, by_night, by_day, strict=True))
    return "\n".join(["time,Import T1 kWh,Import T2 kWh,Export kWh", *rows])


def changing_step(start):
    if start.month < 6:
        return f"{wall(start)},{kwh_at(start)}"
    return "\n".join(f"{wall(later(start, i * HOUR / 4))},{kwh_at(start) / 4}" for i in range(4))


def green_button():
    def entry(name, content, related=""):
        links = f'<link rel="self" href="{name}"/>' + (related and f'<link rel="related" href="{related}"/>')
        return f"<entry>{links}<content>{content}</content></entry>"

    def series(name, flow, wh_at):
        readings = "".join(
            f"<IntervalReading><timePeriod><duration>3600</duration><start>{start.timestamp():.0f}</start></timePeriod>"
            f"<value>{wh_at(start):.0f}</value></IntervalReading>"
            for start in STARTS
        )
        kind = f"<flowDirection>{flow}</flowDirection><powerOfTenMultiplier>-1</powerOfTenMultiplier><uom>72</uom>"
        return (
            entry(name, "<MeterReading/>", f"type/{flow}")
            + entry(f"{name}/block/1", f"<IntervalBlock>{readings}</IntervalBlock>")
            + entry(f"type/{flow}", f"<ReadingType>{kind}</ReadingType>")
        )

    # From 02:00 on the last Sunday of March to 03:00 on the last of October.
    rules = "<dstEndRule>AE0E3000</dstEndRule><dstOffset>3600</dstOffset><dstStartRule>3E0E2000</dstStartRule>"
    clock = entry("clock", f"<LocalTimeParameters>{rules}<tzOffset>3600</tzOffset></LocalTimeParameters>")
    both = series("out", 19, lambda _: 50) + series("in", 1, lambda start: 1e4 * kwh_at(start))
    return f'<feed xmlns="http://www.w3.org/2005/Atom">{clock}{both}</feed>'


ON_THE_WALL_CLOCK = {
    "starts": lambda: lines("time,kWh", lambda t: f"{wall(t)},{kwh_at(t)}"),
    "newest first": lambda: lines("time,kWh", lambda t: f"{wall(t)},{kwh_at(t)}", STARTS[::-1]),
    "ends": lambda: lines("Interval ending,kWh", lambda t: f"{wall(later(t, HOUR))},{kwh_at(t)}", STARTS),
    "both ends": lambda: lines("To,From,kWh", lambda t: f"{wall(later(t, HOUR))},{wall(t)},{kwh_at(t)}"),
    "an end before its start when the clocks go back": lambda: lines(
        "Date,Start,End,kWh",
        lambda t: "\n".join(
            f"{t:%Y-%m-%d},{later(t, i * HOUR / 2):%H:%M},{later(t, (i + 1) * HOUR / 2):%H:%M},{kwh_at(t) / 2}"
            for i in range(2)
        ),
    ),
    "spans": lambda: lines("Date,Time,kWh", lambda t: f"{t:%d.%m.%Y},{t:%H:%M}-{t + HOUR:%H:%M},{kwh_at(t)}"),
    "a zone's name as an offset": lambda: lines("Zone,(UTC+01:00) Paris\ntime,kWh", lambda t: f"{wall(t)},{kwh_at(t)}"),
    "tariffs as labels": lambda: lines(
        "time,General (kWh),Day,Rate",
        lambda t: f"{wall(t)},{kwh_at(t)},{t.day},{RATE_NAMES.get(t.hour, 'Normal')}",
    ),
    "mean power": lambda: lines(
        "Date,Hour,Minute,Consumption (kWh/h)",
        lambda t: "\n".join(f"{t:%Y-%m-%d},{t.hour},{minute},{kwh_at(t)}" for minute in (0, 30)),
    ),
    "UTC in the heading": lambda: lines("time (UTC),kWh", lambda t: f"{wall(t.astimezone(UTC))},{kwh_at(t)}"),
    "notes": lambda: lines(
        "Made,2024-01-05 10:00 UTC\nFrom,2023-01-01\nTo,2023-12-31\n"
        "Power,9,kW\nUnit,W\nTimes are UTC+3\ntime,value,flag",
        lambda t: f"{wall(t.astimezone(UTC) + 3 * HOUR)},{1000 * kwh_at(t)},ok",
    ),
    "hours from 1": lambda: lines(
        "Fecha;Hora;Consumo_kWh",
        lambda day: "\n".join(f"{t:%d/%m/%Y};{i};{kwh_at(t)}".replace(".", ",") for i, t in enumerate(day, 1)),
        days(),
    ),
    "a day to a row": lambda: lines(
        "Date,Total kWh," + ",".join(f"H{i} kWh" for i in range(1, 26)),
        lambda day: f"{day[0]:%Y-%m-%d},{sum(map(kwh_at, day))}," + ",".join(str(kwh_at(t)) for t in day),
        days(),
    ),
    "registers as rows": lambda: lines(
        "time,Register,Volume,Unit",
        lambda t: "\n".join(
            f"{wall(t)},{name},{kwh},kWh"
            for name, kwh in (("Import peak", kwh_at(t) - 0.125), ("Import controlled", 0.125), ("Export", 3))
        ),
    ),
    "a step that changes": lambda: lines("time,kWh", changing_step),
    "Thai": lambda: lines("เวลา,kWh", lambda t: f"{t.day} {THAI_MONTHS[t.month - 1]} 2566 {t:%H:%M},{kwh_at(t)}"),
    "French": lambda: lines("Date;kWh", lambda t: f"{t.day} {FRENCH_MONTHS[t.month - 1]} 2023 {t:%Hh%M};{kwh_at(t)}"),
}
WITH_OFFSETS = {
    "offsets": lambda: lines("time,kWh", lambda t: f"{t.isoformat()},{kwh_at(t)}"),
    "abbreviations": lambda: lines("time,kWh", lambda t: f"{t:%Y-%m-%d %H:%M %Z},{kwh_at(t)}"),
    "a named zone": lambda: lines("time (Europe/Paris),kWh", lambda t: f"{wall(t)},{kwh_at(t)}"),
    "running totals": running_totals,
    "Green Button": green_button,
}
LAYOUTS = ON_THE_WALL_CLOCK | WITH_OFFSETS


def options(**settings):
    Path("in.csv").exists() or Path("in.csv").write_text("lat,lon\n48.8,2.3\n")
    periods = [{"price": 1, "times": {"hours": "17:00-21:00"}}, {"price": 0, "times": {"hours": "21:00-17:00"}}]
    Path("evening.json").write_text(json.dumps({"periods": periods}))
    usual = {"load__file": "meter.csv", "tariff__name": "evening.json", "site__time_zone": "Europe/Paris"}
    return sets(system__capacity_kwp=3, energy__yield_kwh_kwp=1100, **usual | settings)


def results(**settings):
    rows = table("estimate", "in.csv", *options(**settings))
    return [[row[name] for name in ("load_kwh", "bill_before", "self_consumption", "savings_year1")] for row in rows]


def save(layout, path="meter.csv", encoding="utf-8"):
    Path(path).write_text(LAYOUTS[layout](), encoding=encoding)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_year(layout):
    save("offsets")
    (expected,) = results()
    assert expected[:2] == approx([YEAR_KWH, BILL])
    save(layout)
    assert results() == [approx(expected)]
    assert "Gaps: 0 hours" in run("info", "meter.csv", *sets(site__time_zone="Europe/Paris")).stdout
    if layout in WITH_OFFSETS:
        assert results(site__time_zone="auto") == [approx(expected)]


@pytest.mark.parametrize(("layout", "code_page"), [("Thai", "cp874"), ("French", "cp1252")])
def test_a_legacy_code_page_is_told_from_the_text(layout, code_page):
    save(layout, encoding=code_page)
    assert results()[0][:2] == results(load__encoding=code_page)[0][:2] == approx([YEAR_KWH, BILL])


def test_the_sun_keeps_to_instants_while_habits_follow_the_wall_clock():
    """Summer time puts the evening an hour nearer to the sun, as does a standard time that is an hour ahead."""
    hours = [kwh_at(start) for start in STARTS[:24]]
    shape = {"load__file": "auto", "load__shape": "shape.json", "load__noise": 0, "load__yearly_kwh": YEAR_KWH}
    Path("shape.json").write_text(json.dumps({"hours": hours}))
    (with_summer_time,) = results(**shape)
    winter, summer = (results(**shape, site__time_zone="auto", site__utc_offset_h=hours)[0] for hours in (1, 2))
    assert [with_summer_time[1], winter[1], summer[1]] == approx([BILL] * 3, rel=1e-3)
    assert winter[3] < 0.9 * summer[3] < with_summer_time[3] < summer[3]
    save("offsets")
    assert results() == [approx(with_summer_time, rel=0.005)]


def test_a_guessed_zone_is_warned_of_and_an_unknown_one_refused():
    save("starts")
    assert "guessed" in run("estimate", "in.csv", "a.csv", *options(site__time_zone="auto")).stderr
    assert "guessed" not in run("estimate", "in.csv", "b.csv", *options()).stderr
    for name in ("Europe/Pariss", "/etc/localtime", "Europe/../UTC"):
        assert "tz database" in fails(2, "estimate", "in.csv", "c.csv", *options(site__time_zone=name))


def test_a_meter_may_keep_standard_time_or_utc():
    Path("meter.csv").write_text(lines("time,kWh", lambda t: f"{wall(t.astimezone(UTC) + HOUR)},{kwh_at(t)}"))
    assert "load.clock=standard" in run("estimate", "in.csv", "out.csv", *options()).stderr
    assert results(load__clock="standard")[0][:2] == approx([YEAR_KWH, BILL])
    year_in_utc = [later(start, HOUR) for start in STARTS]
    Path("meter.csv").write_text(lines("time,kWh", lambda t: f"{t.astimezone(UTC)},{kwh_at(t)}", year_in_utc))
    assert results()[0][:2] == approx([YEAR_KWH, BILL])


def test_several_files_make_a_year_and_each_roof_may_have_its_own():
    for month, starts in groupby(STARTS, lambda start: start.month):
        Path(f"month_{month}.csv").write_text(lines("time,kWh", lambda t: f"{wall(t)},{kwh_at(t)}", starts))
    Path("double.csv").write_text(lines("time,kWh", lambda t: f"{wall(t)},{2 * kwh_at(t)}"))
    Path("in.csv").write_text("lat,lon,meter\n48,2,month_*.csv\n48,2,double.csv\n48,2,absent.csv\n")
    assert [row[:2] for row in results(load__file="@meter")] == [
        [YEAR_KWH, BILL],
        [2 * YEAR_KWH, 2 * BILL],
        [None, None],
    ]


def test_nem12_adds_its_registers_and_keeps_market_time():
    dates = [f"{day[0]:%Y%m%d}" for day in days()]

    def register(suffix, unit, minutes, values):
        rows = (f"300,{date},{','.join(map(str, values))},A,,,20240101000000" for date in dates)
        return [f"200,0000000000,E1E2B1,1,{suffix},N1,0,{unit},{minutes},", *rows]

    evening = [1 if 34 <= half_hour < 42 else 0 for half_hour in range(48)]
    records = (
        register("B1", "KWH", 30, [5] * 48) + register("E1", "KWH", 30, evening) + register("E2", "WH", 15, [25] * 96)
    )
    Path("meter.csv").write_text("\n".join(["100,NEM12,202401010000,A,B", *records, "900"]))
    Path("in.csv").write_text("lat,lon\n-33.9,151.2\n")
    assert results(site__time_zone="Australia/Brisbane")[0][:2] == approx([365 * 10.4, 365 * 8.4])
    # Sydney's clocks were an hour ahead on 183 evenings, when one of the four hours falls outside the peak.
    assert results(site__time_zone="Australia/Sydney")[0][1] == approx(365 * 8.4 - 183 * 2)
    assert results(site__time_zone="Australia/Brisbane", load__channel="E2")[0][0] == approx(876)


def test_what_cannot_be_told_names_its_setting():
    Path("meter.csv").write_text(lines("time,kWh,kWh", lambda t: f"{wall(t)},{kwh_at(t)},1"))
    assert "load.column=NAME or NUMBER" in fails(1, "estimate", "in.csv", "out.csv", *options())
    assert [results(load__column=name)[0][0] for name in ("2", "2+3")] == approx([YEAR_KWH, YEAR_KWH + 8760])
    Path("meter.csv").write_text(lines("time,kind,kWh", lambda t: f"{wall(t)},GC,{kwh_at(t)}\n{wall(t)},GG,1"))
    assert "load.channel" in fails(1, "estimate", "in.csv", "out.csv", *options())
    assert results(load__channel="GC")[0][0] == approx(YEAR_KWH)
    Path("meter.csv").write_text(lines("time,Meter,kWh", lambda t: f"{wall(t)},1,{kwh_at(t)}\n{wall(t)},2,1"))
    assert results(load__channel=1)[0][0] == approx(YEAR_KWH)
    Path("meter.csv").write_text(lines("time,Total (kWh),EV load (kWh)", lambda t: f"{wall(t)},{kwh_at(t)},0.2"))
    assert "load.column" in fails(1, "estimate", "in.csv", "out.csv", *options())
    Path("meter.csv").write_text(lines("time,value", lambda t: f"{wall(t)},{1000 * kwh_at(t)}"))
    assert "implausible" in run("estimate", "in.csv", "out.csv", *options()).stderr
