#include "energy/yield/sunshine.hpp"

#include <cmath>
#include <limits>

#include "energy/physics/best_plane.hpp"

namespace roofyield {

void Yield::scale_energy(double factor) {
  kwh_kwp *= factor;
  for (double& month : months) month *= factor;
}

Sunshine::Sunshine(const SunshineSource& source, const Site& site, const SystemOptions& system,
                   const EnergyOptions& energy)
    : source_(source), system_(system), energy_(energy), terrain_(site.terrain), yield_share_(site.yield_share) {
  source_.uncertainty = value_or(energy.uncertainty, source.uncertainty);
}

Clock Sunshine::clock(double utc_offset_h) const {
  if (const double stated_h = value_or(utc_offset_h, source_.utc_offset_h); exists(stated_h)) return {stated_h};
  return {std::round(value_or(source_.longitude_deg, 0) / 15), exists(source_.longitude_deg)};
}

double Sunshine::best_tilt_deg() const {
  return source_.planes == PlaneEffect::none ? 0 : usual_tilt_deg(atlas_system(0, 180));
}

Horizon Sunshine::far_horizon() const {
  Horizon horizon = terrain_;
  horizon.raise_to({system_.horizon_deg});
  return horizon;
}

PvSystem Sunshine::system() const {
  const bool fixed_heat_loss = exists(system_.losses.temperature);
  PvSystem system{.plane = system_.plane,
                  .module = fixed_heat_loss
                                ? module_of(Technology::linear, system_.mounting, 0)
                                : module_of(system_.technology, system_.mounting, system_.temperature_coefficient),
                  .albedo = static_cast<float>(system_.albedo),
                  .loss_factor = static_cast<float>(system_.losses.factor()),
                  .horizon = far_horizon()};

  Plane& plane = system.plane;
  const double latitude_deg = source_.latitude_deg;
  const bool free_tilt = !exists(plane.tilt_deg);
  const bool free_azimuth = !exists(plane.azimuth_deg);
  if (free_azimuth) plane.azimuth_deg = towards_equator_deg(latitude_deg);
  if (free_tilt) plane.tilt_deg = follows_plane() ? usual_tilt_deg(system) : std::round(rough_tilt_deg(latitude_deg));
  if (system_.optimize != Optimize::none && follows_plane()) {
    PvSystem trial = system;
    plane = best_plane(plane, free_tilt, free_azimuth && system_.optimize == Optimize::both, [&](const Plane& other) {
      trial.plane = other;
      return yield_of(trial).kwh_kwp;
    });
  }
  return system;
}

Plane Sunshine::reported_plane(const PvSystem& system) const {
  Plane plane = system.plane;
  const bool angles_count = follows_plane() || (source_.planes == PlaneEffect::roof_faces && system.follows_roof);
  if (!angles_count || plane.tracking == Tracking::two_axis) plane.tilt_deg = missing;
  if (!angles_count || plane.tracking == Tracking::two_axis || plane.tracking == Tracking::vertical_axis)
    plane.azimuth_deg = missing;
  return plane;
}

float Sunshine::ac_limit() const {
  // Inverters from a catalogue have a power of their own, which depends on the size.
  const bool by_ratio = system_.dc_ac_ratio > 0 && system_.inverters.empty() && source_.takes_dc_ac_ratio;
  return by_ratio ? static_cast<float>(1 / system_.dc_ac_ratio) : std::numeric_limits<float>::infinity();
}

PlaneYield Sunshine::adjusted(PlaneYield plane) const {
  plane.yield.scale_energy(energy_factor());
  plane.yield.poa_kwh_m2 *= yield_share_;
  return plane;
}

PlaneYield Sunshine::adjusted(PlaneYear year) const {
  return adjusted(PlaneYield{{year.kwh_kwp, total(year.kwh_kwp), year.poa_kwh_m2}, std::move(year.power)});
}

Monthly Sunshine::monthly_irradiation(const PvSystem& /*system*/, const Yield& yield) const {
  return scaled_to(yield.months, missing);
}

Yield Sunshine::system_yield(std::span<const YieldShare> parts) const {
  Yield mean = parts[0].plane->yield;
  double so_far = parts[0].share;
  for (const YieldShare& part : parts.subspan(1)) {
    // A running mean leaves equal yields exactly as they are.
    so_far += part.share;
    const double weight = part.share / so_far;
    const Yield& own = part.plane->yield;
    mean.kwh_kwp += weight * (own.kwh_kwp - mean.kwh_kwp);
    mean.poa_kwh_m2 += weight * (own.poa_kwh_m2 - mean.poa_kwh_m2);
    for (std::size_t month = 0; month < 12; ++month)
      mean.months[month] += weight * (own.months[month] - mean.months[month]);
  }
  const float limit = ac_limit();
  if (!parts[0].plane->power || std::isinf(limit)) return mean;

  thread_local std::vector<PowerShare> powers;
  powers.clear();
  for (const YieldShare& part : parts) powers.push_back({part.plane->power.get(), static_cast<float>(part.share)});
  clip(parts, powers, limit, mean);
  return mean;
}

Yield Sunshine::yield_of(const PvSystem& system) const {
  const PlaneYield plane = plane_yield(system);
  const YieldShare whole{&plane, 1};
  return system_yield({&whole, 1});
}

}  // namespace roofyield
