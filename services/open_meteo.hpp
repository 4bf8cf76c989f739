#pragma once

#include "energy/climate/weather.hpp"
#include "services/service_client.hpp"

namespace roofyield {

/// A reply of the archive whose times are readable and whose series are as long as them, or else a DataError.
Json parse_open_meteo(std::string_view text);
/// The hours of such a reply. It has no temperature or wind, so those are assumed from the latitude.
Weather open_meteo_weather(const Json& reply, double latitude_deg, double longitude_deg, std::string name);

/// Open-Meteo's satellite radiation archive. For any thread.
class OpenMeteo {
 public:
  static constexpr std::string_view credit = "Open-Meteo.com, CC BY 4.0";
  /// Stands for the model where no satellite covers the place and the dates.
  static constexpr std::string_view reanalysis = "reanalysis";

  struct Year {
    Weather weather;
    std::string model;
  };

  explicit OpenMeteo(const ServiceOptions& options)
      : client_("Open-Meteo", options.open_meteo_url, 5, options), model_(options.open_meteo_model) {}

  /// Its own reply for whole days, given as the UTC midnights that start the first and the last, with
  /// `model` added.
  /// Times are by a clock `utc_offset_h` ahead, which we apply ourselves because it truncates half-hour zones.
  Json days(double latitude_deg, double longitude_deg, double first_day, double last_day, double utc_offset_h) const;
  Year year(double latitude_deg, double longitude_deg, int year) const;

 private:
  std::string model_for(double latitude_deg, double longitude_deg, double first_day, double last_day) const;
  Json ask(double latitude_deg, double longitude_deg, double first_day, double last_day,
           const std::string& variables) const;

  ServiceClient client_;
  std::string model_;
};

}  // namespace roofyield
