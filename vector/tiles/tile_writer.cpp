#include <algorithm>
#include <cctype>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/staged_output.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "geo/footprints.hpp"
#include "geo/ground.hpp"
#include "vector/column_names.hpp"
#include "vector/format.hpp"
#include "vector/tiles/tile_feature.hpp"
#include "vector/tiles/tile_pyramid.hpp"

namespace roofyield {
namespace {

struct Zooms {
  int least = 0, deepest = 15;
};

struct YieldColumns {
  std::size_t energy, yield;
};

Zooms zooms_in(const WriteOptions& options) {
  constexpr int most_zoom = 19;
  Zooms zooms;
  for (const auto* list : {&options.dataset_options, &options.layer_options}) {
    for (const std::string& option : *list) {
      const std::vector<std::string> sides = split(upper(option), '=');
      const std::int64_t zoom = parse_integer(sides.back()).value_or(-1);
      if ((sides[0] != "MINZOOM" && sides[0] != "MAXZOOM") || zoom < 0 || zoom > most_zoom)
        throw UsageError("PMTiles takes only MINZOOM and MAXZOOM, from 0 to {}, and not {}", most_zoom, quote(option));
      int& bound = sides[0] == "MINZOOM" ? zooms.least : zooms.deepest;
      bound = static_cast<int>(zoom);
    }
  }
  if (zooms.least > zooms.deepest)
    throw UsageError("MINZOOM cannot be greater than MAXZOOM, which is {}", zooms.deepest);
  return zooms;
}

std::string layer_as_json(std::string_view name, const std::vector<std::string>& keys,
                          const std::vector<std::string_view>& types, Zooms zooms) {
  std::string json = R"({"id":)";
  append_json_string(json, name);
  json += fmt::format(R"(,"minzoom":{},"maxzoom":{},"fields":{{)", zooms.least, zooms.deepest);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    append_json_string(json += i > 0 ? "," : "", keys[i]);
    json += fmt::format(R"(:"{}")", i < types.size() ? types[i] : "Number");
  }
  return json + "}}";
}

/// Rows wait in a scratch file until the last has come. Memory holds where each lies, and the sums of the finest cells.
class TileWriter final : public Writer {
 public:
  TileWriter(std::unique_ptr<TileArchive> archive, const WriteOptions& options, const Schema& schema)
      : archive_(std::move(archive)),
        zooms_(zooms_in(options)),
        threads_(options.threads),
        crs_(Crs::parse(schema.crs)),
        name_(features_layer(schema.layer_name)),
        attribution_(options.provenance.attribution),

        keys_(distinct_names(schema)),
        adds_id_(keys_.empty() || keys_[0] != "feature" || !is_integer(schema.fields[schema.written()[0]].type)) {
    if (!schema.has_geometry || !crs_.on_earth())
      throw UsageError(
          "vector tiles need geometry with a CRS; give --input-crs if the rows have geometry, or write a .csv file");
    // Viewers show the attribution as HTML.
    std::erase_if(attribution_, [](char c) { return c == '<' || c == '>'; });
    // A side table starts with the number of its roof. Any other column of that name is the user's.
    if (adds_id_) {
      std::ranges::replace(keys_, "feature", schema.unused_name("feature_input"));
      keys_.emplace_back("feature");
    }
    for (const std::size_t column : schema.written()) {
      const Field& field = schema.fields[column];
      const bool is_amount = field.is_amount();
      columns_.push_back({column, field.type == Type::text && (is_amount || !field.unit.empty())});
      types_.emplace_back(field.type == Type::boolean ? "Boolean"
                          : columns_.back().is_number_as_text || is_integer(field.type) || is_real(field.type)
                              ? "Number"
                              : "String");
      // Months would be most of a cell.
      const bool is_month = field.name.starts_with("energy_") && field.name.ends_with("_kwh") &&
                            std::isdigit(static_cast<unsigned char>(field.name[7])) != 0;
      if (field.name == "roofs") {
        if (schema.find("roofs_ok")) count_column_ = column;
      } else if (is_amount && !is_month) {
        summed_.push_back(column);
        cell_keys_.push_back(field.name);
      }
    }
    if (const auto energy = schema.find("energy_kwh"), yield = schema.find("yield_kwh_kwp"); energy && yield) {
      yield_columns_ = {*energy, *yield};
      cell_keys_.emplace_back("capacity_with_energy_kwp");
    }
    cells_ = no_cells();
  }

  Encoder encoder() override {
    return [this, geos = std::make_shared<Geos>(), projector = std::make_shared<Projector>(crs_, Crs::wgs84())](
               const Batch& batch) { return pack(batch, *geos, *projector); };
  }

  void close() override {
    unplaced_.report("the geometry is missing or outside the Web Mercator map, and is left out of the tiles");
    zooms_.deepest = affordable_zoom(features_, zooms_.deepest);
    zooms_.least = std::min(zooms_.least, zooms_.deepest);
    std::vector<CellSums> levels;
    for (int zoom = zooms_.deepest - 1; zoom >= zooms_.least; --zoom) {
      levels.push_back((levels.empty() ? cells_ : levels.back()).at_zoom(zoom + cell_bits));
      cells_ = no_cells();
    }
    for (; !levels.empty(); levels.pop_back()) add_cell_tiles(levels.back(), cell_keys_, threads_, *archive_);
    add_feature_tiles(features_, store_, zooms_.deepest, name_, keys_, threads_, *archive_);

    std::string layers = layer_as_json(name_, keys_, types_, {zooms_.deepest, zooms_.deepest});
    if (zooms_.least < zooms_.deepest)
      layers += ',' + layer_as_json(cells_layer, cell_keys_, {}, {zooms_.least, zooms_.deepest - 1});
    archive_->close({name_, attribution_, zooms_.least, zooms_.deepest, bounds(), '[' + layers + ']'});
  }

 private:
  CellSums no_cells() const { return {zooms_.deepest - 1 + cell_bits, cell_keys_.size()}; }

  /// A little wider than the rows, since readers cut at it.
  Box bounds() const {
    const Box box = extent_.empty() ? Box{-180, -90, 180, 90} : extent_.grown(1e-5);
    const bool wraps = box.min_x < -180 || box.max_x > 180;
    return {wraps ? -180 : box.min_x, std::max(box.min_y, -most_tile_latitude_deg), wraps ? 180 : box.max_x,
            std::min(box.max_y, most_tile_latitude_deg)};
  }

  /// What a row adds to its cell, in the order of `cell_keys_`.
  void read_amounts(const Batch& batch, std::size_t row, std::vector<double>& amounts) const {
    const auto number = [&](std::size_t column) { return batch.columns[column].to_number(row).value_or(missing); };
    amounts.assign(1, count_column_ ? value_or(number(*count_column_), 0) : 1);
    for (const std::size_t column : summed_) amounts.push_back(number(column));
    if (!yield_columns_) return;
    // A roof without solar data has a capacity, which must not lower its cell's yield.
    const double kwh_kwp = number(yield_columns_->yield);
    amounts.push_back(kwh_kwp > 0 ? number(yield_columns_->energy) / kwh_kwp : missing);
  }

  Commit pack(const Batch& batch, const Geos& geos, Projector& projector) {
    std::string packed;
    std::vector<StoredFeature> features;
    CellSums cells = no_cells();
    Box extent;
    Shape given;
    Shape lon_lat;
    std::vector<double> amounts;
    for (std::size_t row = 0; row < batch.size(); ++row) {
      lon_lat.clear();
      if (prepare_shape(batch.geometry.bytes(row), crs_, geos, given) < Status::no_geometry)
        projector.project(given, lon_lat);
      const Point place = lon_lat.empty() ? Point{missing, missing} : location_of(lon_lat);
      if (!(std::abs(place.y) < most_tile_latitude_deg)) {
        unplaced_.add(batch.row_numbers[row]);
        continue;
      }
      const std::size_t start = packed.size();
      const auto [least, most] = pack_feature(packed, lon_lat, batch, row, columns_, adds_id_);
      features.push_back({least, most, start, static_cast<std::uint32_t>(packed.size() - start)});
      extent.add(lon_lat.box);
      if (zooms_.least == zooms_.deepest) continue;
      read_amounts(batch, row, amounts);
      cells.add(hilbert_position(tile_at(to_world(place), cells.zoom())), amounts);
    }
    const std::uint64_t offset = store_.append(packed.data(), packed.size());
    for (StoredFeature& feature : features) feature.offset += offset;
    return [this, features = std::move(features), cells = std::move(cells), extent] {
      features_.insert(features_.end(), features.begin(), features.end());
      cells_.add(cells);
      extent_.add(extent);
    };
  }

  std::unique_ptr<TileArchive> archive_;
  Zooms zooms_;
  int threads_;
  Crs crs_;
  std::string name_, attribution_;
  std::vector<TileColumn> columns_;
  std::vector<std::string> keys_;
  bool adds_id_;
  std::vector<std::string_view> types_;
  std::optional<std::size_t> count_column_;  ///< In a table of totals.
  std::vector<std::size_t> summed_;
  std::optional<YieldColumns> yield_columns_;
  std::vector<std::string> cell_keys_{"roofs"};

  ScratchFile store_;
  std::vector<StoredFeature> features_;
  CellSums cells_{0, 0};
  Box extent_;
  Tally unplaced_;
};

}  // namespace

std::unique_ptr<Writer> write_pmtiles(const WriteOptions& options, const Schema& schema) {
  return is_stream(options.path) ? nullptr
                                 : std::make_unique<TileWriter>(create_pmtiles(options.path), options, schema);
}

std::unique_ptr<Writer> write_mbtiles(const WriteOptions& options, const Schema& schema) {
  if (is_stream(options.path) || !options.dataset_options.empty() || !options.layer_options.empty()) return nullptr;
  return std::make_unique<TileWriter>(create_mbtiles(options.path), options, schema);
}

}  // namespace roofyield
