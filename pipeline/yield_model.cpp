#include "pipeline/yield_model.hpp"

#include <cmath>

#include "energy/best_plane.hpp"
#include "energy/simple.hpp"
#include "zonal/ground.hpp"

namespace roofyield {
namespace {

constexpr double farthest_weather_m = 200e3;

struct Step {
  std::string_view name;
  double uncertainty;  ///< An assumption; see docs/energy.md.
};

Step atlas_step(const Climate& climate) {
  const bool has_split = climate.ghi > 0 && exists(value_or(climate.dif, climate.dni));
  if (!climate.has_output()) return has_split ? Step{"atlas-irradiation", 0.07} : Step{"atlas-ghi", 0.08};
  if (climate.has_months()) return has_split ? Step{"atlas", 0.06} : Step{"atlas-pvout-months", 0.065};
  return has_split ? Step{"atlas-yearly", 0.06} : Step{"atlas-pvout", 0.07};
}

double distance_m(const WeatherYears& weather, const Site& site) {
  const Point scale = metres_per_degree((weather.latitude_deg() + site.climate.latitude_deg) / 2);
  return std::hypot(scale.x * std::remainder(weather.longitude_deg() - site.longitude_deg, 360),
                    scale.y * (weather.latitude_deg() - site.climate.latitude_deg));
}

}  // namespace

YieldModel::Outcome YieldModel::settle(const Site& site, const Parameters& parameters) {
  parameters_ = &parameters;
  climate_ = site.climate;
  longitude_deg_ = site.longitude_deg;
  sky_settled_ = false;
  Step step{};
  Outcome outcome = Outcome::ready;
  switch (sources_.method) {
    case Method::hourly:
      step = {"hourly", 0.07};
      outcome = settle_weather(site);
      break;
    case Method::table:
      step = {"table", 0.1};
      outcome = settle_table(site);
      break;
    case Method::simple:
      step = {"simple", 0.12};
      stated_kwh_kwp_ = simple_yield(climate_.ghi / days_per_mean_year, parameters.system.performance_ratio);
      atlas_months_ = std::exchange(climate_.monthly_pvout, {missing});
      if (!(climate_.ghi > 0)) outcome = Outcome::no_data;
      break;
    case Method::given:
      step = {"given", 0.1};
      stated_kwh_kwp_ = parameters.energy.yield_kwh_kwp;
      climate_ = {.latitude_deg = value_or(climate_.latitude_deg, 0),
                  .pvout = std::clamp(stated_kwh_kwp_, 600.0, 2100.0)};
      if (!exists(stated_kwh_kwp_)) outcome = Outcome::no_data;
      break;
    default:
      step = atlas_step(climate_);
      if (!climate_.is_usable()) outcome = Outcome::no_data;
  }
  method_ = step.name;
  uncertainty_ = value_or(parameters.energy.uncertainty, step.uncertainty);
  return outcome;
}

YieldModel::Outcome YieldModel::settle_weather(const Site& site) {
  weather_ = &*std::ranges::min_element(
      sources_.weather, {}, [&](const WeatherYears& weather) { return value_or(distance_m(weather, site), 0); });
  climate_.latitude_deg = weather_->latitude_deg();
  longitude_deg_ = weather_->longitude_deg();
  return distance_m(*weather_, site) > farthest_weather_m ? Outcome::far_from_source : Outcome::ready;
}

YieldModel::Outcome YieldModel::settle_table(const Site& site) {
  const YieldTable& table = *sources_.table;
  const std::string& region = parameters_->energy.region;
  const YieldTable::Entry* named = region.empty() ? nullptr : table.region(region);
  if (named == nullptr && !region.empty()) return Outcome::unknown_region;
  if (named == nullptr && !(table.has_bands() && exists(site.climate.latitude_deg))) return Outcome::no_data;
  const YieldTable::Entry entry = named != nullptr ? *named : table.at_latitude(site.climate.latitude_deg);
  climate_ = entry.climate;
  stated_kwh_kwp_ = entry.yield_kwh_kwp;
  longitude_deg_ = value_or(longitude_deg_, entry.longitude_deg);
  return exists(site.longitude_deg) && !table.covers({site.longitude_deg, site.climate.latitude_deg})
             ? Outcome::far_from_source
             : Outcome::ready;
}

double YieldModel::utc_offset_h() const {
  const double of_weather = sources_.method == Method::hourly ? weather_->utc_offset_h() : missing;
  return value_or(parameters_->site.utc_offset_h, value_or(of_weather, std::round(value_or(longitude_deg_, 0) / 15)));
}

bool YieldModel::follows_plane() const {
  return sources_.method != Method::given && (sources_.method != Method::simple || parameters_->energy.tilt_correction);
}

SkyModel YieldModel::sky() const {
  return sources_.method == Method::simple ? SkyModel::hay_davies : parameters_->energy.sky;
}

ClimateModel& YieldModel::sky_model() {
  if (!std::exchange(sky_settled_, true)) climate_model_.settle(climate_, sky());
  return climate_model_;
}

PlaneYear YieldModel::simulate(const PvSystem& system) {
  if (sources_.method != Method::hourly) return sky_model().year_of(system);
  const std::uint64_t hash =
      hash_of({weather_->latitude_deg(), system.plane.tilt_deg, system.plane.azimuth_deg, system.loss_factor,
               system.plane.ground_cover, static_cast<double>(system.horizon.empty())});
  return weather_years_.get({weather_, system}, hash, [&] { return weather_->year_of(system, simulation_); });
}

double YieldModel::usual_tilt_deg(const PvSystem& system) {
  if (sources_.table && exists(sources_.table->tilt_deg())) return sources_.table->tilt_deg();
  if (sources_.method != Method::hourly) return sky_model().best_tilt_deg();
  const Plane start{rough_tilt_deg(latitude_deg()), towards_equator_deg(latitude_deg())};
  return best_plane(start, true, false,
                    [&](const Plane& plane) {
                      return simulate({.plane = plane, .module = system.module, .albedo = system.albedo}).poa_kwh_m2;
                    })
      .tilt_deg;
}

PvSystem YieldModel::system() {
  const SystemOptions& options = parameters_->system;
  const bool fixed_heat_loss = exists(options.losses.temperature);
  PvSystem system{.plane = options.plane,
                  .module = fixed_heat_loss
                                ? module_of(Technology::linear, options.mounting, 0)
                                : module_of(options.technology, options.mounting, options.temperature_coefficient),
                  .albedo = static_cast<float>(options.albedo),
                  .loss_factor = static_cast<float>(options.losses.factor()),
                  .horizon = {options.horizon_deg}};
  // Inverters from a catalogue clip later, once the size is known.
  if (options.dc_ac_ratio > 0 && options.inverters.empty())
    system.ac_limit = static_cast<float>(1 / options.dc_ac_ratio);
  Plane& plane = system.plane;
  const bool free_tilt = !exists(plane.tilt_deg);
  const bool free_azimuth = !exists(plane.azimuth_deg);
  if (free_azimuth) plane.azimuth_deg = towards_equator_deg(latitude_deg());
  if (free_tilt) plane.tilt_deg = follows_plane() ? usual_tilt_deg(system) : std::round(rough_tilt_deg(latitude_deg()));
  if (options.optimize != Optimize::none && follows_plane()) {
    PvSystem trial = system;
    plane = best_plane(plane, free_tilt, free_azimuth && options.optimize == Optimize::both, [&](const Plane& other) {
      trial.plane = other;
      return yield_of(trial).kwh_kwp;
    });
  }
  return system;
}

/// A stated yield, moved to the plane and behind the skyline by the ratio that the sky model gives.
Yield YieldModel::scaled_yield(const PvSystem& system) {
  const bool simple = sources_.method == Method::simple;
  Yield yield{.kwh_kwp = stated_kwh_kwp_};
  PvSystem own = atlas_system(0, towards_equator_deg(latitude_deg()));
  PvSystem stated = own;
  if (!follows_plane()) stated.plane = simple ? own.plane : system.plane;
  if (sources_.method == Method::table) stated.plane.tilt_deg = usual_tilt_deg(own);
  own.plane = follows_plane() ? system.plane : stated.plane;
  own.horizon = system.horizon;

  if (own != stated) {
    const PlaneYear moved = simulate(own);
    const PlaneYear base = simulate(stated);
    yield.kwh_kwp *= simple ? moved.poa_kwh_m2 / base.poa_kwh_m2 : total(moved.kwh_kwp) / total(base.kwh_kwp);
  }
  if (simple) yield.poa_kwh_m2 = yield.kwh_kwp / parameters_->system.performance_ratio;
  if (!simple && parameters_->energy.apply_losses) yield.kwh_kwp *= parameters_->system.losses.factor();
  if (!with_months_) return yield;
  if (simple && !follows_plane()) {
    yield.months = total(atlas_months_) > 0 ? scaled_to(atlas_months_, yield.kwh_kwp)
                                            : months_by_latitude(yield.kwh_kwp, latitude_deg());
  } else {
    yield.months = scaled_to(simulate(own).kwh_kwp, yield.kwh_kwp);
  }
  return yield;
}

Yield YieldModel::yield_of(const PvSystem& system) {
  Yield yield;
  if (sources_.method == Method::atlas || sources_.method == Method::hourly) {
    const PlaneYear year = simulate(system);
    yield = {year.kwh_kwp, total(year.kwh_kwp), year.poa_kwh_m2};
  } else {
    yield = scaled_yield(system);
  }
  yield.kwh_kwp *= parameters_->energy.calibration;
  for (double& month : yield.months) month *= parameters_->energy.calibration;

  yield.plane = system.plane;
  const Tracking tracking = system.plane.tracking;
  if (!follows_plane() || tracking == Tracking::two_axis) yield.plane.tilt_deg = missing;
  if (!follows_plane() || tracking == Tracking::two_axis || tracking == Tracking::vertical_axis)
    yield.plane.azimuth_deg = missing;
  return yield;
}

void YieldModel::hours_of(const PvSystem& system, const Monthly& months, Hourly& year) {
  if (sources_.method == Method::hourly) {
    weather_->hours_of(system, utc_offset_h(), simulation_, year);
  } else {
    const ClimateModel& model = sky_model();
    const double ahead_h = exists(longitude_deg_) ? std::remainder(utc_offset_h() - longitude_deg_ / 15, 24) : 0;
    synthetic_.make({latitude_deg(), ahead_h, model.air_c(), sky()}, model.mix(), system, year);
  }
  scale_months(year, months, system.ac_limit);
}

}  // namespace roofyield
