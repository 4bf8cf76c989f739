"""Each way to install runs the main job, away from the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet as pq
import pytest
import roofyield
from pytest import approx


def shell(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def town_kwh():
    return roofyield.estimate("sample/town.geojson", "town.gpkg", atlas="sample").energy_kwh


def test_the_debian_package(build):
    shell("cpack", "--config", build / "CPackConfig.cmake", "-B", Path("deb").absolute())
    [package] = Path("deb").glob("*.deb")
    assert "libgdal" in shell("dpkg-deb", "--field", package, "Depends")
    shell("dpkg-deb", "--extract", package, "root")
    shell("root/usr/bin/roofyield", "estimate", "sample/town.geojson", "out.gpkg", "--atlas", "sample")
    assert roofyield.aggregate("out.gpkg", "sum.csv", by="method").energy_kwh == approx(town_kwh())
    assert r"\-\-monthly" in Path("root/usr/share/man/man1/roofyield.1").read_text()
    script = "COMP_WORDS=(roofyield zonal --pi) COMP_CWORD=2; _roofyield roofyield --pi zonal; echo $COMPREPLY"
    assert shell("bash", "-c", f". root/usr/share/bash-completion/completions/roofyield; {script}") == "--pixels\n"


def test_a_program_builds_against_the_installed_library(build, checkout):
    prefix = Path("prefix").absolute()
    shell("cmake", "--install", build, "--prefix", prefix)
    shell("cmake", "-S", checkout / "examples/cpp", "-B", "example", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    shell("cmake", "--build", "example")
    assert float(shell("example/town_total", "sample").split()[2]) == approx(town_kwh(), rel=1e-5)
    missing = subprocess.run(["example/town_total", "example"], capture_output=True, text=True)
    assert missing.returncode == 1 and "town.geojson" in missing.stderr


def test_pip_installs_from_git(checkout):
    if not (checkout / ".git").exists():
        pytest.skip("needs a git checkout")
    shell(sys.executable, "-m", "pip", "install", "--no-deps", "--target", "site", f"git+{checkout.as_uri()}")
    job = "import roofyield as r; print(r.estimate('sample/town.geojson', 'o.csv', atlas='sample').rows, r.__file__)"
    rows, path = shell(sys.executable, "-c", job, env=os.environ | {"PYTHONPATH": "site"}).split()
    assert int(rows) == len(Path("o.csv").read_text().splitlines()) - 1 > 100
    assert Path(path).is_relative_to(Path.cwd())
    estimate = ["estimate", "sample/town.geojson", "o.parquet", "--atlas", "sample"]
    shell("site/bin/roofyield", *estimate, env=os.environ | {"PYTHONPATH": "site"})
    assert pq.read_metadata("o.parquet").num_rows == int(rows)
