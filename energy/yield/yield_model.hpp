#pragma once

#include <string_view>

#include "energy/climate/climate_model.hpp"
#include "energy/climate/synthetic_year.hpp"
#include "pipeline/estimate/yield_sources.hpp"

namespace roofyield {

/// A place and what the rasters say of it. Its coordinates are missing when it has none.
struct Site {
  double longitude_deg = missing;
  Climate climate{.latitude_deg = missing};
};

/// One plane's year.
struct Yield {
  Monthly months{};  ///< kWh/kWp.
  double kwh_kwp = missing;
  double poa_kwh_m2 = missing;
  Plane plane{missing, missing};  ///< Its angles are missing where the method or a tracker has none.
};

/// The share of the expected energy that nine years in ten exceed.
inline double p90_share(double uncertainty) { return 1 - 1.2815516 * uncertainty; }

/// Every yield method behind one face, for one thread.
class YieldModel {
 public:
  enum class Outcome : std::uint8_t { ready, far_from_source, no_data, unknown_region };

  /// Without `with_months`, methods that would need the sky model only for the months leave them out.
  YieldModel(const YieldSources& sources, bool with_months) : sources_(sources), with_months_(with_months) {}

  /// Later calls are about this site, and are only allowed after `ready` or `far_from_source`.
  /// `parameters` must outlive them.
  Outcome settle(const Site& site, const Parameters& parameters);

  /// The method and, for the atlas, which layers it had.
  std::string_view method() const { return method_; }
  /// The standard deviation of a year's energy, as a share of it.
  double uncertainty() const { return uncertainty_; }
  /// The table's region that was taken for being the nearest; empty if none was.
  const std::string& region_taken() const { return region_taken_; }
  /// True when the site has neither a region nor a place, and took the table's fallback.
  bool took_fallback() const { return took_fallback_; }
  double utc_offset_h() const;
  double latitude_deg() const { return climate_.latitude_deg; }

  /// The system that the settings describe, with any unset angle filled in.
  PvSystem system();
  /// The tilt that gets the most light when it faces the equator.
  double best_tilt_deg() { return follows_plane() ? usual_tilt_deg(atlas_system(0, 180)) : 0; }
  Yield yield_of(const PvSystem& system);
  /// kWh/kWp in each hour of the local clock, adding up to `months`.
  void hours_of(const PvSystem& system, const Monthly& months, Hourly& year);

 private:
  Outcome settle_weather(const Site& site);
  Outcome settle_table(const Site& site);
  bool follows_plane() const;
  SkyModel sky() const;
  ClimateModel& sky_model();
  double usual_tilt_deg(const PvSystem& system);
  PlaneYear simulate(const PvSystem& system);
  Yield scaled_yield(const PvSystem& system);

  struct WeatherKey {
    const WeatherYears* weather;
    PvSystem system;
    bool operator==(const WeatherKey&) const = default;
  };

  const YieldSources& sources_;
  bool with_months_;
  ClimateModel climate_model_;
  SyntheticYear synthetic_;
  Simulation simulation_;
  Memo<WeatherKey, PlaneYear> weather_years_{1024};

  const Parameters* parameters_ = nullptr;
  Climate climate_;
  bool sky_settled_ = false;
  Monthly atlas_months_{};
  double longitude_deg_ = missing;
  const WeatherYears* weather_ = nullptr;
  double stated_kwh_kwp_ = missing;  ///< Of the simple, table and given methods.
  std::string region_taken_;
  bool took_fallback_ = false;
  std::string_view method_;
  double uncertainty_ = 0;
};

}  // namespace roofyield
