#include "pipeline/engine/input.hpp"

#include <algorithm>

#include "core/log.hpp"
#include "core/text.hpp"
#include "geo/ogr_geometry.hpp"
#include "geo/wkb.hpp"
#include "pipeline/engine/result_fields.hpp"
#include "vector/concat_reader.hpp"

namespace roofyield {
namespace {

constexpr std::int64_t most_cells_in_batch = 1 << 19;
constexpr std::int64_t rows_to_glimpse = 32;
constexpr std::int64_t most_rows_to_glimpse = 10000;

/// Empty for a row without usable geometry.
Box box_of(std::string_view wkb, Shape& shape) {
  try {
    if (wkb.empty()) return {};
    if (read_shape(wkb, shape).curves) read_shape(linear_wkb(wkb), shape);
    shape.measure();
    return shape.box;
  } catch (const BadGeometry&) {
    return {};
  }
}

void check_sizes(const Batch& batch, const std::string& name) {
  constexpr std::size_t most_vertices = 10'000'000;
  for (std::size_t row = 0; row < batch.geometry.size(); ++row) {
    if (batch.geometry.bytes(row).size() <= most_vertices * sizeof(Point)) continue;
    throw DataError("{}: feature {} is over the limit of {} vertices; simplify or split it", name,
                    batch.row_numbers[row] + 1, grouped(most_vertices));
  }
}

void note_geometry_type(std::string_view wkb, Schema& schema) {
  try {
    const WkbHeader header = WkbCursor(wkb).header();
    if (schema.first_geometry_type == 0) schema.first_geometry_type = static_cast<unsigned>(header.type);
    schema.has_z |= header.has_z;
    schema.has_m |= header.has_m;
  } catch (const BadGeometry&) {  // It has no type to note.
  }
}

}  // namespace

Input::Input(const InputSpec& spec, int threads)
    : spec_(spec), name_(spec.read.path == "-" ? "standard input" : spec.read.path) {
  crs_ = Crs::parse(spec.crs);
  spec_.read.threads = threads;
  paths_ = expand_glob(spec.read.path);
  for (const std::string& pattern : spec.more_paths)
    std::ranges::copy(expand_glob(pattern), std::back_inserter(paths_));
  reader_ = open_readers(spec_.read, paths_);
  schema_ = reader_->schema();

  const auto status = schema_.find(schema_.find(status_column) ? status_column : short_status_column);
  const bool may_be_ours = status && schema_.fields[*status].type == Type::text;
  const Glimpse glimpse = look_ahead(may_be_ours ? status : std::nullopt);
  choose_crs(glimpse.extent);
  if (may_be_ours && glimpse.statuses_known) {
    earlier_status_ = status;
    schema_.fields[*status].role = Role::internal;
    schema_.is_from_a_run = true;
    if (schema_.fields[*status].name == short_status_column) restore_long_names(schema_);
  }
  schema_.add_result(
      {.name = std::string(status_column), .type = Type::text, .short_name = std::string(short_status_column)});
}

Input::Glimpse Input::look_ahead(std::optional<std::size_t> statuses) {
  Glimpse glimpse;
  Batch batch;
  Shape shape;
  while (rows_fetched_ < (glimpse.extent.empty() && schema_.has_geometry ? most_rows_to_glimpse : rows_to_glimpse)) {
    const Piece& piece = waiting_.emplace_back(fetch());
    if (piece.chunk.rows == 0) break;
    batch.reset(schema_, piece.first_row, piece.chunk.rows);
    piece.chunk.decode(batch);
    check_sizes(batch, name_);
    for (std::size_t row = 0; row < batch.size(); ++row) {
      note_geometry_type(batch.geometry.bytes(row), schema_);
      glimpse.extent.add(box_of(batch.geometry.bytes(row), shape));
      if (statuses) glimpse.statuses_known &= parse_status(batch.columns[*statuses].bytes(row)).has_value();
    }
  }
  return glimpse;
}

void Input::choose_crs(const Box& extent) {
  try {
    if (!crs_.known()) crs_ = Crs::parse(schema_.crs);
  } catch (const UsageError& error) {
    throw DataError("{}: {}, with --input-crs", name_, error.what());
  }
  const bool fits_degrees =
      extent.empty() || (extent.min_x >= -180 && extent.max_x <= 360 && extent.min_y >= -90 && extent.max_y <= 90);
  if (!crs_.known() && schema_.has_geometry && fits_degrees) {
    if (!extent.empty())
      warn(fmt::format("{} names no CRS; taking it as longitude and latitude. Give --input-crs to settle it", name_));
    crs_ = Crs::wgs84();
  }
  schema_.crs = crs_.wkt();
}

Input::Piece Input::fetch() {
  // Batches start small, so that a few large zones are shared among the threads too.
  const std::int64_t most_rows =
      std::min(most_rows_in_batch_, most_cells_in_batch / (std::ssize(schema_.fields) + 1) + 1);
  Piece piece{reader_->next(std::clamp<std::int64_t>(rows_fetched_ / 8, 1, most_rows)),
              reader_->first_row_of_shard().value_or(0) + rows_fetched_};
  rows_fetched_ += static_cast<std::int64_t>(piece.chunk.rows);
  return piece;
}

Input::Piece Input::next() {
  if (waiting_.empty()) return fetch();
  Piece piece = std::move(waiting_.front());
  waiting_.pop_front();
  return piece;
}

void Input::load(const Piece& piece, const Schema& schema, Batch& batch) const {
  RowSource::load(piece, schema, batch);
  check_sizes(batch, name_);
  carry_statuses(batch);
  const Shard shard = reader_->first_row_of_shard() ? Shard() : spec_.read.shard;
  if (!spec_.bbox && shard.count == 1) return;
  std::vector<std::size_t> wanted;
  Shape shape;
  for (std::size_t row = 0; row < batch.size(); ++row) {
    if (batch.row_numbers[row] % shard.count != shard.index) continue;
    if (!spec_.bbox || spec_.bbox->touches(box_of(batch.geometry.bytes(row), shape))) wanted.push_back(row);
  }
  batch.keep(wanted);
}

void Input::carry_statuses(Batch& batch) const {
  if (!earlier_status_) return;
  const Column& column = batch.columns[*earlier_status_];
  for (std::size_t row = 0; row < batch.size(); ++row) {
    const auto status = column.is_null(row) ? Status::ok : parse_status(column.bytes(row));
    if (!status) {
      throw DataError("{}, feature {}: {} is not a {}; rename that column if it is your own", name_,
                      batch.row_numbers[row] + 1, quote(column.bytes(row)), status_column);
    }
    worsen(batch.status[row], *status);
  }
}

}  // namespace roofyield
