#pragma once

#include "pipeline/engine/job.hpp"
#include "study/site/building_map.hpp"

namespace roofyield {

/// The polygons of an input, read as `estimate` reads them. Null when it has no path. An input without any is a
/// DataError.
std::unique_ptr<const BuildingMap> read_building_map(const InputSpec& spec, const Settings& settings);

}  // namespace roofyield
