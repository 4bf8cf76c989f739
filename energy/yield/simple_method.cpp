#include "energy/physics/simple.hpp"
#include "energy/yield/stated_sunshine.hpp"
#include "energy/yield/yield_method.hpp"

namespace roofyield {
namespace {

/// Its yield holds for a level plane, and its energy is in proportion to its irradiation.
class SimpleSunshine final : public StatedSunshine {
 public:
  SimpleSunshine(const SunshineSource& source, const Site& site, const Statement& stated, const Monthly& atlas_months,
                 const SystemOptions& system, const EnergyOptions& energy, SkyModels& models)
      : StatedSunshine(source, site, stated, system, energy, models), atlas_months_(atlas_months) {}

  PlaneYield plane_yield(const PvSystem& system) const override {
    const PvSystem level = reference_on(towards_equator(0));
    const PvSystem own = reference_on(follows_plane() ? system.plane : level.plane, system.horizon);
    Yield yield{.kwh_kwp = stated_kwh_kwp()};
    Monthly shape{};
    if (needs_months()) shape = total(atlas_months_) > 0 ? atlas_months_ : months_by_latitude(1, source().latitude_deg);
    if (own != level) {
      const PlaneYear moved = sky_model().year_of(own);
      const PlaneYear base = sky_model().year_of(level);
      yield.kwh_kwp *= moved.poa_kwh_m2 / base.poa_kwh_m2;
      for (std::size_t month = 0; month < 12; ++month) {
        if (base.kwh_kwp[month] > 0) shape[month] *= moved.kwh_kwp[month] / base.kwh_kwp[month];
      }
    }
    yield.poa_kwh_m2 = yield.kwh_kwp / system_options().performance_ratio;
    if (needs_months()) yield.months = scaled_to(shape, yield.kwh_kwp);

    PlaneYield plane = adjusted(PlaneYield{yield});
    if (has_terrain_in_rasters()) {
      const double gain = terrain_gains(own.plane).poa_kwh_m2;
      plane.yield.poa_kwh_m2 *= gain;
      plane.yield.scale_energy(gain);
    }
    return plane;
  }

  Monthly monthly_irradiation(const PvSystem& /*system*/, const Yield& yield) const override {
    return scaled_to(yield.months, yield.poa_kwh_m2);
  }

 private:
  Monthly atlas_months_;
};

class SimpleMethod final : public YieldMethod {
 public:
  explicit SimpleMethod(bool with_months) : with_months_(with_months) {}

  std::unique_ptr<Sunshine> at(const Site& site, const SystemOptions& system, const EnergyOptions& energy) override {
    Climate climate = site.climate;
    const double daily_kwh_m2 = value_or(energy.ghi_kwh_m2_day, climate.ghi / days_per_mean_year);
    if (!(daily_kwh_m2 > 0) || (energy.tilt_correction && !exists(climate.latitude_deg))) return nullptr;
    if (exists(energy.ghi_kwh_m2_day))
      climate = {.latitude_deg = value_or(climate.latitude_deg, 0), .ghi = daily_kwh_m2 * days_per_mean_year};
    const Monthly atlas_months = std::exchange(climate.monthly_pvout, {missing});
    const SunshineSource source{.method = "simple",
                                .uncertainty = 0.12,  // An assumption.
                                .latitude_deg = climate.latitude_deg,
                                .longitude_deg = site.longitude_deg,
                                .planes = energy.tilt_correction ? PlaneEffect::all : PlaneEffect::none,
                                .takes_losses = false};
    const StatedSunshine::Statement stated{simple_yield(daily_kwh_m2, system.performance_ratio), climate,
                                           SkyModel::hay_davies, with_months_};
    return std::make_unique<SimpleSunshine>(source, site, stated, atlas_months, system, energy, models_);
  }

 private:
  bool with_months_;
  SkyModels models_;
};

}  // namespace

std::unique_ptr<YieldMethod> simple_method(bool with_months) { return std::make_unique<SimpleMethod>(with_months); }

}  // namespace roofyield
