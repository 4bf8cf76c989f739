#include "energy/yield/yield_model.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "energy/physics/best_plane.hpp"
#include "energy/physics/simple.hpp"
#include "geo/ground.hpp"

namespace roofyield {
namespace {

constexpr double farthest_source_m = 200e3;

struct MethodStep {
  std::string_view name;
  double uncertainty;  ///< An assumption; see docs/energy.md.
};

MethodStep atlas_step(const Climate& climate) {
  const bool has_split = climate.ghi > 0 && exists(value_or(climate.dif, climate.dni));
  if (!climate.has_output()) return has_split ? MethodStep{"atlas-irradiation", 0.07} : MethodStep{"atlas-ghi", 0.08};
  if (climate.has_months()) return has_split ? MethodStep{"atlas", 0.06} : MethodStep{"atlas-pvout-months", 0.065};
  return has_split ? MethodStep{"atlas-yearly", 0.06} : MethodStep{"atlas-pvout", 0.07};
}

/// As many simulated years as fit in about 20 MB.
std::size_t years_to_remember(const std::vector<WeatherYears>& weather) {
  std::size_t moments = 1;
  for (const WeatherYears& one : weather) moments = std::max(moments, one.moment_count());
  return std::bit_floor(std::clamp<std::size_t>(5'000'000 / moments, 64, 1024));
}

void scale_energy(Yield& yield, double factor) {
  yield.kwh_kwp *= factor;
  for (double& month : yield.months) month *= factor;
}

double distance_m(const WeatherYears& weather, const Site& site) {
  return ground_distance_m({weather.longitude_deg(), weather.latitude_deg()},
                           {site.longitude_deg, site.climate.latitude_deg});
}

}  // namespace

YieldModel::YieldModel(const YieldBasis& basis, bool with_months)
    : basis_(basis), with_months_(with_months), weather_years_(years_to_remember(basis.weather)) {}

YieldModel::Outcome YieldModel::set_site(const Site& site, const SystemOptions& system, const EnergyOptions& energy,
                                         double utc_offset_h) {
  system_ = &system;
  energy_ = &energy;
  given_utc_offset_h_ = utc_offset_h;
  climate_ = site.climate;
  longitude_deg_ = site.longitude_deg;
  sky_is_set_ = took_fallback_ = false;
  region_taken_.clear();
  months_of_.clear();
  terrain_.heights_deg.clear();

  terrain_in_rasters_ = {};
  terrain_gains_.clear();
  yield_share_ = 1;
  yearly_sky_.reset();
  MethodStep step{};
  Outcome outcome = Outcome::ready;
  switch (basis_.method) {
    case Method::hourly:
      step = {"hourly", 0.07};
      outcome = choose_weather(site);
      break;
    case Method::table:
      step = {"table", 0.1};
      outcome = choose_table_entry(site);
      break;
    case Method::simple:
      step = {"simple", 0.12};
      outcome = choose_ghi();
      break;
    case Method::given:
      step = {"given", 0.1};
      stated_kwh_kwp_ = energy.yield_kwh_kwp;
      climate_ = {.latitude_deg = value_or(climate_.latitude_deg, 0),
                  .pvout = std::clamp(stated_kwh_kwp_, 600.0, 2100.0)};
      if (!exists(stated_kwh_kwp_)) outcome = Outcome::no_data;
      break;
    case Method::supplied: step = {"supplied", 0}; break;
    default:
      step = atlas_step(climate_);
      if (!climate_.is_usable()) outcome = Outcome::no_data;
  }
  method_name_ = step.name;
  uncertainty_ = value_or(energy.uncertainty, step.uncertainty);
  return outcome;
}

void YieldModel::set_terrain(const Horizon& terrain, std::span<const Horizon> in_rasters) {
  terrain_ = terrain;
  if (basis_.method == Method::atlas || basis_.method == Method::simple) terrain_in_rasters_ = in_rasters;
}

/// The factors that give a plane at this site back what it loses to terrain on average across the rasters' cell.
const Yield& YieldModel::terrain_gains(const Plane& plane) {
  for (const auto& [known, gains] : terrain_gains_) {
    if (known == plane) return gains;
  }
  PvSystem reference = atlas_system(0, 0);
  reference.plane = plane;
  const PlaneYear open = simulate(reference);
  Yield lost{.kwh_kwp = 0, .poa_kwh_m2 = 0};
  const auto count = static_cast<double>(terrain_in_rasters_.size());
  for (const Horizon& horizon : terrain_in_rasters_) {
    reference.horizon = horizon;
    const PlaneYear hidden = simulate(reference);
    lost.poa_kwh_m2 += (open.poa_kwh_m2 - hidden.poa_kwh_m2) / count;
    for (std::size_t month = 0; month < 12; ++month)
      lost.months[month] += (open.kwh_kwp[month] - hidden.kwh_kwp[month]) / count;
  }
  reference.horizon = terrain_;
  const PlaneYear own = simulate(reference);
  // To divide by what the cell's terrain leaves would blow up a month in which the cell has no sun.
  const auto gain = [](double cell_loss, double at_site) { return at_site > 0 ? 1 + cell_loss / at_site : 1; };
  Yield gains{.poa_kwh_m2 = gain(lost.poa_kwh_m2, own.poa_kwh_m2)};
  for (std::size_t month = 0; month < 12; ++month) gains.months[month] = gain(lost.months[month], own.kwh_kwp[month]);
  return terrain_gains_.emplace_back(plane, gains).second;
}

void YieldModel::add_back_terrain(const PvSystem& system, PlaneYield& plane) {
  const Yield& gains = terrain_gains(follows_plane() ? system.plane : stated_plane(system));
  Yield& yield = plane.yield;
  yield.poa_kwh_m2 *= gains.poa_kwh_m2;
  if (basis_.method == Method::simple) return scale_energy(yield, gains.poa_kwh_m2);
  for (std::size_t month = 0; month < 12; ++month) {
    plane.terrain_added[month] = yield.months[month] * (gains.months[month] - 1);
    yield.months[month] += plane.terrain_added[month];
  }
  yield.kwh_kwp = total(yield.months);
}

double YieldModel::kwh_kwp_without_terrain(PvSystem system, const Horizon& view) {
  const std::span<const Horizon> in_rasters = std::exchange(terrain_in_rasters_, {});
  system.horizon = view;
  system.horizon.raise_to({system_->horizon_deg});
  const double kwh_kwp = plane_yield(system).yield.kwh_kwp;
  terrain_in_rasters_ = in_rasters;
  return kwh_kwp;
}

void YieldModel::supply(const Yield& yield, const Hourly* hours) {
  supplied_ = yield;
  supplied_hours_ = hours;
}

YieldModel::Outcome YieldModel::choose_ghi() {
  const double daily_kwh_m2 = value_or(energy_->ghi_kwh_m2_day, climate_.ghi / days_per_mean_year);
  stated_kwh_kwp_ = simple_yield(daily_kwh_m2, system_->performance_ratio);
  atlas_months_ = std::exchange(climate_.monthly_pvout, {missing});
  const bool lacks_latitude = energy_->tilt_correction && !exists(climate_.latitude_deg);
  if (exists(energy_->ghi_kwh_m2_day)) {
    climate_ = {.latitude_deg = value_or(climate_.latitude_deg, 0), .ghi = daily_kwh_m2 * days_per_mean_year};
    atlas_months_ = {missing};
  }
  return daily_kwh_m2 > 0 && !lacks_latitude ? Outcome::ready : Outcome::no_data;
}

YieldModel::Outcome YieldModel::choose_weather(const Site& site) {
  weather_ = &*std::ranges::min_element(
      basis_.weather, {}, [&](const WeatherYears& weather) { return value_or(distance_m(weather, site), 0); });
  climate_.latitude_deg = weather_->latitude_deg();
  longitude_deg_ = weather_->longitude_deg();
  return distance_m(*weather_, site) > farthest_source_m ? Outcome::far_from_source : Outcome::ready;
}

YieldModel::Outcome YieldModel::choose_table_entry(const Site& site) {
  const YieldTable& table = *basis_.table;
  const Point place{site.longitude_deg, site.climate.latitude_deg};
  bool is_far = !table.covers(place);
  YieldTable::Entry entry;
  if (const std::string& name = energy_->region; !name.empty()) {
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
  months_of_ = entry.months_of;
  stated_kwh_kwp_ = entry.yield_kwh_kwp;
  longitude_deg_ = value_or(longitude_deg_, entry.longitude_deg);
  return is_far ? Outcome::far_from_source : Outcome::ready;
}

double YieldModel::utc_offset_h() const {
  const double of_weather = basis_.method == Method::hourly ? weather_->utc_offset_h() : missing;
  return value_or(given_utc_offset_h_, value_or(of_weather, std::round(value_or(longitude_deg_, 0) / 15)));
}

bool YieldModel::is_clock_guessed() const {
  const bool is_of_weather = basis_.method == Method::hourly && exists(weather_->utc_offset_h());
  return !exists(given_utc_offset_h_) && !is_of_weather && exists(longitude_deg_);
}

bool YieldModel::follows_plane() const {
  if (basis_.method == Method::simple) return energy_->tilt_correction;
  return basis_.method != Method::given && basis_.method != Method::supplied;
}

SkyModel YieldModel::sky() const { return basis_.method == Method::simple ? SkyModel::hay_davies : energy_->sky; }

ClimateModel& YieldModel::sky_model() {
  if (!std::exchange(sky_is_set_, true)) climate_model_.set_climate(climate_, sky());
  return climate_model_;
}

PlaneYear YieldModel::simulate(const PvSystem& system) {
  if (basis_.method != Method::hourly) return sky_model().year_of(system);
  const std::uint64_t hash =
      hash_of({weather_->latitude_deg(), system.plane.tilt_deg, system.plane.azimuth_deg, system.loss_factor,
               system.plane.ground_cover, static_cast<double>(system.horizon.empty())});
  return weather_years_.get({weather_, system}, hash, [&] { return weather_->year_of(system, simulation_); });
}

double YieldModel::usual_tilt_deg(const PvSystem& system) {
  if (basis_.table && exists(basis_.table->tilt_deg())) return basis_.table->tilt_deg();
  if (basis_.method != Method::hourly) return sky_model().best_tilt_deg();
  const Plane start{rough_tilt_deg(latitude_deg()), towards_equator_deg(latitude_deg())};
  return best_plane(start, true, false,
                    [&](const Plane& plane) {
                      return simulate({.plane = plane, .module = system.module, .albedo = system.albedo}).poa_kwh_m2;
                    })
      .tilt_deg;
}

double YieldModel::best_tilt_deg() {
  return follows_plane() || basis_.method == Method::given ? usual_tilt_deg(atlas_system(0, 180)) : 0;
}

PvSystem YieldModel::system() {
  const SystemOptions& options = *system_;
  const bool fixed_heat_loss = exists(options.losses.temperature);
  PvSystem system{.plane = options.plane,
                  .module = fixed_heat_loss
                                ? module_of(Technology::linear, options.mounting, 0)
                                : module_of(options.technology, options.mounting, options.temperature_coefficient),
                  .albedo = static_cast<float>(options.albedo),
                  .loss_factor = static_cast<float>(options.losses.factor()),
                  .horizon = terrain_};
  system.horizon.raise_to({options.horizon_deg});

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

Plane YieldModel::reported_plane(const PvSystem& system) const {
  Plane plane = system.plane;
  const bool angles_count = follows_plane() || (basis_.method == Method::given && system.follows_roof);
  if (!angles_count || plane.tracking == Tracking::two_axis) plane.tilt_deg = missing;
  if (!angles_count || plane.tracking == Tracking::two_axis || plane.tracking == Tracking::vertical_axis)
    plane.azimuth_deg = missing;
  return plane;
}

float YieldModel::ac_limit() const {
  // Inverters from a catalogue have a power of their own, which depends on the size.
  const bool by_ratio = system_->dc_ac_ratio > 0 && system_->inverters.empty() && basis_.method != Method::supplied;
  return by_ratio ? static_cast<float>(1 / system_->dc_ac_ratio) : std::numeric_limits<float>::infinity();
}

/// The plane for which the simple, table or given yield holds.
Plane YieldModel::stated_plane(const PvSystem& system) {
  const double equator_deg = towards_equator_deg(latitude_deg());
  if (basis_.method == Method::simple) return {0, equator_deg};
  if (basis_.method == Method::table) return {best_tilt_deg(), equator_deg};
  // A given yield holds for any plane that was chosen, but a pitched face has to take the slope that the roof has.
  if (!system.follows_roof) return system.plane;
  return {exists(system_->plane.tilt_deg) ? system_->plane.tilt_deg : best_tilt_deg(), equator_deg};
}

/// A stated yield, moved to the plane and behind the horizon by the ratio that the sky model gives.
Yield YieldModel::scaled_yield(const PvSystem& system) {
  const bool simple = basis_.method == Method::simple;
  PvSystem stated = atlas_system(0, 0);
  stated.plane = stated_plane(system);
  PvSystem own = stated;
  if (!simple || follows_plane()) own.plane = system.plane;
  own.horizon = system.horizon;

  Yield yield{.kwh_kwp = stated_kwh_kwp_};
  if (!simple && energy_->apply_losses) yield.kwh_kwp *= system_->losses.factor();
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
  if (simple) yield.poa_kwh_m2 = yield.kwh_kwp / system_->performance_ratio;
  if (!with_months_ && !may_clip_hours()) return yield;

  if (simple) {
    yield.months = total(atlas_months_) > 0 ? atlas_months_ : months_by_latitude(1, latitude_deg());
    for (std::size_t month = 0; month < 12; ++month) yield.months[month] *= gains[month];
  } else {
    yield.months = simulate(own).kwh_kwp;
  }
  yield.months = scaled_to(yield.months, yield.kwh_kwp);
  return yield;
}

bool YieldModel::may_clip_hours() const {
  if (basis_.method == Method::supplied) return false;
  if (basis_.method == Method::table && ac_limit() < table_ac_limit) return true;
  if (basis_.method == Method::atlas || basis_.method == Method::hourly) return energy_->calibration > 1.2;
  // Under half of the year's daylight at full power, no month needs all of its own.
  return stated_kwh_kwp_ * energy_->calibration > 0.5 * ac_limit() * hours_per_year / 2;
}

/// Applies the factors that come after any simulation.
void YieldModel::adjust(Yield& yield) const {
  scale_energy(yield, energy_->calibration * yield_share_);
  yield.poa_kwh_m2 *= yield_share_;
}

Monthly YieldModel::monthly_irradiation(const PvSystem& system, const Yield& yield) {
  if (basis_.method == Method::atlas) return scaled_to(sky_model().monthly_irradiation(system), yield.poa_kwh_m2);
  if (basis_.method == Method::hourly)
    return scaled_to(weather_->monthly_irradiation(system, simulation_), yield.poa_kwh_m2);
  // The simple method's energy is in proportion to its irradiation.
  return scaled_to(yield.months, basis_.method == Method::simple ? yield.poa_kwh_m2 : missing);
}

double YieldModel::relative_irradiation(const PvSystem& system) {
  if (basis_.method == Method::hourly) return simulation_.irradiation(weather_->yearly_sky(), system);
  if (!yearly_sky_) yearly_sky_ = sky_model().yearly_sky();
  return simulation_.irradiation(*yearly_sky_, system);
}

PlaneYield YieldModel::plane_yield(const PvSystem& system) {
  PlaneYield plane;
  if (basis_.method == Method::supplied) {
    plane.yield = supplied_;
    scale_energy(plane.yield, yield_share_);
    return plane;
  }
  if (basis_.method == Method::atlas || basis_.method == Method::hourly) {
    PlaneYear year = simulate(system);
    plane = {{year.kwh_kwp, total(year.kwh_kwp), year.poa_kwh_m2}, std::move(year.power)};
  } else {
    plane.yield = scaled_yield(system);
  }
  adjust(plane.yield);
  if (!terrain_in_rasters_.empty()) add_back_terrain(system, plane);
  return plane;
}

Yield YieldModel::system_yield(std::span<const YieldShare> parts) {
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

  powers_.clear();
  for (const YieldShare& part : parts) powers_.push_back({part.plane->power.get(), static_cast<float>(part.share)});
  if (basis_.method == Method::hourly) {
    const Monthly lost = weather_->clipping_loss(powers_, limit);
    const double factor = energy_->calibration * yield_share_;
    for (std::size_t month = 0; month < 12; ++month) mean.months[month] -= lost[month] * factor;
    mean.kwh_kwp -= total(lost) * factor;
  } else if (const auto months = climate_model_.clipped_months(powers_, limit)) {
    Yield clipped{*months, total(*months)};
    adjust(clipped);
    for (const YieldShare& part : parts) {
      for (std::size_t month = 0; month < 12; ++month)
        clipped.months[month] += part.share * part.plane->terrain_added[month];
      clipped.kwh_kwp += part.share * total(part.plane->terrain_added);
    }
    mean = {clipped.months, clipped.kwh_kwp, mean.poa_kwh_m2};
  }
  return mean;
}

Yield YieldModel::yield_of(const PvSystem& system) {
  const PlaneYield plane = plane_yield(system);
  const YieldShare whole{&plane, 1};
  return system_yield({&whole, 1});
}

void YieldModel::hours_of(const PvSystem& system, const PlaneYield& plane, Hourly& year) {
  if (basis_.method == Method::supplied) {
    year = *supplied_hours_;
  } else if (basis_.method == Method::hourly) {
    weather_->hours_of(*plane.power, utc_offset_h(), year);
  } else {
    const ClimateModel& model = sky_model();
    const double ahead_h = exists(longitude_deg_) ? std::remainder(utc_offset_h() - longitude_deg_ / 15, 24) : 0;
    synthetic_.make({latitude_deg(), ahead_h, model.air_c(), sky()}, model.mix(), system, year);
  }
}

}  // namespace roofyield
