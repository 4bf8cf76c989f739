"""Which column of an Arrow table holds its geometry, by the metadata of GeoArrow and GeoParquet."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from . import _native


@dataclass(frozen=True)
class Geometry:
    """A column of WKB."""

    name: str
    crs: str | None


def geoarrow_columns(schema: pa.Schema) -> dict[str, Any]:
    """The CRS, or None, of each column that GeoArrow marks as WKB."""
    columns = {}
    for field in schema:
        marks = field.metadata or {}
        if isinstance(field.type, pa.ExtensionType):
            marks = {b"ARROW:extension:name": field.type.extension_name.encode()}
            marks[b"ARROW:extension:metadata"] = field.type.__arrow_ext_serialize__()
        if marks.get(b"ARROW:extension:name") == b"geoarrow.wkb":
            columns[field.name] = json.loads(marks.get(b"ARROW:extension:metadata") or "{}").get("crs")
    return columns


def geoparquet_metadata(schema: pa.Schema) -> dict[str, Any]:
    return json.loads((schema.metadata or {}).get(b"geo", "null")) or {}


def choose_column(schema: pa.Schema, active: str | None, candidates: list[str], warn: Callable[[str], None]) -> str:
    for name in (active, geoparquet_metadata(schema).get("primary_column")):
        if name in schema.names:
            return str(name)
    chosen = "geometry" if "geometry" in candidates or not candidates else candidates[0]
    if len(candidates) > 1:
        warn(
            f"the table has the geometry columns {', '.join(candidates)} and names none as primary, so {chosen} is "
            "used; to choose, pass a GeoDataFrame or drop the others"
        )
    return chosen


def find_geometry(schema: pa.Schema, active: str | None, warn: Callable[[str], None]) -> Geometry | None:
    """A frame's `active` column, else GeoParquet's primary one, else one marked as WKB, else one named geometry."""
    marked = geoarrow_columns(schema)
    described = geoparquet_metadata(schema).get("columns", {})
    name = choose_column(schema, active, [name for name in schema.names if name in marked or name in described], warn)
    if name not in marked:
        if name not in schema.names or str(schema.field(name).type) in ("string", "large_string"):
            return None
        if "binary" not in str(schema.field(name).type):
            raise _native.DataError(
                f"the column {name} must hold WKB, and not {schema.field(name).type}; write it again as WKB"
            )
    crs = marked.get(name)
    if crs is None and name in described:
        crs = described[name].get("crs", "OGC:CRS84")
    return Geometry(name, json.dumps(crs) if isinstance(crs, dict) else crs)


def lasting_entry(entry: dict[str, Any]) -> dict[str, Any]:
    """What holds of a GeoParquet column when rows are added or dropped, which its extent and its types do not."""
    lasting = {key: entry[key] for key in ("encoding", "crs", "edges", "epoch") if key in entry}
    return {"encoding": "WKB", "geometry_types": []} | lasting


def has_every_box(table: pa.Table, geometry: str, entry: dict[str, Any]) -> bool:
    """True if the entry's covering column is still there, and has a box for each geometry."""
    names = {path[0] for path in entry.get("covering", {}).get("bbox", {}).values()}
    return bool(names) and all(
        name in table.column_names and table[name].null_count <= table[geometry].null_count for name in names
    )


def with_geometry_marks(table: pa.Table, primary: str, crs: object, keeps_crs: bool = False) -> pa.Table:
    """Marks `primary` for GeoArrow, and lists every geometry column for GeoParquet.

    With `keeps_crs`, a CRS that GeoParquet's metadata already gives `primary` stays as it is written.
    """
    index = table.column_names.index(primary)
    marks = {"ARROW:extension:name": "geoarrow.wkb", "ARROW:extension:metadata": json.dumps({"crs": crs})}
    table = table.set_column(index, table.field(index).with_metadata(marks), table[primary])

    columns = {
        name: {"encoding": "WKB", "geometry_types": [], "crs": its_crs}
        for name, its_crs in (geoarrow_columns(table.schema) | {primary: crs}).items()
    }
    given = geoparquet_metadata(table.schema)
    for name, entry in given.get("columns", {}).items():
        if name not in table.column_names:
            continue
        columns[name] = lasting_entry(entry)
        if has_every_box(table, name, entry):
            columns[name]["covering"] = entry["covering"]
    if not keeps_crs:
        columns[primary]["crs"] = crs
    geo = {"version": "1.0.0"} | given | {"primary_column": primary, "columns": columns}
    return table.replace_schema_metadata((table.schema.metadata or {}) | {b"geo": json.dumps(geo)})
