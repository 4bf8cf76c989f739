#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/schema.hpp"
#include "settings/settings.hpp"

namespace roofyield {

/// Every result column with a fixed name: its maker, its unit, how it adds up, and its name in a Shapefile.
const std::vector<Field>& result_fields();

/// `name` must be one of those.
const Field& result_field(std::string_view name);
bool is_result_name(std::string_view name);
/// True when the rows are those of `aggregate`.
bool holds_totals(const Schema& schema);

/// Sets aside what an earlier estimate left and this one has not replaced, such as its months, so that totals never mix
/// the two.
void set_aside_stale_results(Schema& schema);

std::size_t add_result(Schema& schema, std::string_view name);

/// How the mean of a raster's layer adds up.
Total ground_mean_of(const std::string& layer);

/// A footprint with at least this share inside another is left out of totals, when that is asked for.
inline constexpr double overlapping_share = 0.5;

/// True where pay for exports may grow at a rate of its own, so that totals of the cash flow need `feed_in_year1`.
bool needs_feed_in(const Settings& settings);

/// energy_01_kwh for month 0.
std::string monthly_energy_name(int month);

}  // namespace roofyield
