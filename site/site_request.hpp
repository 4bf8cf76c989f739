#pragma once

#include "pipeline/engine/job.hpp"

namespace roofyield {

/// One study from start to end, as JSON. `source` is atlas, pvgis, open-meteo, weather or table, or empty for the best
/// local one.
Json study_site(Point lon_lat, const std::string& source, const EstimateSpec& spec, Settings settings);

}  // namespace roofyield
