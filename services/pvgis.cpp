#include "services/pvgis.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "formats/weather/weather_file.hpp"

namespace roofyield {
namespace {

constexpr std::array<const char*, 4> mount_names{"fixed", "inclined_axis", "vertical_axis", "two_axis"};

/// PVGIS is reported to refuse a higher `systemcost`, which a house's system reaches in dong or rupiah.
constexpr double highest_system_cost = 1e8;

std::string number(double value) { return fmt::format("{:.10g}", value); }

Query place_query(double latitude_deg, double longitude_deg) {
  // Four decimals are 11 m, far finer than its data, and let nearby requests share the cache.
  return {{"lat", fmt::format("{:.4f}", latitude_deg)},
          {"lon", fmt::format("{:.4f}", longitude_deg)},
          {"outputformat", "json"}};
}

Query site_query(const PvgisRequest& request) {
  Query query = place_query(request.latitude_deg, request.longitude_deg);
  query.emplace_back("usehorizon", request.use_terrain || !request.horizon_deg.empty() ? "1" : "0");
  std::vector<std::string> heights;
  for (const float height : request.horizon_deg) heights.push_back(fmt::format("{:.4g}", height));
  if (!heights.empty()) query.emplace_back("userhorizon", join(heights, ","));
  if (!request.database.empty()) query.emplace_back("raddatabase", request.database);
  return query;
}

/// PVGIS counts azimuth from south, with west positive.
std::string aspect_of(const PvgisRequest& request) {
  return number(value_or(request.plane.azimuth_deg, towards_equator_deg(request.latitude_deg)) - 180);
}

Query mount_query(const PvgisRequest& request) {
  const Plane& plane = request.plane;
  const bool optimise = !exists(plane.tilt_deg);
  const std::string angle = optimise ? "1" : number(plane.tilt_deg);
  if (plane.tracking == Tracking::fixed) {
    if (optimise && !exists(plane.azimuth_deg)) return {{"optimalangles", "1"}};
    return {{optimise ? "optimalinclination" : "angle", angle}, {"aspect", aspect_of(request)}};
  }
  if (plane.tracking == Tracking::two_axis) return {{"fixed", "0"}, {"twoaxis", "1"}};
  const std::string axis = plane.tracking == Tracking::inclined_axis ? "inclined" : "vertical";
  return {{"fixed", "0"}, {axis + "_axis", "1"}, {axis + (optimise ? "_optimum" : "axisangle"), angle}};
}

/// Numbers may come as strings, and one that is unknown as "?(0)".
Json with_numbers(const Json& row) {
  if (!row.is_object()) throw DataError("its figures are missing");
  Json clean = row;
  for (Json& value : clean) {
    if (value.is_string()) value = exists(number_of(value)) ? Json(number_of(value)) : Json();
  }
  return clean;
}

Weather parse_year_of_weather(std::string_view text) {
  Weather weather = parse_weather(text, "PVGIS");
  if (weather.records.size() < hours_per_year)
    throw DataError("it has {}, less than a year", counted(std::ssize(weather.records), "hour"));
  return weather;
}

}  // namespace

PvgisYear parse_pvcalc(std::string_view text, Tracking tracking) {
  const std::string mount = mount_names[static_cast<std::size_t>(tracking)];
  const Json reply = parse_reply(text);
  const Json totals = with_numbers(member_at(reply, "/outputs/totals/" + mount));
  PvgisYear year;
  year.kwh.fill(missing);
  std::array<Json, 12> rows;
  for (const Json& row : member_at(reply, "/outputs/monthly/" + mount)) {
    const double month = number_at(row, "/month");
    if (!(month >= 1 && month <= 12)) throw DataError("a month has no number");
    rows[static_cast<std::size_t>(month) - 1] = with_numbers(row);
    year.kwh[static_cast<std::size_t>(month) - 1] = number_at(row, "/E_m");
  }
  year.kwh_year = number_at(totals, "/E_y");
  if (!(year.kwh_year >= 0 && total(year.kwh) >= 0)) throw DataError("it lacks the yearly or a monthly energy yield");
  year.deviation_kwh = number_at(totals, "/SD_y");
  year.poa_kwh_m2 = number_at(totals, "/H(i)_y");
  year.tilt_deg = number_at(reply, "/inputs/mounting_system/" + mount + "/slope/value");
  year.azimuth_deg = std::fmod(number_at(reply, "/inputs/mounting_system/" + mount + "/azimuth/value") + 540, 360);
  year.json = to_text({{"inputs", member_at(reply, "/inputs")}, {"monthly", rows}, {"totals", totals}});
  return year;
}

Horizon parse_pvgis_horizon(std::string_view text) {
  const Json reply = parse_reply(text);
  const Json& profile = member_at(reply, "/outputs/horizon_profile");
  Horizon horizon;
  // It runs from north (-180) round to north again, at equal steps.
  for (const Json& point : profile) {
    const double expected =
        -180 + 360.0 * static_cast<double>(horizon.heights_deg.size()) / static_cast<double>(profile.size() - 1);
    if (!(std::abs(number_at(point, "/A") - expected) < 0.1 && std::abs(number_at(point, "/H_hor")) <= 90))
      throw DataError("its horizon has unevenly spaced azimuths or an invalid elevation angle");
    horizon.heights_deg.push_back(static_cast<float>(std::max(number_at(point, "/H_hor"), 0.0)));
  }
  if (horizon.empty()) throw DataError("it has no horizon");
  horizon.heights_deg.pop_back();
  return horizon;
}

PvgisYear Pvgis::pvcalc(const PvgisRequest& request) const {
  constexpr std::array technologies{"crystSi", "crystSi2025", "CIS", "CdTe", "Unknown"};
  Query query = site_query(request);
  query.insert(query.end(), {{"peakpower", number(request.capacity_kwp)},
                             {"loss", number(100 * request.loss)},
                             {"pvtechchoice", technologies[static_cast<std::size_t>(request.technology)]},
                             {"mountingplace", request.building_mounted ? "building" : "free"}});
  std::ranges::move(mount_query(request), std::back_inserter(query));
  if (request.system_cost > 0 && request.system_cost <= highest_system_cost) {
    query.insert(query.end(), {{"pvprice", "1"},
                               {"systemcost", number(request.system_cost)},
                               {"interest", number(100 * request.interest)},
                               {"lifetime", number(request.lifetime_years)}});
  }
  return client_.get("PVcalc", query,
                     [&](std::string_view text) { return parse_pvcalc(text, request.plane.tracking); });
}

Weather Pvgis::series(const PvgisRequest& request, int year) const {
  Query query = site_query(request);
  query.insert(query.end(),
               {{"startyear", number(year)},
                {"endyear", number(year)},
                {"components", "1"},
                {"trackingtype", std::array{"0", "5", "3", "2"}[static_cast<std::size_t>(request.plane.tracking)]},
                {"angle", number(value_or(request.plane.tilt_deg, 0))},
                {"aspect", aspect_of(request)}});
  return client_.get("seriescalc", query, parse_year_of_weather);
}

Weather Pvgis::typical_year(const PvgisRequest& request) const {
  Query query = site_query(request);
  std::erase_if(query, [](const auto& item) { return item.first == "raddatabase"; });
  return client_.get("tmy", query, parse_year_of_weather);
}

Horizon Pvgis::horizon(double latitude_deg, double longitude_deg) const {
  return client_.get("printhorizon", place_query(latitude_deg, longitude_deg), parse_pvgis_horizon);
}

}  // namespace roofyield
