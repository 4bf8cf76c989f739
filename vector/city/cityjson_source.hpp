#pragma once

#include "vector/city/city_source.hpp"
#include "vector/text_file.hpp"

namespace roofyield::city {

/// A CityJSON object, and any CityJSONFeatures that follow it.
std::unique_ptr<CitySource> cityjson_source(const TextSource& source);

}  // namespace roofyield::city
