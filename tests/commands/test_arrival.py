"""A row's result does not depend on how the row arrived: by file, join, filter, shard, pattern or pipe."""

import csv
import random
from pathlib import Path

import pytest
from pytest import approx
from support import SAMPLE, box, column, read_csv, run, sets, table

RESULTS = ("result_status", "capacity_kwp", "energy_kwh", "shade_loss", "overlap_share", "npv")


def write_rows(path, rows, names=None, separator=","):
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, names or list(rows[0]), extrasaction="ignore", delimiter=separator)
        writer.writeheader()
        writer.writerows(rows)
    return path


def street(rng, count):
    rows = []
    for i in range(count):
        x, y = 80.1 + 1.6e-4 * (i % 12), 8.1 + 1.6e-4 * (i // 12)
        rows.append(
            {
                "id": i,
                "WKT": box(x, x + rng.uniform(0.8e-4, 1.8e-4), y, y + rng.uniform(0.8e-4, 1.5e-4)),
                "keep": "yes",
                "height": rng.choice(["", "3", "9.5", "30"]),
                "roof:shape": rng.choice(["", "gabled", "flat", "dome"]),
                "location": rng.choice(["", "", "", "underground"]),
                "price": rng.choice(["", "0.25", "0.125", "dear"]),
            }
        )
    return rows


def results(rows):
    return {row["id"]: [row[name] for name in RESULTS] for row in rows}


@pytest.mark.parametrize("seed", range(3))
def test_every_way_in_gives_the_same_results(seed):
    rng = random.Random(seed)
    rows = street(rng, 150)
    job = ["--atlas", SAMPLE, "--input-crs", "EPSG:4326"]
    job += sets(roof__shade="neighbours", roof__overlaps="yes", tariff__price_per_kwh="@price")
    job += [[], sets(roof__height_m="@height"), sets(roof__racks="east-west")][seed]
    expected = results(table("estimate", write_rows("all.csv", rows), *job))
    assert max(values[3] or 0 for values in expected.values()) > 0.1

    write_rows("shapes.csv", rows, ["id", "WKT"])
    write_rows("facts.csv", rng.sample(rows, len(rows)), [name for name in rows[0] if name != "WKT"])
    assert results(table("estimate", "shapes.csv", *job, "--join", "facts.csv", "--on", "id")) == expected

    others = [row | {"id": 1000 + row["id"], "keep": "no", "height": "60"} for row in rows[::3]]
    write_rows("more.csv", sorted(rows + others, key=lambda row: row["id"] % 1000))
    assert results(table("estimate", "more.csv", *job, "--where", "keep = 'yes'")) == expected

    assert results(row for i in range(3) for row in table("estimate", "all.csv", *job, "--shard", f"{i}/3")) == expected

    write_rows("part1.csv", rows[:40])
    write_rows("part2.csv", rows[40:])
    assert results(table("estimate", "part?.csv", *job)) == expected

    lines = run("zonal", "all.csv", "-", "--atlas", SAMPLE, "--only", "GHI", "--lco", "COORDINATE_PRECISION=17").stdout
    run("estimate", "-", "piped.csv", *job, input=lines)
    piped = results(read_csv("piped.csv"))
    assert piped.keys() == expected.keys() and all(piped[key] == approx(expected[key]) for key in piped)


def test_a_table_s_decimal_marks_follow_its_cells():
    job = sets(energy__yield_kwh_kwp=1000, roof__area_m2="@area")
    commas = [{"id": i, "area": "2,5" if i == 0 else "1,250" if i % 2 else "1.250"} for i in range(200)]
    write_rows("a.csv", commas, separator=";")
    write_rows("b.csv", [{"id": 200, "area": "2.5"}, {"id": 201, "area": "1.250"}, {"id": 202, "area": "1,250"}])
    write_rows("ids.csv", [{"id": i, "name": "x"} for i in range(200)])
    expected = {i: 2.5 if i == 0 else 1.25 if i % 2 else None for i in range(200)}

    def areas(source, *options):
        return {row["id"]: row["area_m2"] for row in table("estimate", source, *job, *options)}

    assert areas("a.csv") == expected
    assert areas("a.csv", "--where", "id <> 4") | {4: None} == expected
    assert areas("a.csv", "--shard", "0/2") | areas("a.csv", "--shard", "1/2") == expected
    assert areas("ids.csv", "--join", "a.csv", "--on", "id") == expected
    assert areas("?.csv") == expected | {200: 2.5, 201: 1.25, 202: None}


def test_heights_from_a_raster_shade_as_a_column_does():
    shapes = [box(80.1, 80.1002, 8.1 + i * 1.2e-4, 8.1001 + i * 1.2e-4) for i in range(2)]
    write_rows("roofs.csv", [{"WKT": shape, "h": h} for shape, h in zip(shapes, (30, 9), strict=True)])
    Path("h.asc").write_text("ncols 1\nnrows 2\nxllcorner 80.0999\nyllcorner 8.09911\ncellsize 0.001\n9\n30\n")
    Path("job.json").write_text(
        f"""{{"input": "roofs.csv", "settings": {{"roof.shade": "neighbours", "roof.height_m": "@top_max"}},
        "steps": [{{"zonal": {{"raster": {{"top": "h.asc"}}, "stat": "max"}}}},
                  {{"estimate": {{"atlas": "{SAMPLE}"}}}}, {{"write": "out.csv"}}]}}"""
    )
    run("run", "job.json")
    direct = table("estimate", "roofs.csv", "--atlas", SAMPLE, *sets(roof__shade="neighbours", roof__height_m="@h"))
    assert list(column(read_csv("out.csv"), "shade_loss")) == list(column(direct, "shade_loss"))
    assert direct[1]["shade_loss"] > 0.1
