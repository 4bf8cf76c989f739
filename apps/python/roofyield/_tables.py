"""Arrow tables and data frames, on their way to and from the native module."""

import json
import os
from pathlib import Path
from typing import Any

import pyarrow as pa

from . import _native
from ._geometry import Geometry, with_geometry_marks
from ._parquet.columns import native_type

# The key of a run's record, in a table's metadata and in a frame's attrs.
RECORD = "roofyield"
PLAIN = {"bool", "float", "double", "string", "large_string", "binary", "large_binary"}
PLAIN |= {"int8", "int16", "int32", "int64", "uint8", "uint16", "uint32"}


def is_parquet(path: object) -> bool:
    return isinstance(path, str | os.PathLike) and Path(path).suffix.lower() in (".parquet", ".geoparquet")


def is_path(rows: object) -> bool:
    return isinstance(rows, str | os.PathLike | list | tuple)


def holds_parquet(rows: Any) -> bool:
    """True for Parquet files, folders of them and patterns that match them."""
    paths = rows if isinstance(rows, list | tuple) else [rows]
    return bool(paths) and all(_native.holds_parquet(os.fsencode(path)) for path in paths)


def is_frame(rows: object) -> bool:
    return hasattr(rows, "iloc")


def to_arrow(rows: Any) -> pa.Table:
    try:
        if is_parquet(rows):
            import pyarrow.parquet as pq

            return pq.read_table(rows)
        if is_frame(rows) and RECORD in rows.attrs:
            # Arrow would keep the attrs, and an earlier run's record would come back with the next frame.
            rows = rows.copy(deep=False)
            rows.attrs = {key: value for key, value in rows.attrs.items() if key != RECORD}
        if hasattr(rows, "set_crs"):
            return pa.table(rows.to_arrow(index=False))
        return pa.Table.from_pandas(rows, preserve_index=False) if is_frame(rows) else pa.table(rows)
    except (OSError, pa.ArrowException) as error:
        raise _native.DataError(f"cannot read the input as a table: {error}") from error


def active_geometry(rows: Any) -> str | None:
    """The name of a GeoDataFrame's active geometry column, which its Arrow table does not record."""
    name = rows.active_geometry_name if hasattr(rows, "set_crs") else None
    return None if name is None else str(name)


def has_native_members(kind: pa.DataType) -> bool:
    """True if the native module can make JSON of the values, once they have their `native_type`."""
    if pa.types.is_dictionary(kind):
        return has_native_members(kind.value_type)
    if isinstance(kind, pa.BaseExtensionType):
        return has_native_members(kind.storage_type)
    name = str(kind).partition("<")[0]
    if name in ("struct", "map", "list", "large_list", "fixed_size_list"):
        return all(has_native_members(kind.field(index).type) for index in range(kind.num_fields))
    return kind.num_fields == 0 and not pa.types.is_interval(kind)


def lendable(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """A column in a type that the native module reads. Values that have no such type become JSON text."""
    if isinstance(column.type, pa.ExtensionType) and "binary" in str(column.type.storage_type):
        return column.cast(pa.large_binary())
    if str(column.type) in PLAIN:
        return column
    is_nested = pa.types.is_nested(column.type) and has_native_members(column.type)
    try:
        return column.cast(native_type(column.type) if is_nested else pa.large_string())
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid, pa.ArrowTypeError):
        texts = [None if value is None else json.dumps(value, default=str) for value in column.to_pylist()]
        return pa.chunked_array([pa.array(texts, pa.large_string())])


def record_of(rows: Any, table: pa.Table) -> str:
    """That of the run that made the rows, or nothing."""
    if is_frame(rows):
        record = rows.attrs.get(RECORD)
        return record if isinstance(record, str) else ""
    return bytes((table.schema.metadata or {}).get(RECORD.encode(), b"")).decode(errors="replace")


def lend(table: pa.Table, geometry: Geometry | None, record: str) -> _native.ArrowInput:
    """The table for the native module, with its geometry last. Any other geometry column is a binary attribute."""
    names = [name for name in table.column_names if geometry is None or name != geometry.name]
    columns = [lendable(table[name]) for name in names]
    if geometry:
        wkb = table[geometry.name]
        names.append(geometry.name)
        columns.append(wkb if str(wkb.type) in PLAIN else wkb.cast(pa.large_binary()))
    flat = pa.table(columns, names=names)
    lent = _native.ArrowInput()
    lent.has_geometry = geometry is not None
    lent.record = record
    flat.schema._export_to_c(lent.schema_address())
    for batch in flat.to_batches():
        batch._export_to_c(lent.add_batch())
    return lent


def take(output: _native.ArrowOutput) -> pa.Table:
    """The rows of a run, without a copy. They can be taken only once."""
    columns = {}
    for name, type_name, chunks in output.columns():
        kind = pa.type_for_alias(type_name)
        columns[name] = pa.chunked_array([pa.Array._import_from_c(address, kind) for address in chunks], kind)
    table = pa.table(columns, metadata={RECORD: output.record})
    if output.has_geometry:
        return with_geometry_marks(table, table.column_names[-1], json.loads(output.crs_json))
    return table


def names_beside(names: list[str], results: list[str]) -> list[str]:
    """The input's names, with NAME_input for those that a result takes."""
    renamed: list[str] = []
    for name in names:
        new = name
        while new in results or (new != name and new in names + renamed):
            new += "_input"

        renamed.append(new)
    return renamed


def with_record(frame: Any, results: pa.Table) -> Any:
    frame.attrs = frame.attrs | {RECORD: results.schema.metadata[RECORD.encode()].decode()}
    return frame


def beside(rows: Any, table: pa.Table, geometry: Geometry | None, output: _native.ArrowOutput) -> Any:
    """The input, untouched, with the results after it."""
    results = take(output)
    if is_frame(rows):
        frame = rows.set_axis(names_beside(list(rows.columns), results.column_names), axis="columns")
        return with_record(frame.assign(**{name: results[name].to_numpy() for name in results.column_names}), results)
    names = names_beside(table.column_names, results.column_names)
    fields = [field.with_name(name) for field, name in zip(table.schema, names, strict=True)] + list(results.schema)
    schema = pa.schema(fields, (table.schema.metadata or {}) | results.schema.metadata)
    joined = pa.Table.from_arrays(table.columns + results.columns, schema=schema)
    if geometry is None:
        return joined
    primary = names[table.column_names.index(geometry.name)]
    return with_geometry_marks(joined, primary, json.loads(output.crs_json), keeps_crs=geometry.crs is not None)


def to_frame(table: pa.Table) -> Any:
    if b"geo" not in table.schema.metadata:
        return with_record(table.to_pandas(), table)
    import geopandas

    return with_record(geopandas.GeoDataFrame.from_arrow(table), table)


def write_parquet(table: pa.Table, path: Path) -> None:
    import pyarrow.parquet as pq

    aside = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        pq.write_table(table, aside)
        aside.replace(path)
    except OSError as error:
        raise _native.DataError(f"cannot write {path}: {error}") from error
    finally:
        aside.unlink(missing_ok=True)
