#include "vector/city/city_reader.hpp"

#include <atomic>
#include <functional>

#include "core/interrupt.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "geo/area_of_use.hpp"
#include "vector/city/city_columns.hpp"
#include "vector/city/model_crs.hpp"
#include "vector/city/model_rows.hpp"
#include "vector/where_filter.hpp"

namespace roofyield::city {
namespace {

/// A `Use` for each polygon. Labels count part by part, since a file may label some parts and not others.
std::string uses_of(const Part& part) {
  if (part.level_of_detail < 1) return std::string(part.labels.size(), as_footprint);
  const bool has_roofs = std::ranges::count(part.labels, Label::roof) > 0;
  const bool has_ground = std::ranges::count(part.labels, Label::ground) > 0;
  std::string uses;
  for (const Label label : part.labels) {
    const bool is_roof = label == (has_roofs ? Label::roof : Label::other);
    const bool is_footprint = has_ground ? label == Label::ground : is_roof;
    uses += static_cast<char>((is_roof ? as_roof : 0) | (is_footprint ? as_footprint : 0));
  }
  return uses;
}

NamedCrs one_crs(const std::set<std::string>& names, const std::string& file) {
  NamedCrs chosen;
  for (const std::string& name : names) {
    const NamedCrs crs = parse_crs_name(name);
    if (crs.horizontal.empty()) continue;
    if (!chosen.horizontal.empty() && crs.horizontal != chosen.horizontal) {
      throw DataError("{} has buildings in both {} and {}; convert it to one CRS", file, chosen.horizontal,
                      crs.horizontal);
    }
    if (crs.whole.size() > chosen.whole.size()) chosen = crs;
  }
  return chosen;
}

/// A town's thousand tiles share one CRS, and PROJ is slow to set up.
const AreaOfUse& area_of_use(const std::string& code) {
  thread_local std::map<std::string, AreaOfUse> known;
  if (!known.contains(code)) known.emplace(code, AreaOfUse(Crs::parse(code)));
  return known.at(code);
}

/// A template does no harm where the building as a whole, or else each of its parts, has a shape of its own.
void check_templates(const std::vector<Part>& parts) {
  if (!parts[0].polygons.empty()) return;
  const bool lacks_part = std::any_of(parts.begin() + 1, parts.end(), std::mem_fn(&Part::is_template));
  const bool has_shape = std::ranges::any_of(parts, [](const Part& part) { return !part.polygons.empty(); });
  if (lacks_part || (parts[0].is_template && !has_shape))
    throw UnreadBuilding("the building's shape is a template (implicit geometry), and those are not read");
}

void swap_axes(std::vector<Polygon3>& polygons) {
  for (Polygon3& polygon : polygons) {
    for (std::vector<Vertex>& ring : polygon) {
      for (Vertex& vertex : ring) std::swap(vertex.x, vertex.y);
    }
  }
}

/// Where the first building with a shape stands, as the file has it. Empty if none of the first has one.
Box first_place(CitySource& source) {
  constexpr int most_tried = 100;
  Box box;
  for (int tried = 0; box.empty() && tried < most_tried; ++tried) {
    const auto building = source.next();
    if (!building) break;
    try {
      for (const Part& part : building->parts()) {
        for (const Polygon3& polygon : part.polygons) box.add(Point{polygon[0][0].x, polygon[0][0].y});
      }
    } catch (const DataError&) {  // Its row will say why.
    }
  }
  return box;
}

struct CityOptions {
  std::string name;  ///< Of the file, for messages.
  bool follows_axis_order = false;
  std::optional<bool> swaps_axes{};  ///< The user's word, which overrules the file's.
};

/// A row for each building, in the form that `ModelRows` takes.
class CityReader final : public Reader {
 public:
  CityReader(CitySource& first_reading, CityOptions options) : options_(std::move(options)) {
    while (const auto building = first_reading.next()) {
      throw_if_interrupted();
      ++buildings_;
      for (const Attribute& attribute : building->attributes()) {
        columns_.note(attribute);
        if (columns_.size() > most_columns)
          throw DataError("{} is over the limit of {} columns", options_.name, grouped(most_columns));
      }
    }
    source_ = first_reading.again();
    crs_ = one_crs(first_reading.survey().crs_names, options_.name);
    schema_.fields = columns_.fields();
    schema_.add_internal(std::string(roof_model_column), Type::binary);
    schema_.layer_name = building_layer;
    schema_.crs = crs_.whole;
    schema_.geometry_type = static_cast<unsigned>(WkbType::multi_polygon);
    schema_.has_z = true;
    swaps_axes_ = options_.swaps_axes.value_or(options_.follows_axis_order && crs_.is_north_first);
    if (options_.swaps_axes || !crs_.is_registered) return;
    area_ = area_of_use(crs_.horizontal);
    swaps_axes_ = is_stored_north_first(first_place(*first_reading.again()));
  }

  bool has_buildings() const { return buildings_ > 0; }

  Chunk next(std::size_t most_rows) override {
    std::vector<std::shared_ptr<const CityBuilding>> buildings;
    for (std::size_t bytes = 0; buildings.size() < most_rows && bytes < chunk_bytes;) {
      auto building = source_->next();
      if (!building) break;
      bytes += building->bytes();
      buildings.push_back(std::move(building));
    }
    const std::size_t rows = buildings.size();
    rows_read_ += rows;
    return {rows, [this, buildings = std::move(buildings)](Batch& batch) {
              for (const auto& building : buildings) decode(*building, batch);
            }};
  }

  double progress() const override {
    return has_buildings() ? static_cast<double>(rows_read_) / static_cast<double>(buildings_) : missing;
  }

 private:
  /// Publishers do not all keep to the order of axes that their CRS's name promises, so the coordinates have a say.
  /// Where they fit either way, a building follows the file's first.
  bool is_stored_north_first(Box stored) const {
    if (swaps_axes_) stored = {stored.min_y, stored.min_x, stored.max_y, stored.max_x};
    if (!area_ || !area_->fits_only_swapped(stored)) return swaps_axes_;
    if (!has_warned_.exchange(true)) {
      warn(fmt::format(
          "buildings lie where {} is used only if their {} comes first, so they are read in that order. --oo "
          "SWAP_COORDINATES=YES or NO sets one order for the whole model",
          crs_.horizontal, swaps_axes_ ? "easting" : "northing"));
    }
    return !swaps_axes_;
  }

  void decode(const CityBuilding& building, Batch& batch) const {
    if (!columns_.push(building.attributes(), batch))
      throw DataError("{} changed while it was being read; run again", options_.name);
    std::vector<Polygon3> polygons;
    std::string uses;
    try {
      std::vector<Part> parts = building.parts();
      check_templates(parts);
      // A coarser shape of the whole would hide the roofs of its parts.
      if (parts[0].level_of_detail < std::ranges::max_element(parts, {}, &Part::level_of_detail)->level_of_detail)
        parts[0] = {};
      for (Part& part : parts) {
        uses += uses_of(part);
        std::ranges::move(part.polygons, std::back_inserter(polygons));
      }
    } catch (const BadGeometry&) {
      batch.status[batch.geometry.size()] = Status::invalid;
    } catch (const UnreadBuilding& unread) {
      batch.status[batch.geometry.size()] = Status::invalid;
      batch.geometry.push_null();
      batch.columns[columns_.size()].push_bytes(unread.what());
      return;
    }
    batch.columns[columns_.size()].push_bytes_or_null(polygons.empty() ? "" : uses);
    if (polygons.empty()) return batch.geometry.push_null();
    const Vertex& first = polygons[0][0][0];
    if (is_stored_north_first({first.x, first.y, first.x, first.y})) swap_axes(polygons);
    batch.geometry.push_bytes(polygons_to_wkb(polygons));
  }

  std::unique_ptr<CitySource> source_;
  CityOptions options_;
  CityColumns columns_;
  NamedCrs crs_;
  bool swaps_axes_ = false;
  std::optional<AreaOfUse> area_;  ///< None when the order of axes is not ours to judge.
  mutable std::atomic<bool> has_warned_{false};
  std::size_t buildings_ = 0;
  std::size_t rows_read_ = 0;
};

void count_other_objects(const CitySurvey& survey, const ReadOptions& options) {
  if (!options.other_objects) return;
  for (const auto& [type, count] : survey.others) (*options.other_objects)[type] += count;
}

/// A file that cannot be opened as text may still be one that GDAL opens, such as a URL.
bool passes_test(bool (*test)(const TextSource&), const TextSource& source) {
  try {
    return test(source);
  } catch (const DataError&) {
    return false;
  }
}

/// Nothing when an open option is not one of ours.
std::optional<CityOptions> city_options(const InputFile& file) {
  CityOptions options{file.source.name};
  for (const std::string& option : file.options.open_options) {
    const std::string text = upper(option);
    if (text != "SWAP_COORDINATES=YES" && text != "SWAP_COORDINATES=NO") return std::nullopt;
    options.swaps_axes = text.ends_with("YES");
  }
  return options;
}

bool wants_buildings(const InputFile& file) {
  return file.options.layer.empty() || same_ignoring_case(file.options.layer, building_layer);
}

}  // namespace

bool is_cityjson(const std::string& path) { return passes_test(starts_like_cityjson, text_source(path)); }

bool is_citygml(const std::string& path) { return passes_test(starts_like_citygml, text_source(path)); }

std::unique_ptr<Reader> read_cityjson(const InputFile& file) {
  const std::string& name = file.source.name;
  if (!passes_test(starts_like_cityjson, file.source)) {
    if (!file.extension.starts_with("city") && !lower(file.stem).ends_with(".city")) return nullptr;
    if (std::string head; !TextFile(file.source).read(head, 1))
      throw DataError("{} is empty. It may have been cut short; get it again", name);
    if (!file.extension.starts_with("city")) return nullptr;
    throw DataError("{} is not CityJSON: it does not start with a JSON object whose type is CityJSON", name);
  }
  if (!wants_buildings(file))
    throw UsageError("{} has no layer {}; its layers are: {}", name, quote(file.options.layer), building_layer);
  const auto options = city_options(file);
  if (!options)
    throw UsageError("{} is CityJSON, whose only open options are ENCODING and SWAP_COORDINATES=YES or NO", name);
  const auto source = cityjson_source(file.source);
  auto reader = std::make_unique<CityReader>(*source, *options);
  count_other_objects(source->survey(), file.options);
  return filtered(std::move(reader), file.options.where, name);
}

std::unique_ptr<Reader> read_citygml(const InputFile& file) {
  auto options = city_options(file);
  if (!wants_buildings(file) || !passes_test(starts_like_citygml, file.source)) return nullptr;
  if (!options) {
    warn(fmt::format(
        "with that --oo option GDAL reads {}, so its buildings have GDAL's columns and no labelled roof surfaces",
        file.source.name));
    return nullptr;
  }
  options->follows_axis_order = true;
  const auto source = citygml_source(file.source);
  auto reader = std::make_unique<CityReader>(*source, *options);
  // GDAL reads the other layers, such as land use.
  if (!reader->has_buildings() && !file.options.is_city_tile) return nullptr;
  count_other_objects(source->survey(), file.options);
  try {
    return filtered(std::move(reader), file.options.where, file.source.name);
  } catch (const UsageError& error) {
    // A condition that was written for release 0.1 names GDAL's columns.
    warn(fmt::format("{}. GDAL reads the file instead, with its own columns and without labelled roof surfaces",
                     error.what()));
    return nullptr;
  }
}

}  // namespace roofyield::city
