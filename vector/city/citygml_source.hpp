#pragma once

#include "vector/city/city_source.hpp"
#include "vector/text_file.hpp"

namespace roofyield::city {

/// True when the root element of an XML file is a CityModel.
bool starts_like_citygml(const TextSource& source);

/// Streams a CityGML file, and holds only a few buildings at a time.
std::unique_ptr<CitySource> citygml_source(TextSource source);

}  // namespace roofyield::city
