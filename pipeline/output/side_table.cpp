#include "pipeline/output/side_table.hpp"

#include "core/interrupt.hpp"

namespace roofyield {

SideTable::SideTable(const Plan& plan, const Destination& destination, std::string layer_name,
                     const std::vector<Field>& fields, bool with_geometry)
    : destination_(destination) {
  if (destination.format() == "COG")
    throw UsageError("{} must be a table, such as a .csv or a .gpkg", destination.spec().path);
  schema_.layer_name = std::move(layer_name);
  schema_.has_geometry = with_geometry;
  if (with_geometry) schema_.crs = Crs::wgs84().wkt();
  schema_.fields = {{.name = "feature", .type = Type::int64}};
  schema_.fields.insert(schema_.fields.end(), fields.begin(), fields.end());
  writer_ = destination.open(schema_, plan);
  encode_ = writer_->encoder();
  batch_.reset(schema_, 0, 0);
}

void SideTable::add(std::int64_t row, std::initializer_list<double> values, std::string_view wkb,
                    std::string_view label) {
  batch_.columns[0].push_integer(row + 1);
  std::size_t next = 0;
  for (Column& column : std::span(batch_.columns).subspan(1)) {
    if (column.type() != Type::text) {
      column.push_number(next < values.size() ? std::data(values)[next++] : missing);
    } else {
      column.push_bytes_or_null(label);
    }
  }
  batch_.geometry.push_bytes_or_null(wkb);
  batch_.status.push_back(Status::ok);
  batch_.row_numbers.push_back(row);
  if (batch_.size() >= 8192) flush();
}

void SideTable::flush() {
  throw_if_interrupted();
  destination_.guarded([&] { encode_(batch_)(); });
  batch_.reset(schema_, 0, 0);
}

void SideTable::close() {
  flush();
  destination_.guarded([&] { writer_->close(); });
}

}  // namespace roofyield
