"""Every value that a setting accepts gives a result or a clear refusal."""

import json
import math
import subprocess
from pathlib import Path

from support import PROGRAM, ROOT, SAMPLE, read_csv, roof_at, sets, write_shapes


def ends():
    """Each setting that has a range, with the ends of it, from the manual's table."""
    for line in (ROOT / "docs/settings.md").read_text().splitlines():
        cells = [cell.strip(" `") for cell in line.split("|")]
        if line.startswith("| `") and " to " in cells[3] and not cells[3].startswith("a list"):
            yield cells[1], cells[3].split(",")[0].split(" to ")


def test_both_ends_of_every_range():
    roofs = write_shapes([roof_at(80.1, 8.1)], "EPSG:4326")
    base = {"load": {"shape": "residential-day", "yearly_kwh": 5000}, "battery.kwh": 2, "finance.loan_share": 0.5}
    Path("base.json").write_text(json.dumps(base))
    ranges = [(key, values) for key, values in ends() if not key.startswith(("service.", "hotspots."))]
    assert len(ranges) > 70
    for key, values in ranges:
        command = "size" if key.startswith(("size.", "tariff.", "load.")) else "estimate"
        for value in values:
            job = [command, roofs, "out.csv", "--atlas", SAMPLE, "--overwrite", "--settings", "base.json"]
            result = subprocess.run([PROGRAM, *job, *sets(**{key: value})], capture_output=True, text=True, timeout=300)
            assert result.returncode in (0, 2), (key, value, result.stderr)
            if result.returncode == 2:
                assert key.split(".")[0] in result.stderr
                continue
            [row] = read_csv("out.csv")
            assert row["energy_kwh"] is not None and 0 <= row["energy_kwh"] < math.inf, (key, value)
