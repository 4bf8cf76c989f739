"""A GeoParquet 1.1 file, written a row group at a time."""

import base64
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from .._geometry import lasting_entry
from .._native import DataError, UsageError
from .columns import Note, cast, native_type, plain_type_name
from .part import SIDES, Box

MOST_GROUP_BYTES = 64 << 20
COMPRESSIONS = ("NONE", "SNAPPY", "GZIP", "BROTLI", "ZSTD", "LZ4")
BOX_TYPE = pa.struct([(side, pa.float64()) for side in SIDES])


@dataclass
class Options:
    """They have the names of GDAL's, so that a command means the same with either."""

    compression: str = "SNAPPY"
    group_rows: int = 65_536
    adds_boxes: bool = False

    @staticmethod
    def parse(texts: list[str]) -> "Options":
        options = Options()
        for text in texts:
            key, _, value = text.upper().partition("=")
            if key == "COMPRESSION" and value in COMPRESSIONS:
                options.compression = value
            elif key == "ROW_GROUP_SIZE" and value.isdecimal() and int(value) > 0:
                options.group_rows = int(value)
            elif key == "WRITE_COVERING_BBOX" and value in ("YES", "NO"):
                options.adds_boxes = value == "YES"
            else:
                raise UsageError(
                    f"Parquet has no option {text!r}. It takes COMPRESSION={'|'.join(COMPRESSIONS)}, "
                    "ROW_GROUP_SIZE=ROWS and WRITE_COVERING_BBOX=YES|NO"
                )
        return options


@contextmanager
def writing() -> Iterator[None]:
    """The native module adds the file's name."""
    try:
        yield
    except MemoryError:
        raise
    except (OSError, pa.ArrowException) as error:
        raise DataError(str(error)) from error


def output_notes(columns: list[tuple[bytes, str, str, bool]]) -> list[Note]:
    """A column has the type that it had in the input, unless a step has changed the kind of its values."""
    names = [name.decode(errors="replace") for name, *_ in columns]
    notes = []
    for name, (_, plain_type, text, is_geometry) in zip(names, columns, strict=True):
        note = Note.decoded(text) if text else None
        if note is None or plain_type_name(note.column.type) != plain_type:
            note = Note(pa.field(name, pa.type_for_alias(plain_type)))
        if not is_geometry or note.column.name in names:
            note.column = note.column.with_name(name)
        note.column = note.column.with_nullable(True)
        notes.append(note)
    return notes


def restored(values: pa.Array, note: Note) -> pa.Array:
    kind = note.column.type
    if not pa.types.is_dictionary(kind):
        return cast(values, kind)
    import pyarrow.compute as pc

    values = cast(values, kind.value_type)
    known = [] if note.categories is None else [note.categories]
    categories = pa.concat_arrays([*known, values]).unique().drop_null()
    indices = pc.index_in(values, categories).cast(kind.index_type)
    return pa.DictionaryArray.from_arrays(indices, categories, ordered=kind.ordered)


class Sink:
    def __init__(
        self, path: bytes, columns: list[tuple[bytes, str, str, bool]], crs: str, record: bytes, options: list[str]
    ) -> None:
        self._options = Options.parse(options)
        self._crs = json.loads(crs)
        self._record = record
        self._notes = output_notes(columns)
        self._primary = next((note for note, column in zip(self._notes, columns, strict=True) if column[3]), None)
        if self._primary:
            self._mark_geometry(self._primary)
            if self._options.adds_boxes and not any(note.covers for note in self._notes):
                self._add_boxes()
        self._schema = pa.schema([note.column for note in self._notes])
        self._native_schema = pa.schema([(field.name, native_type(field.type)) for field in self._schema])
        self._waiting: list[pa.RecordBatch] = []
        self._waiting_rows = 0
        self._waiting_bytes = 0
        with writing():
            self._file = pa.OSFile(path, "wb")
            self._writer = pq.ParquetWriter(
                self._file, self._schema, compression=self._options.compression, store_schema=False
            )

    def __del__(self) -> None:
        """After a failed run the file is thrown away, so a failure to finish it is no news."""
        if hasattr(self, "_writer") and self._writer.is_open:
            self._writer.is_open = False
            with suppress(OSError, pa.ArrowException):
                self._writer.writer.close()

    def _mark_geometry(self, note: Note) -> None:
        kind = note.column.type
        marks = {"ARROW:extension:name": "geoarrow.wkb", "ARROW:extension:metadata": json.dumps({"crs": self._crs})}
        note.column = pa.field(note.column.name, getattr(kind, "storage_type", kind), metadata=marks)

    def _add_boxes(self) -> None:
        taken = {note.column.name.lower() for note in self._notes}
        name = "bbox"
        while name in taken:
            name = f"geometry_{name}"
        self._notes.append(Note(pa.field(name, BOX_TYPE), covers={side: side for side in SIDES}))

    def export_schema(self, address: int) -> None:
        self._native_schema._export_to_c(address)

    def write(self, address: int) -> None:
        with writing():
            batch = pa.RecordBatch._import_from_c(address, self._native_schema)
            columns = [self._checked(values, note) for values, note in zip(batch.columns, self._notes, strict=True)]
            self._waiting.append(pa.RecordBatch.from_arrays(columns, schema=self._schema))
            self._waiting_rows += batch.num_rows
            self._waiting_bytes += batch.get_total_buffer_size()
            if self._waiting_bytes >= MOST_GROUP_BYTES:
                self._write_groups(self._waiting_rows)
            elif self._waiting_rows >= self._options.group_rows:
                self._write_groups(self._waiting_rows - self._waiting_rows % self._options.group_rows)

    @staticmethod
    def _checked(values: pa.Array, note: Note) -> pa.Array:
        try:
            if pa.types.is_string(values.type):
                values.validate(full=True)  # Parquet's text must be UTF-8.
            return restored(values, note)
        except pa.ArrowInvalid as error:
            raise DataError(f"the column {note.column.name} does not fit {note.column.type}: {error}") from error

    def _write_groups(self, rows: int) -> None:
        table = pa.Table.from_batches(self._waiting, self._schema)
        self._writer.write_table(table.slice(0, rows), row_group_size=min(self._options.group_rows, rows))
        rest = table.slice(rows)
        self._waiting = [batch for batch in rest.to_batches() if batch.num_rows > 0]
        self._waiting_rows = rest.num_rows
        self._waiting_bytes = rest.nbytes

    def _geo(self, primary: Note, geometry_types: list[str], extent: Box | None) -> dict[str, Any]:
        columns = {}
        for note in self._notes:
            if note.geo or note is primary:
                columns[note.column.name] = lasting_entry(note.geo)
        entry = columns[primary.column.name]
        entry |= {"geometry_types": geometry_types, "crs": self._crs} | ({"bbox": extent} if extent else {})
        if boxes := next((note for note in self._notes if note.covers), None):
            entry["covering"] = {"bbox": {side: [boxes.column.name, name] for side, name in boxes.covers.items()}}
        return {"version": "1.1.0", "primary_column": primary.column.name, "columns": columns}

    def close(self, geometry_types: list[str], extent: Box | None) -> None:
        metadata = {b"roofyield": self._record}
        if self._primary:
            geo = json.dumps(self._geo(self._primary, geometry_types, extent)).encode()
            metadata = self._primary.file_metadata | metadata | {b"geo": geo}
        # pyarrow would store the schema when the file is opened, before its metadata is known.
        stored_schema = base64.b64encode(self._schema.with_metadata(metadata).serialize())
        with writing():
            if self._waiting_rows > 0:
                self._write_groups(self._waiting_rows)
            self._writer.add_key_value_metadata(metadata | {b"ARROW:schema": stored_schema})
            self._writer.close()
            self._file.close()
