#include "formats/yield_file.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

#include "core/error.hpp"
#include "formats/json_object.hpp"

namespace roofyield {
namespace {

constexpr double most_yield = 4500;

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

YieldTable::Region read_region(const JsonObject& object) {
  YieldTable::Region region{object.texts("names"),
                            {object.number("yield_kwh_kwp", 1, most_yield), object.number_or("longitude", -180, 180)}};
  if (region.names.empty()) object.fail("names", "is needed");
  region.entry.name = region.names.back();
  region.entry.climate = {.latitude_deg = object.number("latitude", -90, 90), .pvout = region.entry.yield_kwh_kwp};
  read_months(object, region.entry.climate);
  return region;
}

}  // namespace

YieldTable read_yield_table(const std::string& name) {
  const Json json = load_named_json("yields", name, "yield table");
  const JsonObject root(json, name,
                        {"version", "tilt_deg", "yield_kwh_kwp", "bounds", "climate", "bands", "regions", "fallback"});
  YieldTable::Contents contents{
      .name = name, .tilt_deg = root.number_or("tilt_deg", 0, 90), .fallback = root.text_or("fallback")};
  if (const auto box = root.numbers("bounds", -180, 180, 4); !box.empty())
    contents.bounds = {box[0], box[1], box[2], box[3]};
  if (root.has("climate")) {
    const JsonObject climate =
        root.object("climate", {"name", "latitude", "GHI", "DNI", "DIF", "GTI", "PVOUT", "OPTA", "TEMP", "months"});
    contents.climate = read_climate(climate);
    contents.climate_name = climate.text_or("name");
  }
  for (const JsonObject& band : root.objects("bands", {"name", "latitude", "factor"})) {
    contents.bands.push_back({band.number("latitude", -90, 90),
                              root.number("yield_kwh_kwp", 1, most_yield) * band.number("factor", 0.01, 10)});
    if (band.has("name")) contents.band_names.emplace_back(band.text_or("name"), contents.bands.back().x);
  }
  for (const JsonObject& region :
       root.objects("regions", {"names", "latitude", "longitude", "yield_kwh_kwp", "months"}))
    contents.regions.push_back(read_region(region));
  if (contents.bands.empty() && contents.regions.empty()) throw UsageError("{} needs 'bands' or 'regions'", name);

  YieldTable table(contents);
  if (!contents.fallback.empty() && table.fallback() == nullptr)
    root.fail("fallback", "must name one of the regions or bands");
  return table;
}

}  // namespace roofyield
