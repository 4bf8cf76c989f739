"""A column's type on its way through the native module, and the note that gives it its own type again."""

import base64
import json
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

NATIVE_TYPES = {
    pa.int32(): {"int8", "int16", "uint8", "uint16"},
    pa.int64(): {"uint32", "duration"},
    pa.float32(): {"halffloat"},
    pa.date32(): {"date64"},
    pa.binary(): {"large_binary", "binary_view", "fixed_size_binary"},
    # Text holds every digit of these numbers.
    pa.string(): {"large_string", "string_view", "uint64", "decimal32", "decimal64", "decimal128", "decimal256"},
}


def native_field(member: pa.Field) -> pa.Field:
    return pa.field(member.name, native_type(member.type), member.nullable)


def native_type(kind: pa.DataType) -> pa.DataType:
    """The nearest type that the native module takes. Values cast to it and back are unchanged."""
    if isinstance(kind, pa.BaseExtensionType):
        return native_type(kind.storage_type)
    if pa.types.is_dictionary(kind):
        return native_type(kind.value_type)
    if pa.types.is_struct(kind):
        return pa.struct([native_field(member) for member in kind])
    if pa.types.is_map(kind):
        return pa.map_(native_field(kind.key_field), native_field(kind.item_field))
    if pa.types.is_nested(kind):
        return pa.list_(native_field(kind.value_field))
    name = str(kind).replace("(", "[").partition("[")[0]
    return next((native for native, names in NATIVE_TYPES.items() if name in names), kind)


def plain_type_name(kind: pa.DataType) -> str:
    """What the native module calls a column that it holds such values in."""
    native = native_type(kind)
    if pa.types.is_boolean(native):
        return "bool"
    if pa.types.is_integer(native):
        return "int64"
    if pa.types.is_floating(native):
        return "double"
    return "large_binary" if pa.types.is_binary(native) else "large_string"


def cast(values: pa.Array, kind: pa.DataType) -> pa.Array:
    return values if values.type == kind else values.cast(kind)


@dataclass
class Note:
    """What is known of an input column. It travels with the column, whatever that is renamed to."""

    column: pa.Field
    categories: pa.Array | None = None
    """Those of a dictionary, in their order."""
    geo: dict[str, Any] = field(default_factory=dict)
    """GeoParquet's entry for a geometry column."""
    covers: dict[str, str] = field(default_factory=dict)
    """For the column of each row's box, the member that holds each side."""
    file_metadata: dict[bytes, bytes] = field(default_factory=dict)
    """The primary geometry carries that of its file."""

    def encoded(self) -> str:
        schema = pa.schema([self.column], self.file_metadata)
        parts = {"schema": schema.serialize()}
        if self.categories is not None:
            parts["categories"] = pa.RecordBatch.from_arrays([self.categories], ["categories"]).serialize()
        texts = {key: base64.b64encode(value).decode() for key, value in parts.items()}
        return json.dumps(texts | {"geo": self.geo, "covers": self.covers})

    @staticmethod
    def decoded(text: str) -> "Note":
        parts = json.loads(text)
        schema = pa.ipc.read_schema(pa.py_buffer(base64.b64decode(parts["schema"])))
        note = Note(schema.field(0), None, parts["geo"], parts["covers"], schema.metadata or {})
        if "categories" in parts:
            values = pa.schema([("categories", note.column.type.value_type)])
            note.categories = pa.ipc.read_record_batch(pa.py_buffer(base64.b64decode(parts["categories"])), values)[0]
        return note
