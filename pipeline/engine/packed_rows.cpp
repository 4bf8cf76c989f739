#include "pipeline/engine/binary_file.hpp"

#include "core/error.hpp"

namespace roofyield {
namespace {

enum class CellKind : std::uint8_t { null, value, json, with_marks };

/// Whether 1.234 is a number depends on the table that the cell came from. These marks give the same answer.
DecimalMarks marks_of(const Column& column, std::size_t row) {
  const std::optional<double> number = column.to_number(row);
  for (const DecimalMarks marks : {DecimalMarks{true, false}, {false, true}, {false, false}}) {
    if (parse_cell_number(column.bytes(row), marks) == number) return marks;
  }
  return {true, true};
}

void pack_cell(const Column& column, std::size_t row, Packer& out) {
  if (column.size() == 0 || (!is_real(column.type()) && column.is_null(row))) {
    out.put(CellKind::null);
  } else if (is_real(column.type())) {
    out.put(CellKind::value);
    out.put(column.real(row));
  } else if (is_integer(column.type())) {
    out.put(CellKind::value);
    out.put(column.integer(row));
  } else if (column.is_json(row)) {
    out.put(CellKind::json);
    out.put_text(column.bytes(row));
  } else if (column.type() == Type::text && column.bytes(row).find_first_of(".,") != std::string_view::npos) {
    out.put(CellKind::with_marks);
    out.put(marks_of(column, row));
    out.put_text(column.bytes(row));
  } else {
    out.put(CellKind::value);
    out.put_text(column.bytes(row));
  }
}

void unpack_cell(Unpacker& in, Column& column) {
  const auto kind = in.take<CellKind>();
  if (kind == CellKind::null) {
    column.push_null();
  } else if (is_real(column.type())) {
    column.push_real(in.take<double>());
  } else if (is_integer(column.type())) {
    column.push_integer(in.take<std::int64_t>());
  } else if (kind == CellKind::json) {
    column.push_json(in.take_text());
  } else if (kind == CellKind::with_marks) {
    Column cell;
    cell.reset(column.type(), in.take<DecimalMarks>());
    cell.push_bytes(in.take_text());
    column.push_from(cell, 0);
  } else {
    column.push_bytes(in.take_text());
  }
}

/// Shows each member to `text` or `plain`, so that packing and unpacking follow one list.
template <class SomeField, class Text, class Plain>
void each_member_of_field(SomeField& field, const Text& text, const Plain& plain) {
  text(field.name, field.unit, field.short_name, field.arrow_type);
  auto& total = field.total;
  text(total.weight, total.less, total.known_with, total.coverage);
  plain(field.type, field.role, field.made_by, total.rule, total.is_doubtful, field.width, field.precision,
        field.marks);
}

template <class SomeSchema, class Text, class Plain>
void each_member(SomeSchema& schema, const Text& text, const Plain& plain) {
  text(schema.layer_name, schema.record, schema.crs);
  plain(schema.has_mixed_records, schema.has_mixed_currencies, schema.is_from_a_run, schema.has_geometry,
        schema.geometry_type, schema.first_geometry_type, schema.has_z, schema.has_m);
  for (auto& field : schema.fields) each_member_of_field(field, text, plain);
}

}  // namespace

std::string pack_row(const Batch& batch, std::size_t row, std::size_t columns) {
  Packer out;
  out.bytes.reserve(batch.geometry.bytes(row).size() + 16 * (columns + 1));
  out.put(batch.status[row]);
  pack_cell(batch.geometry, row, out);
  for (std::size_t i = 0; i < columns; ++i) pack_cell(batch.columns[i], row, out);
  return std::move(out.bytes);
}

void unpack_row(std::string_view bytes, std::int64_t number, Batch& batch) {
  Unpacker in(bytes);
  const auto status = in.take<Status>();
  if (static_cast<std::size_t>(status) >= status_names.size())
    throw DataError("feature {} is damaged in an intermediate file; empty the folder of parts and run again",
                    number + 1);
  batch.status.push_back(status);
  batch.row_numbers.push_back(number);
  unpack_cell(in, batch.geometry);
  for (std::size_t i = 0; !in.empty(); ++i) unpack_cell(in, batch.columns.at(i));
}

void pack_schema(const Schema& schema, Packer& out) {
  out.put(static_cast<std::uint32_t>(schema.fields.size()));
  each_member(
      schema, [&](const auto&... texts) { (out.put_text(texts), ...); },
      [&](const auto&... values) { (out.put(values), ...); });
}

Schema unpack_schema(Unpacker& in) {
  Schema schema;
  schema.fields.resize(in.take<std::uint32_t>());
  each_member(
      schema, [&](auto&... texts) { ((texts = in.take_text()), ...); },
      [&](auto&... values) { ((values = in.take<std::remove_reference_t<decltype(values)>>()), ...); });
  return schema;
}

}  // namespace roofyield
