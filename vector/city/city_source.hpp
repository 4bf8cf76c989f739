#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "core/schema.hpp"
#include "vector/city/surfaces.hpp"
#include "vector/reader.hpp"
#include "vector/text_file.hpp"

namespace roofyield::city {

struct Attribute {
  std::string path;          ///< Tells it from others of the same name.
  std::string name;          ///< What its column is called, unless another path has taken that.
  std::optional<Type> type;  ///< Nothing for a null.
  std::string text{};
};

enum class Label { other, roof, ground };

/// The polygons of a Building or a BuildingPart, at its best level of detail.
struct Part {
  double level_of_detail = -1;
  std::vector<Polygon3> polygons{};  ///< Each has a ring, and each ring a vertex.
  std::vector<Label> labels{};       ///< One for each polygon.
  bool is_template = false;          ///< It has no polygons, but a template that is not read.
};

/// A building as its file has it. For any thread.
class CityBuilding {
 public:
  virtual ~CityBuilding() = default;
  /// Its id, its own attributes and then those of its parts. The first value for a path counts.
  virtual std::vector<Attribute> attributes() const = 0;
  /// The building itself, and then its parts. Throws BadGeometry or UnreadBuilding.
  virtual std::vector<Part> parts() const = 0;
  /// About how much of the file it takes.
  virtual std::size_t bytes() const = 0;
};

/// What is known of a file once it has been read through.
struct CitySurvey {
  std::set<std::string> crs_names;
  ObjectCounts others;  ///< The objects that are not buildings.

  static constexpr std::size_t most_names = 50;

  void note_crs(std::string_view name) {
    if (!name.empty() && crs_names.size() < most_names) crs_names.emplace(name);
  }
  void count_other(std::string_view type) {
    const std::string name(type.substr(0, 60));
    ++others[others.size() < most_names || others.contains(name) ? name : "other"];
  }
};

/// The buildings of a file, which is read once for its columns and again for its rows.
class CitySource {
 public:
  virtual ~CitySource() = default;
  /// Null at the end. Throws a DataError for a file that is cut short or malformed.
  virtual std::shared_ptr<const CityBuilding> next() = 0;
  /// These two are for the end of the first reading, whose buildings need not have had coordinates.
  virtual CitySurvey survey() const = 0;
  virtual std::unique_ptr<CitySource> again() const = 0;
};

/// True when the members of a file's first object show it to be CityJSON. Reads no more than it must.
bool starts_like_cityjson(const TextSource& source);
/// A CityJSON object, and any CityJSONFeatures that follow it.
std::unique_ptr<CitySource> cityjson_source(const TextSource& source);

/// True when the root element of an XML file is a CityModel.
bool starts_like_citygml(const TextSource& source);
/// Streams a CityGML file, and holds only a few buildings at a time.
std::unique_ptr<CitySource> citygml_source(TextSource source);

/// Of one CityJSONFeature or one CityGML building.
inline constexpr std::size_t largest_object_bytes = std::size_t{256} << 20;

}  // namespace roofyield::city
