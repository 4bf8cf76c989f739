#include <simdjson.h>

#include <algorithm>
#include <unordered_map>

#include "core/ordered.hpp"
#include "core/text.hpp"
#include "vector/format.hpp"
#include "vector/geojson/geojson_geometry.hpp"
#include "vector/geojson/geojson_scanner.hpp"
#include "vector/iso_time.hpp"
#include "vector/where_filter.hpp"

namespace roofyield {
namespace {

namespace dom = simdjson::dom;

struct OverLimit {
  std::string limit;
};

/// The result lives until this thread parses again.
dom::element parse(const std::string& json) {
  thread_local dom::parser parser;
  dom::element root;
  const simdjson::error_code error = parser.parse(json).get(root);
  if (error == simdjson::DEPTH_ERROR)
    throw OverLimit{fmt::format("{} levels of nesting", grouped(simdjson::DEFAULT_MAX_DEPTH))};
  if (error != simdjson::SUCCESS) throw OtherDialect();
  return root;
}

struct Feature {
  std::optional<dom::element> id, geometry;
  std::optional<dom::object> properties;
};

Feature members_of(dom::element element) {
  Feature feature;
  std::string_view type;
  bool has_coordinates = false;
  for (const auto [key, value] : dom::object(element)) {
    if (value.is_null()) continue;
    if (key == "type" && value.is_string()) type = value.get_string().value_unsafe();
    if (key == "id") feature.id = value;
    if (key == "geometry") feature.geometry = value;
    if (key == "properties" && value.is_object()) feature.properties = value.get_object().value_unsafe();
    has_coordinates |= key == "coordinates" || key == "geometries";
  }
  if (type == "Feature") return feature;
  if (!has_coordinates) throw OtherDialect();
  feature.geometry = element;
  return feature;
}

/// The kinds of value that one property was seen to hold.
enum Seen : unsigned {
  small = 1,
  large = 2,
  huge = 4,
  real = 8,
  flag = 16,
  text = 32,
  date = 64,
  moment = 128,
  nested = 256
};

unsigned kind_of(dom::element value) {
  switch (value.type()) {
    case dom::element_type::NULL_VALUE: return 0;
    case dom::element_type::BOOL: return flag;
    case dom::element_type::DOUBLE: return real;
    case dom::element_type::UINT64: return text;
    case dom::element_type::INT64: {
      const double size = std::abs(value.get_double().value_unsafe());
      return size < 0x1p31 ? small : size < 0x1p53 ? large : huge;
    }
    case dom::element_type::STRING: {
      const Type type = date_type_of(value.get_string().value_unsafe());
      return type == Type::text ? text : type == Type::date ? date : moment;
    }
    default: return nested;
  }
}

/// A mix that no one type holds exactly is text, in which each value remembers whether it was a string.
Type type_for(unsigned seen) {
  const auto only = [&](unsigned allowed) { return seen != 0 && (seen & ~allowed) == 0; };
  if (only(flag)) return Type::boolean;
  if (only(small)) return Type::int32;
  if (only(small | large | huge)) return Type::int64;
  if (only(small | large | real)) return Type::real;
  if (only(date)) return Type::date;
  if (only(moment)) return Type::datetime;
  return only(nested) ? Type::json : Type::text;
}

/// Property names in order of first appearance.
class Names {
 public:
  /// `guess` is where it probably is: features mostly list their properties in one order.
  std::optional<std::size_t> find(std::string_view name, std::size_t guess) const {
    if (guess < names_.size() && names_[guess] == name) return guess;
    const auto found = index_.find(std::string(name));
    return found == index_.end() ? std::nullopt : std::optional(found->second);
  }
  std::size_t add(std::string_view name, std::size_t guess) {
    if (const auto found = find(name, guess)) return *found;
    if (names_.size() == most_columns) throw OverLimit{grouped(most_columns) + " columns"};
    index_.emplace(name, names_.size());
    names_.emplace_back(name);
    return names_.size() - 1;
  }
  const std::vector<std::string>& all() const { return names_; }

 private:
  std::vector<std::string> names_;
  std::unordered_map<std::string, std::size_t> index_;
};

struct Survey {
  Names names;
  std::vector<unsigned> seen;
  unsigned ids = 0;
  unsigned geometry_types = 0;  ///< A bit for each.
  bool has_z = false;

  std::size_t note(std::string_view name, unsigned kind, std::size_t guess) {
    const std::size_t index = names.add(name, guess);
    seen.resize(names.all().size());
    seen[index] |= kind;
    return index;
  }

  void add(const Feature& feature) {
    if (feature.id) ids |= kind_of(*feature.id);
    if (feature.properties) {
      std::size_t guess = 0;
      for (const auto [key, value] : *feature.properties) guess = note(key, kind_of(value), guess) + 1;
    }
    if (!feature.geometry) return;
    try {
      const WkbHeader header = geojson_header(*feature.geometry);
      geometry_types |= 1U << static_cast<unsigned>(header.type);
      has_z |= header.has_z;
    } catch (const BadGeometry&) {  // The row is marked when it is read.
    }
  }

  void add(const Survey& other) {
    for (std::size_t i = 0; i < other.seen.size(); ++i) note(other.names.all()[i], other.seen[i], i);
    ids |= other.ids;
    geometry_types |= other.geometry_types;
    has_z |= other.has_z;
  }
};

void push_value(Column& column, dom::element value) {
  if (value.is_null()) {
    column.push_null();
  } else if (column.type() == Type::boolean) {
    column.push_integer(static_cast<bool>(value) ? 1 : 0);
  } else if (is_integer(column.type())) {
    column.push_integer(static_cast<std::int64_t>(value));
  } else if (is_real(column.type())) {
    column.push_real(static_cast<double>(value));
  } else if (value.is_string()) {
    column.push_bytes(static_cast<std::string_view>(value));
  } else {
    column.push_json(simdjson::minify(value));
  }
}

/// Reads a FeatureCollection or a sequence of features. A first pass finds every property and its type.
class GeoJsonReader final : public Reader {
 public:
  GeoJsonReader(const TextSource& source, const std::string& layer_name, int threads)
      : name_(source.name), scanner_(source) {
    schema_.layer_name = layer_name;
    schema_.crs = "EPSG:4326";
    GeoJsonScanner first_pass(source);
    Survey survey = survey_features(first_pass, threads);
    if (!first_pass.frame().empty()) read_frame(parse(first_pass.frame()));

    for (std::size_t i = 0; i < survey.seen.size(); ++i) {
      schema_.fields.push_back({.name = survey.names.all()[i], .type = type_for(survey.seen[i])});
    }
    if (survey.ids != 0) {
      const std::string name = schema_.unused_name(schema_.find("id") ? "feature_id" : "id");
      schema_.fields.insert(schema_.fields.begin(),
                            {.name = name, .type = type_for(survey.ids), .role = Role::geojson_id});
      first_property_ = 1;
    }
    if (std::has_single_bit(survey.geometry_types)) schema_.geometry_type = std::countr_zero(survey.geometry_types);
    schema_.has_z = survey.has_z;
    names_ = std::move(survey.names);
  }

  Chunk next(std::size_t most_rows) override {
    std::string array;
    const std::size_t rows = scanner_.next(array, most_rows, chunk_bytes);
    return {rows, [this, array = std::move(array)](Batch& batch) {
              try {
                decode(array, batch);
              } catch (const simdjson::simdjson_error&) {
                changed();
              } catch (const OverLimit&) {
                changed();
              } catch (const OtherDialect&) {
                changed();
              }
            }};
  }

  double progress() const override { return scanner_.progress(); }

 private:
  static Survey survey_features(GeoJsonScanner& scanner, int threads) {
    Survey whole;
    run_ordered(threads, [&]() -> Task {
      std::string array;
      if (scanner.next(array, SIZE_MAX, chunk_bytes / 4) == 0) return nullptr;
      return [&whole, array = std::move(array)](int) -> Commit {
        Survey part;
        for (const dom::element feature : dom::array(parse(array))) part.add(members_of(feature));
        return [&whole, part = std::move(part)] { whole.add(part); };
      };
    });
    return whole;
  }

  void read_frame(dom::element collection) {
    std::string_view text;
    if (collection["name"].get(text) == simdjson::SUCCESS && !text.empty()) schema_.layer_name = text;
    if (dom::element record; collection["roofyield"].get(record) == simdjson::SUCCESS)
      schema_.record = simdjson::minify(record);
    dom::element crs;
    if (collection["crs"].get(crs) != simdjson::SUCCESS || crs.is_null()) return;
    if (crs["properties"]["name"].get(text) != simdjson::SUCCESS) throw OtherDialect();
    // Anything else could be a path, which GDAL would open.
    if (!lower(text).starts_with("urn:") && !lower(text).starts_with("epsg:")) throw OtherDialect();
    schema_.crs = text;
  }

  [[noreturn]] void changed() const { throw DataError("{} changed while it was being read; run again", name_); }

  void decode(const std::string& array, Batch& batch) const {
    std::vector<std::optional<dom::element>> values;
    std::string wkb;
    for (const dom::element element : dom::array(parse(array))) {
      const Feature feature = members_of(element);
      values.assign(schema_.fields.size(), std::nullopt);
      if (first_property_ > 0) values[0] = feature.id;
      if (feature.properties) {
        std::size_t guess = 0;
        for (const auto [key, value] : *feature.properties) {
          const auto index = names_.find(key, guess);
          if (!index) changed();
          values[first_property_ + *index] = value;
          guess = *index + 1;
        }
      }
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (values[i]) {
          push_value(batch.columns[i], *values[i]);
        } else {
          batch.columns[i].push_null();
        }
      }

      wkb.clear();
      try {
        if (feature.geometry) geojson_to_wkb(*feature.geometry, wkb);
      } catch (const BadGeometry&) {
        wkb.clear();
        batch.status[batch.geometry.size()] = Status::invalid;
      }
      batch.geometry.push_bytes_or_null(wkb);
    }
  }

  std::string name_;
  GeoJsonScanner scanner_;
  Names names_;
  std::size_t first_property_ = 0;
};

/// Null for JSON that GDAL should try instead, such as TopoJSON, Esri JSON or a file with bare NaNs.
std::unique_ptr<Reader> open_geojson(const TextSource& source, const std::string& layer_name, int threads) {
  try {
    return std::make_unique<GeoJsonReader>(source, layer_name, threads);
  } catch (const OverLimit& over) {
    throw DataError("{} is over the limit of {}", source.name, over.limit);
  } catch (const OtherDialect&) {
    return nullptr;
  }
}

/// GDAL would read only the first of them.
bool has_several_collections(const TextSource& source) {
  constexpr std::string_view type = "\"FeatureCollection\"";
  TextFile file(source);
  int count = 0;
  for (std::string text; count < 2 && file.read(text, 1 << 20);
       text.erase(0, text.size() - std::min(text.size(), type.size() - 1))) {
    for (std::size_t at = text.find(type); at != std::string::npos; at = text.find(type, at + 1)) ++count;
  }
  return count >= 2;
}

/// As GDAL numbers them: by a whole number that is their id, or their property of that name, or else from 0.
FeatureIds feature_ids(const Schema& schema) {
  const bool has_ids = !schema.fields.empty() && schema.fields[0].role == Role::geojson_id;
  const std::optional<std::size_t> id = has_ids ? 0 : schema.find("id");
  return {id && is_integer(schema.fields[*id].type) ? id : std::nullopt, 0};
}

}  // namespace

std::unique_ptr<Reader> read_geojson(const InputFile& file) {
  const ReadOptions& options = file.options;
  if (std::string head;
      (file.extension == "geojson" || file.extension == "json") && !TextFile(file.source).read(head, 1))
    throw DataError("{} is empty. It may have been cut short; get it again", file.source.name);
  if (options.open_options.empty()) {
    auto reader = open_geojson(file.source, file.stem, options.threads);
    if (reader && (options.layer.empty() || options.layer == reader->schema().layer_name)) {
      const FeatureIds ids = feature_ids(reader->schema());
      return filtered(std::move(reader), options.where, file.source.name, ids);
    }
  }
  if (file.extension != "geojson" && file.extension != "json" && has_several_collections(file.source)) {
    throw DataError(
        "{} holds several FeatureCollections, which can be read only as plain GeoJSON, without --oo or --layer",
        file.source.name);
  }
  return open_text_with_gdal(file.source, options, false);
}

}  // namespace roofyield
