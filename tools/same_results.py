"""Check that a change leaves results as they were, on real data.

    python3 tools/same_results.py record  OLD_PROGRAM DATA_FOLDER RECORD_FOLDER [JOB...]
    python3 tools/same_results.py compare NEW_PROGRAM DATA_FOLDER RECORD_FOLDER [JOB...]

DATA_FOLDER is the one that ROOFYIELD_TEST_DATA names. Numbers must agree to 1e-9 of their size, and text exactly.
New columns and members are allowed. A change in the warnings is shown, and does not fail the check.
"""

import argparse
import csv
import difflib
import json
import math
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

TOLERANCE = 1e-9

PLACEHOLDERS = {
    "PERIGUEUX": "{data}/roofs/perigueux_osm.shp --atlas {data}/atlas/France",
    "FEW": "{data}/roofs/perigueux_osm.shp --shard 0/20",
    "PARIS": "{data}/roofs/paris11_bdnb.shp --atlas {data}/atlas/France --set roof.height_m=@hauteur",
    "FRANCE": "--atlas {data}/atlas/France",
    "DUTCH": "--atlas {data}/atlas/Netherlands_GISdata_LTAy_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF",
    "LANKA": "--atlas {data}/atlas/Sri-Lanka_GISdata_LTAy_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF",
    "DISTRICTS": "{data}/zones/geoBoundaries-LKA-ADM2_simplified.geojson",
    "DELFT": "{data}/models/delft_3dbag.city.json",
    "LIDAR": "--surface {data}/surface/delft",
    "SCHIPHOL": "--weather {data}/weather/NLD_NH_Amsterdam-Schipol.AP.062400_TMYx.2011-2025.epw",
    "CAMPINAS": "--weather {data}/weather/BRA_SP_Campinas.837210_INMET.epw",
    "SHOTOVER": "{data}/roofs/shotover_linz.gpkg --surface {data}/surface/shotover",
    "ANDORRA": "{data}/roofs/andorra.osm.pbf --layer multipolygons --where 'building is not null' --shard 0/8 "
    "--terrain {data}/terrain/N42E001.hgt.zip",
    "ARIEGE": "mountains.csv --terrain {data}/terrain/N42E001.hgt.zip --monthly --set roof.area_m2=80",
    "HOME": "--set load.shape=residential-evening --set load.yearly_kwh=4500",
    "METER": "--set load.file={data}/load/steel_plant_korea_15min_2018.csv --set load.column=2",
    "COLOMBO": "--lat 6.93 --lon 79.86 --json",
    "SELLS": "--set tariff.export=feed-in --set tariff.export_price_per_kwh=0.06 --set load.self_consumption=0.4",
}

JOBS = {
    "zonal": ["zonal DISTRICTS a.csv LANKA --stat mean,median,stdev,min,max,sum,count"],
    "footprints": ["estimate PERIGUEUX a.csv --monthly"],
    "gables": ["estimate FEW FRANCE a.csv --set roof.shape=gable --faces b.csv --modules c.csv --cash-flow d.csv"],
    "east-west": ["size FEW FRANCE a.csv --set roof.racks=east-west --set system.dc_ac_ratio=1.6 HOME"],
    "neighbours": ["estimate PARIS a.csv --shard 0/4 --set roof.shade=neighbours --set roof.overlaps=yes"],
    "tags": ["estimate {data}/roofs/geneva.osm.pbf a.csv --layer multipolygons --where 'building is not null' FRANCE"],
    "simple": [
        "estimate {data}/roofs/rosario_osm.shp a.csv --atlas {data}/atlas/Rosario --set energy.method=simple --monthly",
        "estimate FEW b.csv --set energy.ghi_kwh_m2_day=3.6 --set energy.tilt_correction=yes --faces c.csv --monthly",
    ],
    "given": ["estimate FEW a.csv --set energy.yield_kwh_kwp=1250 --set roof.shape=gable --monthly --faces b.csv HOME"],
    "tables": [
        "size {data}/zones/th_adm1.geojson a.csv --preset thailand-residential --monthly --candidates b.csv",
        "size {data}/zones/th_adm1.geojson c.csv --preset vietnam-manufacturing --set system.dc_ac_ratio=1.5 HOME",
    ],
    "trackers": ["estimate FEW FRANCE a.csv --set system.tracking=inclined-axis --set roof.usable_fraction=0.4"],
    "best-plane": ["estimate FEW SCHIPHOL a.csv --shard 0/100 --set system.optimize=both --set energy.calibration=1.3"],
    "batteries": [
        "size FEW FRANCE a.csv HOME --set size.battery_kwh_per_kwp=1,2 --set finance.battery_per_kwh=100",
        "estimate FEW FRANCE b.csv HOME --set battery.kwh=5 --set system.inverters=generic",
    ],
    "hours": ["estimate PERIGUEUX a.csv --shard 3/3000 --hourly b.csv METER --set tariff.export_limit_kw=2"],
    "city-model": ["estimate DELFT DUTCH a.csv --faces b.csv --modules c.csv"],
    "model-on-lidar": ["size DELFT LIDAR SCHIPHOL a.csv --faces b.csv HOME"],
    "calibration": [
        "estimate SHOTOVER CAMPINAS a.csv --shard 0/2 --faces b.csv",
        "estimate SHOTOVER CAMPINAS measured.gpkg --shard 0/2",
        "calibrate measured.gpkg c.json",
        "size {data}/roofs/shotover_linz.gpkg CAMPINAS d.csv --settings c.json --faces e.csv HOME",
        "estimate {data}/roofs/shotover_linz.gpkg --set energy.yield_kwh_kwp=1300 calibrated.gpkg --settings c.json",
        "aggregate calibrated.gpkg f.csv --by calibration_class",
        "site --lat -45 --lon 168.8 --json --settings c.json --set roof.area_m2=150 CAMPINAS",
    ],
    "terrain": [
        "estimate ARIEGE FRANCE a.csv --set system.dc_ac_ratio=1.7",
        "estimate ARIEGE --set energy.ghi_kwh_m2_day=4 b.csv",
        "estimate ANDORRA SCHIPHOL c.csv --set roof.shape=gable --faces d.csv",
    ],
    "totals": [
        "estimate PERIGUEUX roofs.gpkg SELLS --set tariff.export_escalation=0",
        "aggregate roofs.gpkg a.csv --by roof_method",
        "size FEW FRANCE sized.gpkg HOME --set tariff.export=feed-in --set tariff.export_price_per_kwh=0.06",
        "aggregate sized.gpkg b.csv --by size_limit",
    ],
    "site": [
        "site COLOMBO LANKA --set system.capacity_kwp=5 SELLS",
        "site COLOMBO LANKA --size HOME --set size.battery_kwh_per_kwp=1 --set system.inverters=generic",
        "site COLOMBO LANKA --set roof.area_m2=90 --set energy.method=simple METER --hourly",
        "site --json SCHIPHOL HOME --set battery.kwh=4 --set system.capacity_kwp=6",
        "site --json --preset vietnam-manufacturing --set energy.region=HCMC --size",
        "site --json --preset thailand-residential --lat 18.8",
        "site --json --set energy.yield_kwh_kwp=1400",
    ],
}


def mountain_sites() -> str:
    return "lat,lon\n" + "".join(f"{42.7 + 0.027 * (i // 10):.3f},{1.3 + 0.06 * (i % 10):.2f}\n" for i in range(100))


def run(program: Path, data: Path, commands: list[str], folder: Path) -> None:
    folder.mkdir(parents=True)
    (folder / "mountains.csv").write_text(mountain_sites())
    warnings = []
    for number, command in enumerate(commands):
        text = " ".join(PLACEHOLDERS.get(word, word) for word in command.split())
        words = [word.format(data=data) for word in shlex.split(text)]
        if words.count("--shard") > 1:  # The job's own comes last.
            first = words.index("--shard")
            del words[first : first + 2]
        done = subprocess.run([program, *words], cwd=folder, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{command}\n{done.stderr}")
        if done.stdout:
            (folder / f"reply-{number}.json").write_text(done.stdout)
        warnings += [f"{line}\n" for line in done.stderr.splitlines() if line.startswith("warning")]
    (folder / "warnings.txt").write_text("".join(warnings))


def load(path: Path) -> Any:
    with path.open(newline="") as file:
        return json.load(file) if path.suffix == ".json" else list(csv.DictReader(file))


def is_close(old: Any, new: Any) -> bool:
    try:
        return math.isclose(float(old), float(new), rel_tol=TOLERANCE, abs_tol=1e-12)
    except (TypeError, ValueError):
        return False


def differences(old: Any, new: Any, where: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new.get(key, "(absent)"), f"{where} {key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{where} {index}")
    elif old != new and not is_close(old, new):
        yield f"{where}: {old!s:.80} became {new!s:.80}"


def compare(job: str, old: Path, new: Path) -> bool:
    files = sorted([*old.glob("*.csv"), *old.glob("*.json")])
    found = [line for file in files for line in differences(load(file), load(new / file.name), file.name)]
    print(f"{job}: {len(found)} differences")
    for line in found[:5]:
        print(f"  {line}")
    before, after = (sorted((folder / "warnings.txt").read_text().splitlines()) for folder in (old, new))
    for line in difflib.ndiff(before, after):
        if line[0] in "+-":
            print(f"  {line}")
    return not found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["record", "compare"])
    for name in ("program", "data", "record"):
        parser.add_argument(name, type=lambda path: Path(path).resolve())
    parser.add_argument("jobs", nargs="*", help=f"of: {', '.join(JOBS)} (default: all)")
    options = parser.parse_args()
    is_same = True
    for job in options.jobs or JOBS:
        if options.action == "record":
            run(options.program, options.data, JOBS[job], options.record / job)
            continue
        with tempfile.TemporaryDirectory() as folder:
            run(options.program, options.data, JOBS[job], Path(folder) / job)
            is_same &= compare(job, options.record / job, Path(folder) / job)
    return 0 if is_same else 1


if __name__ == "__main__":
    sys.exit(main())
