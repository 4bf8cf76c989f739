"""How a pipeline is divided into parts, and the record by which each part is known again."""

import glob
import hashlib
import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native
from ._calls import call, encoded

_ROW_STEPS = {"join", "zonal", "estimate", "size"}
_SIDE_TABLES = {"hourly", "cash_flow", "candidates", "modules", "faces", "irradiation"}
_USUAL_SHARDS = 16


@dataclass(frozen=True)
class Piece:
    """Rows that can be read without reading the others."""

    input: dict[str, Any]
    shard: str = "0/1"


@dataclass(frozen=True)
class Part:
    record: dict[str, Any]
    """All that its rows depend on."""
    path: Path
    piece: Piece | None
    """None for a place."""


@dataclass(frozen=True)
class Plan:
    request: dict[str, Any]
    """What every job of the run is told."""
    scratch: Path
    pieces: list[Piece]
    parts: list[Part]
    reads_neighbours: bool
    summable_steps: list[int]
    needs_rows: bool
    """Some later step needs every row in one place."""

    @property
    def pieces_are_files(self) -> bool:
        """Each piece then numbers its rows from 0."""
        return bool(self.request["part"]["findings"]["has_many_files"])


def _stamps(source: str) -> list[tuple[str, int, int]]:
    """The size and time of a file and its sidecars, of all in a folder, or of the zip that holds it."""
    path = Path(source.removeprefix("/vsizip/").replace("{", "").replace("}", "") if "/vsizip/" in source else source)
    path = next(place for place in (path, *path.parents) if place.exists())
    if path.is_dir():
        files = list(path.rglob("*")) if str(path) == os.path.normpath(source) else []
    else:
        files = [path, Path(f"{path}-wal"), *(path.with_suffix(end) for end in (".dbf", ".prj", ".cpg", ".csvt"))]
    return [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in sorted(files) if file.is_file()]


def _files_of(source: dict[str, Any], folder: Path) -> list[str]:
    files = []
    for pattern in [source["path"]] if isinstance(source["path"], str) else source["path"]:
        matches = [] if (folder / pattern).exists() else sorted(glob.glob(pattern, root_dir=folder))
        files += [os.path.normpath(folder / match) for match in matches or [pattern]]
    return files


def plan_parts(request: dict[str, Any], store: Path, scratch: Path, shards: int | None) -> Plan:
    """Checks the pipeline, for which only its first rows are read."""
    steps = request["pipeline"].get("steps", [])
    count = next((i for i, step in enumerate(steps) if not _ROW_STEPS & set(step)), 0)
    shared = {"row_steps": count, "plan": scratch / "plan"}
    with warnings.catch_warnings(action="ignore"):
        checked = call(request | {"check": True, "part": shared | {"task": "plan"}})
    if any(_SIDE_TABLES & set(options) for step in steps[:count] for options in step.values()):
        raise _native.UsageError(
            "Dask cannot write side tables such as hourly or modules; run the command with --shard instead"
        )

    given = request["pipeline"]["input"]
    source = given if isinstance(given, dict) else {"path": given}
    files = _files_of(source, request["folder"])
    whole = source | {"path": files}
    reads_neighbours = checked["parts_read_neighbours"]
    part_count = shards or _USUAL_SHARDS
    if len(files) > 1:
        pieces = [Piece(source | {"path": [file]}) for file in files]
        by_place = reads_neighbours or shards is not None
    elif checked["reads_shards_apart"]:
        pieces = [Piece(whole, f"{index}/{part_count}") for index in range(part_count)]
        # In a place, roofs share the tiles of a surface or terrain model.
        reads_heights = any({"surface", "terrain"} & set(one) for step in steps[:count] for one in step.values())
        by_place = reads_neighbours or reads_heights
    else:
        pieces = [Piece(whole)]
        by_place = True

    stamps = {path: _stamps(path) for path in {*checked["sources"], *files}}
    others = sorted(stamps.keys() - set(files))

    def part(piece: Piece | None, which: dict[str, str]) -> Part:
        rows = piece.input if piece else whole
        record = {
            "format_version": 2,
            "roofyield": _native.version,
            "input": rows,
            **which,
            "findings": checked["findings"],
            "steps": steps[:count],
            "settings": checked["settings"],
            "files": [stamp for path in rows["path"] + others for stamp in stamps[path]],
        }
        return Part(record, store / f"{hashlib.sha256(encoded(record).encode()).hexdigest()[:24]}.rows", piece)

    if by_place:
        parts = [part(None, {"place": f"{index}/{part_count}"}) for index in range(part_count)]
    else:
        parts = [part(piece, {"shard": piece.shard}) for piece in pieces]
    request = request | {"part": shared | {"findings": checked["findings"]}}
    needs_rows = len(checked["summable"]) < len(steps) - count
    return Plan(request, scratch, pieces, parts, reads_neighbours, checked["summable"], needs_rows)
