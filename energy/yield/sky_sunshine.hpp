#pragma once

#include "energy/climate/climate_model.hpp"
#include "energy/climate/synthetic_year.hpp"
#include "energy/yield/sunshine.hpp"

namespace roofyield {

/// One thread's sky models. The sites of a method take turns at them.
struct SkyModels {
  ClimateModel climate;
  SyntheticYear synthetic;
  Simulation simulation;
  std::uint64_t sites_made = 0;
  std::uint64_t site_in_hand = 0;  ///< The one that `climate` is set to, counted from 1.
};

/// Sunshine that is known by long-term averages, so that the sky model gives its planes and hours.
class SkySunshine : public Sunshine {
 public:
  void hours_of(const PvSystem& system, const PlaneYield& plane, Clock clock, Hourly& year) const override;
  double relative_irradiation(const PvSystem& system) const override;

 protected:
  SkySunshine(const SunshineSource& source, const Site& site, const Climate& climate, SkyModel sky,
              const SystemOptions& system, const EnergyOptions& energy, SkyModels& models);

  /// Set to this site's climate.
  ClimateModel& sky_model() const;
  double usual_tilt_deg(const PvSystem& /*system*/) const override { return sky_model().best_tilt_deg(); }

  bool has_terrain_in_rasters() const { return !terrain_in_rasters_.empty(); }
  /// The factors that give a plane at this site back what it loses to terrain on average across the rasters' cell.
  const Yield& terrain_gains(const Plane& plane) const;

 private:
  SkyModels& models_;
  std::uint64_t number_;
  Climate climate_;
  SkyModel sky_;
  std::vector<Horizon> terrain_in_rasters_;
  mutable std::vector<std::pair<Plane, Yield>> terrain_gains_;
  mutable std::unique_ptr<YearlySky> yearly_sky_;
};

}  // namespace roofyield
