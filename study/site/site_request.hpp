#pragma once

#include "settings/settings.hpp"
#include "study/estimate_spec.hpp"
#include "study/site/site_question.hpp"

namespace roofyield {

/// One study from start to end, as JSON. `source` is atlas, pvgis, open-meteo, weather or table, or empty for the best
/// local one. The coordinates may be missing where the source needs none. `hourly` adds every hour's flows.
/// With `buildings`, the study is of the only one, or else of the one at the coordinates.
Json study_site(Point lon_lat, const std::string& source, const EstimateSpec& spec, Settings settings, bool hourly,
                std::unique_ptr<const BuildingMap> buildings);

/// The key of a setting that names a column which a single site cannot read, or empty.
std::string setting_from_column(const Settings& settings, bool has_buildings);

/// False for a table, a given yield or one weather file, on level land.
bool needs_place(const SiteQuestion& question, const SiteSources& sources, const Parameters& parameters);

/// The coordinates that were given, or else the settings' own, unless a table's region stands in for them.
Point place_of_site(Point lon_lat, const Parameters& parameters);

}  // namespace roofyield
