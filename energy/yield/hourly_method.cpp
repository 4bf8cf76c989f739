#include <bit>

#include "core/memo.hpp"
#include "energy/physics/best_plane.hpp"
#include "energy/yield/yield_method.hpp"
#include "geo/ground.hpp"

namespace roofyield {
namespace {

/// As many simulated years as fit in about 20 MB.
std::size_t years_to_remember(const std::vector<WeatherYears>& weather) {
  std::size_t moments = 1;
  for (const WeatherYears& one : weather) moments = std::max(moments, one.moment_count());
  return std::bit_floor(std::clamp<std::size_t>(5'000'000 / moments, 64, 1024));
}

/// One thread's simulation, and its recent years.
struct SimulatedYears {
  Simulation simulation;
  Memo<std::pair<const WeatherYears*, PvSystem>, PlaneYear> recent;
};

class WeatherSunshine final : public Sunshine {
 public:
  WeatherSunshine(const SunshineSource& source, const Site& site, const SystemOptions& system,
                  const EnergyOptions& energy, const WeatherYears& weather, SimulatedYears& years)
      : Sunshine(source, site, system, energy), weather_(weather), years_(years) {}

  PlaneYield plane_yield(const PvSystem& system) const override { return adjusted(simulate(system)); }

  void hours_of(const PvSystem& /*system*/, const PlaneYield& plane, Clock clock, Hourly& year) const override {
    weather_.hours_of(*plane.power, clock.utc_offset_h, year);
  }

  bool may_clip_hours() const override { return is_lifted_past_inverters(); }

  Monthly monthly_irradiation(const PvSystem& system, const Yield& yield) const override {
    return scaled_to(weather_.monthly_irradiation(system, years_.simulation), yield.poa_kwh_m2);
  }

  double relative_irradiation(const PvSystem& system) const override {
    return years_.simulation.irradiation(weather_.yearly_sky(), system);
  }

 private:
  const PlaneYear& simulate(const PvSystem& system) const {
    const std::uint64_t hash =
        hash_of({weather_.latitude_deg(), system.plane.tilt_deg, system.plane.azimuth_deg, system.loss_factor,
                 system.plane.ground_cover, static_cast<double>(system.horizon.empty())});
    return years_.recent.get({&weather_, system}, hash, [&] { return weather_.year_of(system, years_.simulation); });
  }

  double usual_tilt_deg(const PvSystem& system) const override {
    const auto irradiation = [&](const Plane& plane) {
      return simulate({.plane = plane, .module = system.module, .albedo = system.albedo}).poa_kwh_m2;
    };
    const Plane start{rough_tilt_deg(weather_.latitude_deg()), towards_equator_deg(weather_.latitude_deg())};
    return best_plane(start, true, false, irradiation).tilt_deg;
  }

  void clip(std::span<const YieldShare> /*parts*/, std::span<const PowerShare> powers, float limit,
            Yield& mean) const override {
    const Monthly lost = weather_.clipping_loss(powers, limit);
    for (std::size_t month = 0; month < 12; ++month) mean.months[month] -= lost[month] * energy_factor();
    mean.kwh_kwp -= total(lost) * energy_factor();
  }

  const WeatherYears& weather_;
  SimulatedYears& years_;
};

class HourlyMethod final : public YieldMethod {
 public:
  explicit HourlyMethod(const std::vector<WeatherYears>& weather)
      : weather_(weather), years_{{}, decltype(years_.recent)(years_to_remember(weather))} {}

  std::unique_ptr<Sunshine> at(const Site& site, const SystemOptions& system, const EnergyOptions& energy) override {
    const auto distance_m = [&](const WeatherYears& weather) {
      const Point station{weather.longitude_deg(), weather.latitude_deg()};
      return value_or(ground_distance_m(station, {site.longitude_deg, site.climate.latitude_deg}), 0);
    };
    const WeatherYears& nearest = *std::ranges::min_element(weather_, {}, distance_m);
    const SunshineSource source{.method = "hourly",
                                .uncertainty = 0.07,  // An assumption.
                                .latitude_deg = nearest.latitude_deg(),
                                .longitude_deg = nearest.longitude_deg(),
                                .utc_offset_h = nearest.utc_offset_h(),
                                .is_far = distance_m(nearest) > farthest_source_m};
    return std::make_unique<WeatherSunshine>(source, site, system, energy, nearest, years_);
  }

 private:
  const std::vector<WeatherYears>& weather_;
  SimulatedYears years_;
};

}  // namespace

std::unique_ptr<YieldMethod> hourly_method(const std::vector<WeatherYears>& weather) {
  return std::make_unique<HourlyMethod>(weather);
}

}  // namespace roofyield
