#pragma once

#include <string>
#include <vector>

#include "core/schema.hpp"

namespace roofyield {

inline constexpr std::size_t shapefile_name_bytes = 10;

/// Names for the written columns that differ even when case is ignored, as databases need.
std::vector<std::string> distinct_names(const Schema& schema);

/// The same in at most ten bytes. A column takes its declared short name, or else its own name cut short, with a
/// number at the end if that is taken.
std::vector<std::string> shapefile_names(const Schema& schema);

}  // namespace roofyield
