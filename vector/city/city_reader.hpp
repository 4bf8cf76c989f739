#pragma once

#include "vector/city/city_source.hpp"
#include "vector/reader.hpp"

namespace roofyield::city {

inline constexpr std::string_view building_layer = "Building";

struct CityOptions {
  std::string name;  ///< Of the file, for messages.
  std::shared_ptr<ObjectCounts> other_objects;
  bool follows_axis_order = false;
  std::optional<bool> swaps_axes{};  ///< The user's word, which overrules the file's.
  bool needs_a_building = false;
};

/// A row for each building, in the form that `ModelRows` takes. Null when it needs a building and there is none.
std::unique_ptr<Reader> open_city_reader(std::unique_ptr<CitySource> source, const CityOptions& options);

}  // namespace roofyield::city
