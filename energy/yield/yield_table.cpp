#include "energy/yield/yield_table.hpp"

#include <algorithm>
#include <cctype>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "geo/ground.hpp"

namespace roofyield {
namespace {

std::string region_key(std::string_view name) {
  std::string key = folded(name);
  std::erase_if(key, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return key;
}

}  // namespace

YieldTable::YieldTable(Contents contents) : contents_(std::move(contents)) {
  std::ranges::sort(contents_.bands, {}, &Point::x);
  for (const auto& [name, latitude_deg] : contents_.band_names) {
    contents_.regions.push_back({{name}, at_latitude(latitude_deg)});
    contents_.regions.back().entry.name = name;
  }
  for (std::size_t i = 0; i < contents_.regions.size(); ++i) {
    for (const std::string& name : contents_.regions[i].names) by_name_.emplace(region_key(name), i);
  }
}

const YieldTable::Entry* YieldTable::nearest_region(Point lon_lat) const {
  const Entry* excluded = fallback();
  const Entry* found = nullptr;
  double least_m = std::numeric_limits<double>::infinity();
  for (const Region& region : contents_.regions) {
    const double away_m = ground_distance_m(lon_lat, {region.entry.longitude_deg, region.entry.climate.latitude_deg});
    if (&region.entry == excluded || !(away_m < least_m)) continue;
    least_m = away_m;
    found = &region.entry;
  }
  return found;
}

YieldTable::Entry YieldTable::at_latitude(double latitude_deg) const {
  const auto above = std::ranges::upper_bound(contents_.bands, latitude_deg, {}, &Point::x);
  const Point high = above == contents_.bands.end() ? contents_.bands.back() : *above;
  const Point low = above == contents_.bands.begin() ? high : *(above - 1);
  const double yield = high.x == low.x ? low.y : std::lerp(low.y, high.y, (latitude_deg - low.x) / (high.x - low.x));
  return {.yield_kwh_kwp = yield,
          .climate = contents_.climate.value_or(Climate{.latitude_deg = latitude_deg, .pvout = yield}),
          .borrows_months = true};
}

const YieldTable::Entry* YieldTable::region(std::string_view name) const {
  const auto found = by_name_.find(region_key(name));
  return found == by_name_.end() ? nullptr : &contents_.regions[found->second].entry;
}

std::string YieldTable::complaint(std::string_view name) const {
  if (contents_.regions.empty())
    return fmt::format("the yield table {} is organised by latitude and has no regions", contents_.name);
  std::vector<std::string> names;
  for (const Region& region : contents_.regions) names.push_back(region.entry.name);
  return fmt::format("the yield table {} {}; set energy.region to one of: {}", contents_.name,
                     name.empty() ? "is organised by region" : "has no region " + quote(name), join(names));
}

}  // namespace roofyield
