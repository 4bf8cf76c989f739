#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/calendar.hpp"
#include "energy/physics/simulation.hpp"

namespace roofyield {

struct WeatherRecord {
  double unix_seconds = 0;  ///< Where the sun belongs: the moment of an instant value, or the middle of a mean.
  double ghi = missing, dni = missing, dif = missing;  ///< W/m2.
  double poa = missing, poa_beam = missing;            ///< W/m2 on `Weather::plane`, for series that have only that.
  double air_c = missing;
  double wind_m_s = missing;
};

/// Records at equal steps. A typical year's months may come from different years.
struct Weather {
  std::string name;
  std::string format;
  double latitude_deg = missing, longitude_deg = missing;
  double utc_offset_h = missing;  ///< Of the site's clock, if the source says.
  double stamp_offset_h = 0;      ///< From UTC to the clock in which the records run from midnight to midnight.
  std::optional<Plane> plane{};
  std::vector<WeatherRecord> records{};
};

/// Gives each hourly record without light that of the same hour on the nearest day, with a warning.
/// Throws a DataError when more than a tenth of the daylight is missing.
void fill_gaps(Weather& weather);

/// GHI, DNI and DIF, from whichever of them a record has. They are missing if it has too few.
Irradiance irradiance_of(const Weather& weather, const WeatherRecord& record, const Direction& sun, double normal_w_m2,
                         bool split_ghi);

}  // namespace roofyield
