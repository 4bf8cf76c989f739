#pragma once

#include "energy/yield/sky_sunshine.hpp"

namespace roofyield {

/// Sunshine whose yield is stated for one plane. It is moved to other planes, and behind horizons, by the ratio that
/// the sky model gives.
class StatedSunshine : public SkySunshine {
 public:
  struct Statement {
    double kwh_kwp;
    Climate climate;  ///< Gives the shape by month and by orientation.
    SkyModel sky;
    bool with_months;
  };

  StatedSunshine(const SunshineSource& source, const Site& site, const Statement& stated, const SystemOptions& system,
                 const EnergyOptions& energy, SkyModels& models)
      : SkySunshine(source, site, stated.climate, stated.sky, system, energy, models),
        kwh_kwp_(stated.kwh_kwp),
        with_months_(stated.with_months) {}

  bool may_clip_hours() const override {
    if (ac_limit() < source().own_ac_limit) return true;
    // Under half of the year's daylight at full power, no month needs all of its own.
    return kwh_kwp_ * energy_options().calibration > 0.5 * ac_limit() * hours_per_year / 2;
  }

 protected:
  double stated_kwh_kwp() const { return kwh_kwp_; }
  bool needs_months() const { return with_months_ || may_clip_hours(); }
  Plane towards_equator(double tilt_deg) const { return {tilt_deg, towards_equator_deg(source().latitude_deg)}; }

  /// The atlas's system on a plane.
  static PvSystem reference_on(const Plane& plane, const Horizon& horizon = {}) {
    PvSystem reference = atlas_system(0, 0);
    reference.plane = plane;
    reference.horizon = horizon;
    return reference;
  }

 private:
  double kwh_kwp_;
  bool with_months_;
};

}  // namespace roofyield
