#include "services/open_meteo.hpp"

#include <ctime>
#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "core/time_zone.hpp"
#include "energy/climate/climate.hpp"
#include "formats/timestamps.hpp"

namespace roofyield {
namespace {

constexpr double day_s = 86400;
constexpr double settled_after_s = 7 * day_s;

std::string date_text(double seconds) { return format_time("%E4Y-%m-%d", std::llround(std::floor(seconds))); }

/// Times are ISO text or Unix seconds, as the request chose.
double seconds_of(const Json& time) {
  const auto stamp = time.is_string() ? parse_stamp(time.get<std::string>()) : std::nullopt;
  const double seconds = stamp ? stamp->seconds(DateOrder::month_first) : number_of(time);
  if (!(std::abs(seconds) < 1e11)) throw DataError("one of its timestamps is unreadable");
  return seconds;
}

double today() { return day_s * std::floor(static_cast<double>(std::time(nullptr)) / day_s); }

/// Recent days may still change, and SARAH-3 does not have them yet.
bool is_settled(double last_day) { return last_day < today() - settled_after_s; }

}  // namespace

Json parse_open_meteo(std::string_view text) {
  Json reply = parse_reply(text);
  const Json& times = member_at(reply, "/hourly/time");
  if (!times.is_array() || times.empty()) throw DataError("it has no hourly records");
  for (const Json& time : times) seconds_of(time);
  for (const Json& series : reply["hourly"]) {
    if (!series.is_array() || series.size() != times.size()) throw DataError("its series differ in length");
  }
  return reply;
}

Weather open_meteo_weather(const Json& reply, double latitude_deg, double longitude_deg, std::string name) {
  // Each value is the mean of the hour before its timestamp, so the year's records run an hour behind UTC.
  Weather weather{.name = std::move(name),
                  .format = "Open-Meteo",
                  .latitude_deg = latitude_deg,
                  .longitude_deg = longitude_deg,
                  .stamp_offset_h = 1};
  const Json& hourly = reply["hourly"];
  const auto value = [&](const char* series, std::size_t i) {
    return hourly.contains(series) ? number_of(hourly[series][i]) : missing;
  };
  for (std::size_t i = 0; i < hourly["time"].size(); ++i) {
    weather.records.push_back({.unix_seconds = seconds_of(hourly["time"][i]) - 1800,
                               .ghi = value("shortwave_radiation", i),
                               .dni = value("direct_normal_irradiance", i),
                               .dif = value("diffuse_radiation", i),
                               .air_c = usual_temperature_c(latitude_deg) + 3,
                               .wind_m_s = 2});
  }
  fill_gaps(weather);
  return weather;
}

std::string OpenMeteo::model_for(double latitude_deg, double longitude_deg, double first_day, double last_day) const {
  if (model_ != "satellite_radiation_seamless") return model_;
  const bool on_sarah_grid = std::abs(latitude_deg) <= 65 && std::abs(longitude_deg) <= 65;
  if (on_sarah_grid && is_settled(last_day) && first_day >= unix_seconds(1983, 1, 1)) return "eumetsat_sarah3";
  // The seamless model is Himawari from 90 E, which starts during 2015, and Meteosat from 60 W, which starts in 2025
  // or later. Neither sees the high latitudes.
  const bool from_himawari =
      longitude_deg >= 90 && std::abs(latitude_deg) <= 60 && first_day >= unix_seconds(2016, 1, 1);
  const bool from_meteosat = longitude_deg >= -60 && longitude_deg < 90 && std::abs(latitude_deg) <= 65 &&
                             first_day >= unix_seconds(2026, 1, 1);
  return from_himawari || from_meteosat ? model_ : std::string(reanalysis);
}

Json OpenMeteo::ask(double latitude_deg, double longitude_deg, double first_day, double last_day,
                    const std::string& variables) const {
  const std::string model = model_for(latitude_deg, longitude_deg, first_day, last_day);
  Query query{{"latitude", fmt::format("{:.4f}", latitude_deg)},
              {"longitude", fmt::format("{:.4f}", longitude_deg)},
              {"start_date", date_text(first_day)},
              {"end_date", date_text(last_day)},
              {"hourly", variables}};
  // Without a model, the satellite host answers from reanalysis.
  if (model != reanalysis) query.emplace_back("models", model);
  query.emplace_back("timezone", "GMT");
  // It counts ten variables for two weeks as one call.
  const double weight = std::max(
      1.0, static_cast<double>(split(variables, ',').size()) / 10 * (last_day - first_day + day_s) / (14 * day_s));
  Json reply = client_.get("archive", query, parse_open_meteo, !is_settled(last_day), weight);
  reply["model"] = model;
  return reply;
}

Json OpenMeteo::days(double latitude_deg, double longitude_deg, double first_day, double last_day,
                     double utc_offset_h) const {
  const double offset_s = std::round(3600 * utc_offset_h);
  Json reply = ask(latitude_deg, longitude_deg, first_day - (offset_s > 0 ? day_s : 0),
                   std::min(offset_s < 0 ? last_day + day_s : last_day, today()),
                   "shortwave_radiation,direct_radiation,shortwave_radiation_instant,direct_radiation_instant,global_"
                   "tilted_irradiance_instant,"
                   "terrestrial_radiation_instant,terrestrial_radiation,global_tilted_irradiance");
  if (offset_s == 0) return reply;
  Json hourly;
  const Json& times = reply["hourly"]["time"];
  for (const auto& [name, series] : reply["hourly"].items()) {
    hourly[name] = Json::array();
    for (std::size_t i = 0; i < times.size(); ++i) {
      const double local = seconds_of(times[i]) + offset_s;
      if (local < first_day || local >= last_day + day_s) continue;
      hourly[name].push_back(name == "time" ? Json(format_time("%E4Y-%m-%dT%H:%M", std::llround(local))) : series[i]);
    }
  }
  reply["hourly"] = hourly;
  if (member_at(reply, "/hourly_units").is_object()) reply["hourly_units"]["time"] = "iso8601";
  reply["utc_offset_seconds"] = std::lround(offset_s);
  reply["timezone"] = reply["timezone_abbreviation"] = fmt::format("GMT{:+g}", utc_offset_h);
  return reply;
}

OpenMeteo::Year OpenMeteo::year(double latitude_deg, double longitude_deg, int year) const {
  const Json reply = ask(latitude_deg, longitude_deg, unix_seconds(year, 1, 1), unix_seconds(year, 12, 31),
                         "shortwave_radiation,direct_normal_irradiance,diffuse_radiation");
  return {open_meteo_weather(reply, latitude_deg, longitude_deg, fmt::format("Open-Meteo's {}", year)),
          text_at(reply, "/model")};
}

}  // namespace roofyield
