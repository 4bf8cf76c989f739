#include "energy/yield/yield_model.hpp"

#include <cmath>

#include "energy/physics/best_plane.hpp"
#include "energy/physics/simple.hpp"
#include "geo/ground.hpp"

namespace roofyield {
namespace {

constexpr double farthest_source_m = 200e3;
/// A table's yield is taken as that of a system with a DC/AC ratio of 1.2. An assumption.
constexpr auto table_ac_limit = static_cast<float>(1 / 1.2);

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

/// False when a yield is so far under the inverters' limit that no month of it can be over.
bool may_reach_limit(double kwh_kwp, const PvSystem& system) {
  return kwh_kwp > 0.5 * system.ac_limit * hours_per_year / 2;
}

double distance_m(const WeatherYears& weather, const Site& site) {
  return ground_distance_m({weather.longitude_deg(), weather.latitude_deg()},
                           {site.longitude_deg, site.climate.latitude_deg});
}

}  // namespace

YieldModel::Outcome YieldModel::settle(const Site& site, const Parameters& parameters) {
  parameters_ = &parameters;
  climate_ = site.climate;
  longitude_deg_ = site.longitude_deg;
  sky_settled_ = took_fallback_ = false;
  region_taken_.clear();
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
  return distance_m(*weather_, site) > farthest_source_m ? Outcome::far_from_source : Outcome::ready;
}

YieldModel::Outcome YieldModel::settle_table(const Site& site) {
  const YieldTable& table = *sources_.table;
  const Point place{site.longitude_deg, site.climate.latitude_deg};
  bool is_far = exists(place.x) && !table.covers(place);
  YieldTable::Entry entry;
  if (const std::string& name = parameters_->energy.region; !name.empty()) {
    const YieldTable::Entry* named = table.region(name);
    if (named == nullptr) return Outcome::unknown_region;
    entry = *named;
  } else if (table.has_bands() && exists(place.y)) {
    entry = table.at_latitude(place.y);
  } else if (const YieldTable::Entry* nearest = table.nearest_region(place)) {
    entry = *nearest;
    region_taken_ = entry.name;
    is_far |= ground_distance_m(place, {entry.longitude_deg, entry.climate.latitude_deg}) > farthest_source_m;
  } else if (const YieldTable::Entry* fallback = table.fallback()) {
    entry = *fallback;
    took_fallback_ = true;
  } else {
    return Outcome::no_data;
  }
  climate_ = entry.climate;
  stated_kwh_kwp_ = entry.yield_kwh_kwp;
  longitude_deg_ = value_or(longitude_deg_, entry.longitude_deg);
  return is_far ? Outcome::far_from_source : Outcome::ready;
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
  const double loss_factor = !simple && parameters_->energy.apply_losses ? parameters_->system.losses.factor() : 1;
  PvSystem stated = atlas_system(0, towards_equator_deg(latitude_deg()));
  if (sources_.method == Method::given) stated.plane = system.plane;
  if (sources_.method == Method::table) stated.plane.tilt_deg = usual_tilt_deg(stated);
  PvSystem own = stated;
  if (follows_plane()) own.plane = system.plane;
  own.horizon = system.horizon;
  if (sources_.method == Method::table && system.ac_limit < table_ac_limit) {
    own.ac_limit = system.ac_limit;
    stated.ac_limit = table_ac_limit;
    own.loss_factor = stated.loss_factor *= static_cast<float>(std::max(loss_factor, 1e-3));
  }

  Yield yield{.kwh_kwp = stated_kwh_kwp_ * loss_factor};
  Monthly gains;
  gains.fill(1);
  if (own != stated) {
    const PlaneYear moved = simulate(own);
    const PlaneYear base = simulate(stated);
    yield.kwh_kwp *= simple ? moved.poa_kwh_m2 / base.poa_kwh_m2 : total(moved.kwh_kwp) / total(base.kwh_kwp);
    for (std::size_t month = 0; month < 12; ++month) {
      if (base.kwh_kwp[month] > 0) gains[month] = moved.kwh_kwp[month] / base.kwh_kwp[month];
    }
  }
  if (simple) yield.poa_kwh_m2 = yield.kwh_kwp / parameters_->system.performance_ratio;
  if (!with_months_ && !may_reach_limit(yield.kwh_kwp * parameters_->energy.calibration, system)) return yield;

  if (simple) {
    yield.months = total(atlas_months_) > 0 ? atlas_months_ : months_by_latitude(1, latitude_deg());
    for (std::size_t month = 0; month < 12; ++month) yield.months[month] *= gains[month];
  } else {
    yield.months = simulate(own).kwh_kwp;
  }
  yield.months = scaled_to(yield.months, yield.kwh_kwp);
  return yield;
}

Yield YieldModel::yield_of(const PvSystem& system) {
  const bool is_simulated = sources_.method == Method::atlas || sources_.method == Method::hourly;
  Yield yield;
  if (is_simulated) {
    const PlaneYear year = simulate(system);
    yield = {year.kwh_kwp, total(year.kwh_kwp), year.poa_kwh_m2};
  } else {
    yield = scaled_yield(system);
  }
  yield.kwh_kwp *= parameters_->energy.calibration;
  for (double& month : yield.months) month *= parameters_->energy.calibration;

  // A stated or calibrated yield can be more than the inverters could pass in all the hours of daylight.
  if ((!is_simulated || parameters_->energy.calibration > 1) && may_reach_limit(yield.kwh_kwp, system)) {
    const Monthly most_kwh_kwp = most_under_limit(latitude_deg(), system.ac_limit);
    for (std::size_t month = 0; month < 12; ++month) {
      const double excess = std::max(yield.months[month] - most_kwh_kwp[month], 0.0);
      yield.months[month] -= excess;
      yield.kwh_kwp -= excess;
    }
  }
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
