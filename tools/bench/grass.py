"""Runs GRASS's r.sun on a surface model. It needs the command `grass` (Debian's grass-core), and no Python package."""

import shutil
import subprocess
from pathlib import Path

from .measure import CommandError


def has_grass() -> bool:
    return shutil.which("grass") is not None


def run(command: list[str]) -> None:
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        raise CommandError(f"GRASS failed: {result.stderr.strip()}")


class Grass:
    """A new GRASS location that holds a surface, with the slope and aspect of each cell."""

    def __init__(self, location: Path, surface: Path) -> None:
        self.mapset = location / "PERMANENT"
        run(["grass", "-e", "-c", str(surface), str(location)])
        run(self.command("r.in.gdal", f"input={surface}", "output=surface"))
        run(self.command("r.slope.aspect", "elevation=surface", "slope=slope", "aspect=aspect"))

    def command(self, module: str, *arguments: str) -> list[str]:
        return ["grass", str(self.mapset), "--exec", module, "--overwrite", "--quiet", *arguments]

    def sun_command(self, day: int, *arguments: str) -> list[str]:
        """The irradiation of one clear day of the year. `arguments` name the outputs."""
        return self.command("r.sun", "elevation=surface", "slope=slope", "aspect=aspect", f"day={day}", *arguments)

    def export(self, layer: str, path: Path) -> Path:
        run(self.command("r.out.gdal", "-c", f"input={layer}", f"output={path}"))
        return path
