"""Run a pipeline file on a Dask cluster, whose machines all see the same files at the same paths."""

import argparse
import glob
import hashlib
import json
import os
import sys
import warnings
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native
from ._calls import DataWarning, Summary, call, encoded, read_pipeline, summary_of

__all__ = ["Outcome", "run"]

_ROW_STEPS = {"join", "zonal", "estimate", "size"}
_SIDE_TABLES = {"hourly", "cash_flow", "candidates", "modules", "faces", "irradiation"}


@dataclass(frozen=True)
class Outcome:
    summary: Summary
    parts_made: int
    parts_reused: int


def _stamps(source: str) -> list[tuple[str, int, int]]:
    """The size and time of a file and its sidecars, of all in a folder, or of the zip that holds it."""
    path = Path(source.removeprefix("/vsizip/").replace("{", "").replace("}", "") if "/vsizip/" in source else source)
    path = next(place for place in (path, *path.parents) if place.exists())
    if path.is_dir():
        files = list(path.rglob("*")) if str(path) == source else []
    else:
        files = [path, Path(f"{path}-wal"), *(path.with_suffix(end) for end in (".dbf", ".prj", ".cpg", ".csvt"))]
    return [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in sorted(files) if file.is_file()]


def _plan_parts(
    pipeline: dict[str, Any], row_steps: list[Any], folder: Path, shards: int | None
) -> list[dict[str, Any]]:
    """For each part, a record of all that its rows depend on."""
    with warnings.catch_warnings(action="ignore"):
        checked = call({"pipeline": pipeline, "name": "the pipeline", "folder": folder, "check": True})
    source = pipeline["input"] if isinstance(pipeline["input"], dict) else {"path": pipeline["input"]}
    files = []
    for pattern in [source["path"]] if isinstance(source["path"], str) else source["path"]:
        matches = sorted(glob.glob(pattern, root_dir=folder)) or [pattern]
        files += [os.path.normpath(folder / match) for match in matches]
    settings = checked["settings"]
    if len(files) > 1 and shards is None and not checked["reads_neighbours"]:
        pieces = [([file], "0/1") for file in files]
    else:
        pieces = [(files, f"{index}/{shards or 16}") for index in range(shards or 16)]
    stamps = {path: _stamps(path) for path in {*checked["sources"], *files}}
    others = sorted(stamps.keys() - set(files))
    return [
        {
            "format_version": 1,
            "roofyield": _native.version,
            "format": "fgb" if checked["has_geometry"] else "gpkg",
            "input": source | {"path": paths},
            "shard": shard,
            "steps": row_steps,
            "settings": settings,
            "files": [stamp for path in paths + others for stamp in stamps[path]],
        }
        for paths, shard in pieces
    ]


def _make_part(request: dict[str, Any], record: dict[str, Any], path: Path) -> list[str]:
    """Returns its warnings. The rows appear last and all at once, so a part that exists is finished."""
    path.with_suffix(".json").write_text(json.dumps(record, indent=1))
    pipeline = request["pipeline"] | {"input": record["input"], "steps": [*record["steps"], {"write": path}]}
    own = {"pipeline": pipeline, "shard": record["shard"], "part": True, "threads": 1, "overwrite": True}
    messages: list[str] = json.loads(_native.run(encoded(request | own), None, None))["warnings"]
    return messages


def run(
    pipeline: str | os.PathLike[str],
    parts: str | os.PathLike[str],
    *,
    client: Any = None,
    shards: int | None = None,
    retries: int = 2,
    overwrite: bool = False,
) -> Outcome:
    """Run the leading row-by-row steps in parts, which are kept in the folder `parts`, and then the other steps here.

    `client` is a `distributed.Client` or a scheduler's address; without one, a local cluster runs for this call.
    A part is one input file of many, or else one of `shards` (16 by default).
    """
    from distributed import Client

    if shards is not None and shards < 1:
        raise _native.UsageError("shards must be 1 or more")
    whole = read_pipeline(pipeline)
    folder, store = Path(pipeline).absolute().parent, Path(parts).absolute()
    steps = whole.get("steps", [])
    count = next((i for i, step in enumerate(steps) if not _ROW_STEPS & set(step)), 0)
    records = _plan_parts(whole, steps[:count], folder, shards)
    if any(_SIDE_TABLES & set(options) for step in steps[:count] for options in step.values()):
        raise _native.UsageError("side tables, such as hourly or modules, cannot be written in parts; use --shard")
    store.mkdir(parents=True, exist_ok=True)
    paths = [store / f"{hashlib.sha256(encoded(item).encode()).hexdigest()[:24]}.{item['format']}" for item in records]
    missing = {path: record for path, record in zip(paths, records, strict=True) if not path.exists()}

    request = {"pipeline": whole, "name": os.fspath(pipeline), "folder": folder}
    with ExitStack() as stack:
        if missing and not isinstance(client, Client):
            local = {} if client else {"threads_per_worker": 1, "dashboard_address": None}
            client = stack.enter_context(Client(client, set_as_default=False, **local))
        futures = [
            client.submit(_make_part, request, record, path, retries=retries, pure=False)
            for path, record in missing.items()
        ]
        for path, future in zip(missing, futures, strict=True):
            for message in future.result():
                warnings.warn(f"part {paths.index(path)}: {message}", DataWarning, stacklevel=2)
    merge = whole | {"input": paths, "steps": steps[count:]}
    summary = summary_of(call(request | {"pipeline": merge, "overwrite": overwrite}))
    if summary.rows and summary.rows == summary.rows_by_status["no_data"]:
        warnings.warn("no row has data; check that the rasters cover the input", DataWarning, stacklevel=2)
    return Outcome(summary, len(missing), len(paths) - len(missing))


def main() -> int:
    parser = argparse.ArgumentParser(prog="roofyield-dask", description=__doc__)
    parser.add_argument("pipeline", help="a pipeline file")
    parser.add_argument("parts", help="the folder in which finished parts are kept for a rerun")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a cluster on this machine")
    parser.add_argument("--shards", type=int, metavar="N", help="default: a part for each file of many, else 16")
    parser.add_argument("--retries", type=int, default=2, metavar="N", help="for a part that fails")
    parser.add_argument("--overwrite", action="store_true", help="replace outputs that exist")
    options = vars(parser.parse_args())
    try:
        outcome = run(client=options.pop("scheduler"), **options)
    except ImportError:
        parser.error("this needs Dask: pip install distributed")
    except (_native.UsageError, _native.DataError, OSError) as error:
        print(f"roofyield-dask: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, _native.UsageError) else 1
    done = f"{outcome.parts_made} parts made and {outcome.parts_reused} reused"
    print(f"{outcome.summary.rows:,} rows; {done}. Wrote {', '.join(outcome.summary.outputs)}", file=sys.stderr)
    return 0
