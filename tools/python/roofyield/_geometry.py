"""Which column of an Arrow table holds its geometry, by the metadata of GeoArrow and GeoParquet."""

import json
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from . import _native
from ._calls import warn


@dataclass(frozen=True)
class Geometry:
    """A column of WKB."""

    name: str
    crs: str | None


def geoarrow_columns(table: pa.Table) -> dict[str, Any]:
    """The CRS, or None, of each column that GeoArrow marks as WKB."""
    columns = {}
    for field in table.schema:
        marks = field.metadata or {}
        if isinstance(field.type, pa.ExtensionType):
            marks = {b"ARROW:extension:name": field.type.extension_name.encode()}
            marks[b"ARROW:extension:metadata"] = field.type.__arrow_ext_serialize__()
        if marks.get(b"ARROW:extension:name") == b"geoarrow.wkb":
            columns[field.name] = json.loads(marks.get(b"ARROW:extension:metadata") or "{}").get("crs")
    return columns


def geoparquet_metadata(table: pa.Table) -> dict[str, Any]:
    return json.loads((table.schema.metadata or {}).get(b"geo", "null")) or {}


def choose_column(table: pa.Table, active: str | None, candidates: list[str]) -> str:
    for name in (active, geoparquet_metadata(table).get("primary_column")):
        if name in table.column_names:
            return str(name)
    chosen = "geometry" if "geometry" in candidates or not candidates else candidates[0]
    if len(candidates) > 1:
        warn(
            f"the table has the geometry columns {', '.join(candidates)} and names none as primary, so {chosen} is "
            "used; to choose, pass a GeoDataFrame or drop the others"
        )
    return chosen


def find_geometry(table: pa.Table, active: str | None) -> Geometry | None:
    """A frame's `active` column, else GeoParquet's primary one, else one marked as WKB, else one named geometry."""
    marked = geoarrow_columns(table)
    described = geoparquet_metadata(table).get("columns", {})
    name = choose_column(table, active, [name for name in table.column_names if name in marked or name in described])
    if name not in marked:
        if name not in table.column_names or str(table[name].type) in ("string", "large_string"):
            return None
        if "binary" not in str(table[name].type):
            raise _native.DataError(f"the column {name} must hold WKB, and not {table[name].type}")
    crs = marked.get(name)
    if crs is None and name in described:
        crs = described[name].get("crs", "OGC:CRS84")
    return Geometry(name, json.dumps(crs) if isinstance(crs, dict) else crs)


def with_geometry_marks(table: pa.Table, primary: str, crs: object) -> pa.Table:
    """Marks `primary` for GeoArrow, and lists every geometry column for GeoParquet."""
    index = table.column_names.index(primary)
    marks = {"ARROW:extension:name": "geoarrow.wkb", "ARROW:extension:metadata": json.dumps({"crs": crs})}
    table = table.set_column(index, table.field(index).with_metadata(marks), table[primary])

    columns = {
        name: {"encoding": "WKB", "geometry_types": [], "crs": its_crs}
        for name, its_crs in (geoarrow_columns(table) | {primary: crs}).items()
    }
    given = geoparquet_metadata(table)
    columns |= {name: column for name, column in given.get("columns", {}).items() if name in table.column_names}
    geo = {"version": "1.0.0"} | given | {"primary_column": primary, "columns": columns}
    return table.replace_schema_metadata((table.schema.metadata or {}) | {b"geo": json.dumps(geo)})
