#pragma once

#include <simdjson.h>

#include <array>

#include "vector/city/city_source.hpp"

namespace roofyield::city {

/// From the integers of a file to coordinates.
struct VertexTransform {
  std::array<double, 3> scale{1, 1, 1};
  std::array<double, 3> translate{};
};

/// A CityJSON object or a CityJSONFeature, which its buildings share.
struct CityJsonDocument {
  simdjson::dom::document json;
  std::vector<simdjson::dom::element> vertices;
  VertexTransform transform;
  std::size_t bytes_per_object = 0;
};

struct CityJsonBuilding final : CityBuilding {
  std::shared_ptr<const CityJsonDocument> document;
  std::string_view id;
  std::vector<simdjson::dom::element> objects;  ///< The building, then its parts.
  bool lacks_a_child = false;

  std::vector<Attribute> attributes() const override;
  std::vector<Part> parts() const override;
  std::size_t bytes() const override { return document->bytes_per_object * objects.size(); }
};

}  // namespace roofyield::city
