#pragma once

#include "vector/format.hpp"

namespace roofyield::city {

inline constexpr std::string_view building_layer = "Building";

bool is_cityjson(const std::string& path);
bool is_citygml(const std::string& path);

/// Each returns null for a file that is not of its kind.
std::unique_ptr<Reader> read_cityjson(const InputFile& file);
std::unique_ptr<Reader> read_citygml(const InputFile& file);

}  // namespace roofyield::city
