#pragma once

#include <string_view>
#include <utility>

#include "vector/city/city_source.hpp"

namespace roofyield::city {

/// Names have lost their prefixes, since they are the same in every version of CityGML and its namespaces are not.
struct XmlElement {
  std::string name;
  std::vector<std::pair<std::string, std::string>> attributes{};
  std::string text{};
  std::vector<XmlElement> children{};

  /// Empty when there is none.
  std::string_view attribute(std::string_view wanted) const {
    for (const auto& [key, value] : attributes) {
      if (key == wanted) return value;
    }
    return {};
  }
};

struct CityGmlBuilding final : CityBuilding {
  XmlElement root;
  std::size_t size = 0;

  std::vector<Attribute> attributes() const override;
  std::vector<Part> parts() const override;
  std::size_t bytes() const override { return size; }

  /// The building, then its parts and theirs.
  std::vector<const XmlElement*> family() const;
};

/// N for a property such as lodNSolid, or nothing.
std::optional<int> level_in_name(std::string_view name);

inline bool is_part_property(std::string_view name) {
  return name == "consistsOfBuildingPart" || name == "buildingPart";
}

inline bool holds_coordinates(std::string_view name) {
  return name == "posList" || name == "pos" || name == "coordinates";
}

inline bool is_boundary_property(std::string_view name) { return name == "boundedBy" || name == "boundary"; }

}  // namespace roofyield::city
