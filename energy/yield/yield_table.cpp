#include "energy/yield/yield_table.hpp"

#include <algorithm>
#include <cctype>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "formats/json_object.hpp"
#include "geo/ground.hpp"

namespace roofyield {
namespace {

constexpr double most_yield = 4500;

std::string region_key(std::string_view name) {
  std::string key = folded(name);
  std::erase_if(key, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return key;
}

void read_months(const JsonObject& object, Climate& climate) {
  std::ranges::copy(object.numbers("months", 0, most_yield, 12), climate.monthly_pvout.begin());
}

Climate read_climate(const JsonObject& object) {
  const auto total = [&](const char* key) { return object.number_or(key, 1, most_yield); };
  Climate climate{object.number("latitude", -90, 90),
                  total("GHI"),
                  total("DNI"),
                  total("DIF"),
                  total("GTI"),
                  object.number("PVOUT", 1, most_yield),
                  object.number_or("OPTA", 0, 90),
                  object.number_or("TEMP", -60, 60)};
  read_months(object, climate);
  return climate;
}

}  // namespace

YieldTable::YieldTable(const std::string& name) : name_(name) {
  const Json json = load_named_json("yields", name, "yield table");
  const JsonObject root(json, name,
                        {"version", "tilt_deg", "yield_kwh_kwp", "bounds", "climate", "bands", "regions", "fallback"});
  tilt_deg_ = root.number_or("tilt_deg", 0, 90);
  if (const auto box = root.numbers("bounds", -180, 180, 4); !box.empty()) bounds_ = {box[0], box[1], box[2], box[3]};
  if (root.has("climate"))
    climate_ = read_climate(
        root.object("climate", {"latitude", "GHI", "DNI", "DIF", "GTI", "PVOUT", "OPTA", "TEMP", "months"}));

  for (const JsonObject& band : root.objects("bands", {"name", "latitude", "factor"})) {
    bands_.push_back({band.number("latitude", -90, 90),
                      root.number("yield_kwh_kwp", 1, most_yield) * band.number("factor", 0.01, 10)});
  }
  std::ranges::sort(bands_, {}, &Point::x);
  for (const JsonObject& region :
       root.objects("regions", {"names", "latitude", "longitude", "yield_kwh_kwp", "months"})) {
    Region own{region.texts("names"),
               {region.number("yield_kwh_kwp", 1, most_yield), region.number_or("longitude", -180, 180)}};
    if (own.keys.empty()) region.fail("names", "is needed");
    own.entry.climate = {.latitude_deg = region.number("latitude", -90, 90), .pvout = own.entry.yield_kwh_kwp};
    read_months(region, own.entry.climate);
    own.entry.name = own.keys.back();
    region_names_.push_back(own.keys.back());
    std::ranges::transform(own.keys, own.keys.begin(), region_key);
    regions_.push_back(std::move(own));
  }
  if (bands_.empty() && regions_.empty()) throw UsageError("{} needs 'bands' or 'regions'", name);
  fallback_ = root.text_or("fallback");
  if (!fallback_.empty() && fallback() == nullptr) root.fail("fallback", "must name one of the regions");
}

const YieldTable::Entry* YieldTable::nearest_region(Point lon_lat) const {
  const Entry* excluded = fallback();
  const Entry* found = nullptr;
  double least_m = std::numeric_limits<double>::infinity();
  for (const Region& region : regions_) {
    const double away_m = ground_distance_m(lon_lat, {region.entry.longitude_deg, region.entry.climate.latitude_deg});
    if (&region.entry == excluded || !(away_m < least_m)) continue;
    least_m = away_m;
    found = &region.entry;
  }
  return found;
}

YieldTable::Entry YieldTable::at_latitude(double latitude_deg) const {
  const auto above = std::ranges::upper_bound(bands_, latitude_deg, {}, &Point::x);
  const Point high = above == bands_.end() ? bands_.back() : *above;
  const Point low = above == bands_.begin() ? high : *(above - 1);
  const double yield = high.x == low.x ? low.y : std::lerp(low.y, high.y, (latitude_deg - low.x) / (high.x - low.x));
  return {yield, missing, climate_.value_or(Climate{.latitude_deg = latitude_deg, .pvout = yield})};
}

const YieldTable::Entry* YieldTable::region(std::string_view name) const {
  const std::string key = region_key(name);
  for (const Region& region : regions_) {
    if (std::ranges::count(region.keys, key) > 0) return &region.entry;
  }
  return nullptr;
}

std::string YieldTable::complaint(std::string_view name) const {
  if (regions_.empty()) return fmt::format("the yield table {} goes by latitude and has no regions", name_);
  return fmt::format("the yield table {} {}; set energy.region to one of: {}", name_,
                     name.empty() ? "goes by region" : "has no region " + quote(name), join(region_names_));
}

}  // namespace roofyield
