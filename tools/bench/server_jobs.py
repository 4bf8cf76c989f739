"""The HTTP API under load."""

import json
import os
import re
import subprocess
import urllib.error
import urllib.request
from dataclasses import dataclass, field
from pathlib import Path

from osgeo import ogr

from .measure import Bench, CommandError
from .timing import Cost, median_and_range, show
from .workload import Workload

WARM_UP_SECONDS = 2
LOAD_SECONDS = 10
# Requests go round a thousand different roofs, so that no answer comes from a memo of the last one.
SCRIPT = """
local requests, count = {}, 0
function init(arguments)
  for body in io.lines(arguments[1]) do requests[#requests + 1] = wrk.format("POST", nil, nil, body) end
end
function request()
  count = count + 1
  return requests[count % #requests + 1]
end
"""


def bodies(workload: Workload) -> dict[str, list[object]]:
    source = ogr.Open(str(workload.roofs))
    layer = source.GetLayer()
    layer.SetAttributeFilter(f"rowid % {max(1, workload.count // 1000)} = 0")
    shapes = [feature.geometry().Clone() for feature in layer]
    economics = {"capex": 6000, "price_buy": 0.2}
    return {
        "gis/sample-ghi": [{"polygonGeoJson": json.loads(shape.ExportToJson())} for shape in shapes],
        "simulate": [
            {
                "location": {"lon": shape.Centroid().GetX(), "lat": shape.Centroid().GetY()},
                "pv": {"peakpower_kw": 5, "angle_deg": i % 40, "aspect_deg": i % 360 - 180},
                "economics": economics,
            }
            for i, shape in enumerate(shapes)
        ],
    }


def has_data(url: str, body: object) -> bool:
    """Some roofs of a workload lie where the atlas is empty, and are rightly refused."""
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, json.dumps(body).encode()).close()
    except urllib.error.HTTPError as error:
        if b"the atlas covers" not in error.read():
            raise
        return False
    return True


def cpu_seconds(process: int) -> float:
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    user_ticks, system_ticks = int(fields[11]), int(fields[12])
    return (user_ticks + system_ticks) / os.sysconf("SC_CLK_TCK")


def memory_mb(process: int, measure: str) -> float:
    return int(Path(f"/proc/{process}/status").read_text().split(f"{measure}:")[1].split()[0]) / 1024


@dataclass
class Load:
    """wrk on one route. The cost of a run is the server's."""

    wrk: str
    script: Path
    url: str
    bodies: Path
    server: int
    rates: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def requests_a_second(self, seconds: int) -> float:
        command = [self.wrk, "-t1", "-c8", f"-d{seconds}s", "-s", str(self.script), self.url, str(self.bodies)]
        result = subprocess.run(command, capture_output=True, text=True)
        if result.returncode != 0:
            raise CommandError(f"wrk failed: {result.stderr.strip()}")
        self.errors += re.findall(r"(?:Non-2xx|Socket errors).*", result.stdout)
        return float(result.stdout.split("Requests/sec:")[1].split()[0])

    def __call__(self) -> Cost:
        before = cpu_seconds(self.server)
        self.rates.append(self.requests_a_second(LOAD_SECONDS))
        return Cost(LOAD_SECONDS, cpu_seconds(self.server) - before, memory_mb(self.server, "VmHWM"))


def serve(bench: Bench, workload: Workload) -> None:
    """the API on loopback for 10 s a route and round, with wrk on the same cores"""
    if not (wrk := bench.find_command("wrk")):
        bench.skip("wrk is not installed")
        return
    script = bench.folder / "post.lua"
    script.write_text(SCRIPT)
    command = [str(bench.program), "serve", "--atlas", str(workload.atlas), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            base = server.stderr.readline().split()[1]
            loads = {}
            for number, (route, requests) in enumerate(bodies(workload).items()):
                url, path = f"{base}api/{route}", bench.folder / f"bodies{number}"
                path.write_text("\n".join(json.dumps(body) for body in requests if has_data(url, body)))
                loads[route] = Load(wrk, script, url, path, server.pid)
                loads[route].requests_a_second(WARM_UP_SECONDS)
            warm_mb = memory_mb(server.pid, "VmRSS")
            timings = bench.race(loads)
            for route, load in loads.items():
                show(route, timings[route])
                print(f"    {median_and_range(load.rates, ',.0f', 'requests a second')}")
                bench.check(not load.errors, f"{route}: {'; '.join(load.errors) or 'every request was answered'}")
            print(f"  the server held {warm_mb:.0f} MB when warm, and {memory_mb(server.pid, 'VmRSS'):.0f} at the end")
        finally:
            server.terminate()


JOBS = {"serve": serve}
