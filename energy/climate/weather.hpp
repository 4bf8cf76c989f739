#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/calendar.hpp"
#include "energy/climate/climate_model.hpp"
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

/// Whole years of weather, ready to simulate. Safe to share between threads.
class WeatherYears {
 public:
  /// 29 February is dropped. Anything but whole years, and light that is missing by day, is a DataError.
  /// With `split_ghi`, DNI and DIF come from GHI by Erbs's model even where the source has its own.
  WeatherYears(const Weather& weather, SkyModel sky, bool split_ghi);

  double latitude_deg() const { return latitude_deg_; }
  double longitude_deg() const { return longitude_deg_; }
  double utc_offset_h() const { return utc_offset_h_; }
  int years() const { return years_; }
  double ghi_kwh_m2() const { return ghi_kwh_m2_; }

  /// The mean over the years.
  PlaneYear year_of(const PvSystem& system, Simulation& simulation) const;
  /// The hours of the year with the median GHI, by a clock `utc_offset_h` ahead of UTC.
  void hours_of(const PvSystem& system, double utc_offset_h, Simulation& simulation, Hourly& year) const;

 private:
  double latitude_deg_, longitude_deg_, utc_offset_h_;
  double step_h_ = 1;
  int years_ = 1;
  int median_year_ = 0;
  double ghi_kwh_m2_ = 0;
  SunPath moments_;  ///< Only those with light.
  SkyLight sky_;
  std::vector<std::uint8_t> months_;
  std::vector<int> year_numbers_;
  std::vector<float> utc_hours_;  ///< From the start of the year.
};

}  // namespace roofyield
