#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/time_zone.hpp"
#include "formats/json.hpp"
#include "formats/weather/weather_formats.hpp"

namespace roofyield {
namespace {

/// 20160101:0010
double seconds_of(std::string_view stamp) {
  const auto seconds = stamp.size() == 13 ? parse_time("%E4Y%m%d:%H%M", stamp) : std::nullopt;
  return seconds ? static_cast<double>(*seconds) : missing;
}

WeatherRecord record_of(std::string_view stamp, double offset_h, const std::function<double(const char*)>& value) {
  return {.unix_seconds = seconds_of(stamp) + 3600 * value_or(offset_h, 0),
          .ghi = value("G(h)"),
          .dni = value("Gb(n)"),
          .dif = value("Gd(h)"),
          .poa = value_or(value("G(i)"), value("Gb(i)") + value("Gd(i)") + value("Gr(i)")),
          .poa_beam = value("Gb(i)"),
          .air_c = value("T2m"),
          .wind_m_s = value("WS10m")};
}

/// PVGIS counts azimuth from south, with west positive.
Plane plane_of(Tracking tracking, double slope, double aspect, double latitude_deg) {
  if (tracking != Tracking::two_axis && !(slope >= 0 && slope <= 90))
    throw DataError("its header gives no slope for its plane-of-array irradiance");
  const double azimuth = std::abs(aspect) <= 360 ? std::fmod(aspect + 540, 360) : towards_equator_deg(latitude_deg);
  return {.tilt_deg = tracking == Tracking::two_axis ? 0 : slope,
          .azimuth_deg = azimuth,
          .tracking = tracking,
          .most_rotation_deg = 90};
}

}  // namespace

void read_pvgis_csv(const TextTable& table, Weather& weather) {
  const auto header =
      table.find_row([](std::string_view first) { return lower(first) == "time" || lower(first) == "time(utc)"; });
  if (!header) throw DataError("it has no row of column names that starts with 'time'");
  weather.latitude_deg = table.labelled("Latitude", *header);
  weather.longitude_deg = table.labelled("Longitude", *header);
  const bool is_typical = table.find_column(*header, {"G(h)"}).has_value();
  weather.format = is_typical ? "PVGIS typical year" : "PVGIS hourly series";
  if (!is_typical) {
    const double slope = table.labelled("Slope", *header);
    const double aspect = table.labelled("Azimuth", *header);
    const bool inclined =
        table.find_row([](std::string_view first) { return lower(first).find("inclined axis") != std::string::npos; })
            .has_value();
    const Tracking tracking = inclined          ? Tracking::inclined_axis
                              : !exists(slope)  ? Tracking::two_axis
                              : !exists(aspect) ? Tracking::vertical_axis
                                                : Tracking::fixed;
    weather.plane = plane_of(tracking, slope, aspect, weather.latitude_deg);
  }
  const double offset_h = table.labelled("Irradiance Time Offset", *header);
  // The records are followed by a legend.
  for (std::size_t row = *header + 1; row < table.rows().size() && parse_integer(table.text(row, 0).substr(0, 4));
       ++row) {
    weather.records.push_back(record_of(table.text(row, 0), offset_h, [&](const char* name) {
      return table.number(row, table.find_column(*header, {name}));
    }));
  }
}

void read_pvgis_json(std::string_view text, Weather& weather) {
  const Json root = parse_reply(text);
  weather.latitude_deg = number_at(root, "/inputs/location/latitude");
  weather.longitude_deg = number_at(root, "/inputs/location/longitude");
  const bool is_typical = member_at(root, "/outputs/tmy_hourly").is_array();
  const Json& rows = member_at(root, is_typical ? "/outputs/tmy_hourly" : "/outputs/hourly");
  if (!rows.is_array()) throw DataError("it is not a typical year or an hourly series from PVGIS");
  weather.format = is_typical ? "PVGIS typical year" : "PVGIS hourly series";
  for (const auto& [name, tracking] : {std::pair("fixed", Tracking::fixed),
                                       {"inclined_axis", Tracking::inclined_axis},
                                       {"vertical_axis", Tracking::vertical_axis},
                                       {"two_axis", Tracking::two_axis}}) {
    const Json& mount = member_at(root, std::string("/inputs/mounting_system/") + name);
    if (mount.is_object())
      weather.plane = plane_of(tracking, number_at(mount, "/slope/value"), number_at(mount, "/azimuth/value"),
                               weather.latitude_deg);
  }
  const double offset_h = number_at(root, "/inputs/location/irradiance_time_offset");
  for (const Json& row : rows) {
    weather.records.push_back(
        record_of(text_at(row, is_typical ? "/time(UTC)" : "/time"), offset_h,
                  [&](const char* name) { return row.contains(name) ? number_of(row[name]) : missing; }));
  }
}

}  // namespace roofyield
