#include "energy/climate/climate_model.hpp"

#include <cmath>

#include "core/shared_memo.hpp"
#include "energy/physics/best_plane.hpp"

namespace roofyield {
namespace {

/// How far the mix may miss each target, as a share of the year's GHI or output.
constexpr double ghi_error = 0.002;
constexpr double dif_error = 0.004;
constexpr double dni_error = 0.01;
constexpr double gti_error = 0.004;
constexpr double month_error = 0.003;
/// The atlas knows the wind, the snow and the spectrum, and we do not.
constexpr double output_level_error = 0.02;
constexpr double opta_error_deg = 1.5;

double rounded(double value, double step) { return step * std::nearbyint(value / step); }

/// To `bits` significant bits: 7 gives steps of about half a percent.
double rounded_bits(double value, int bits) {
  const std::uint64_t unit = std::uint64_t{1} << (52 - bits);
  return exists(value) ? std::bit_cast<double>((std::bit_cast<std::uint64_t>(value) + unit / 2) & ~(unit - 1)) : value;
}

/// The fit is sensitive to ratios between layers, so those are what is rounded.
ROOFYIELD_VECTORISED Climate coarsened(const Climate& exact) {
  Climate coarse;
  const double ghi = exact.ghi > 0 ? exact.ghi : missing;
  const double pvout = exact.pvout > 0 ? exact.pvout : exact.has_months() ? total(exact.monthly_pvout) : missing;
  coarse.ghi = rounded_bits(ghi, 6);
  coarse.dif = coarse.ghi * rounded(exact.dif / ghi, 0.005);
  coarse.dni = exact.dif < ghi ? (coarse.ghi - coarse.dif) * rounded_bits(exact.dni / (ghi - exact.dif), 6)
                               : rounded_bits(exact.dni, 6);
  coarse.gti =
      exists(ghi) ? coarse.ghi * rounded(exact.gti / ghi, 0.001) : rounded_bits(exact.gti > 0 ? exact.gti : missing, 6);
  coarse.pvout = exists(ghi) ? coarse.ghi * rounded_bits(pvout / ghi, 6) : rounded_bits(pvout, 7);
  coarse.opta_deg = std::clamp(std::nearbyint(std::abs(exact.opta_deg)), 0.0, 90.0);
  if (exact.has_months()) {
    const double sum = total(exact.monthly_pvout);
    for (int m = 0; m < 12; ++m)
      coarse.monthly_pvout[m] = coarse.pvout * rounded(std::max(exact.monthly_pvout[m], 0.0) / sum, 0.0005);
  }
  return coarse;
}

/// a + factor x b
ByState combined(ByState a, double factor, const ByState& b) {
  for (int m = 0; m < 12; ++m) {
    for (int k = 0; k < sky_states; ++k) a[m][k] += static_cast<float>(factor) * b[m][k];
  }
  return a;
}

/// The products do not wait for each other, as they would in a chain of hashes.
std::uint64_t hash_of_key(std::span<const std::uint32_t> words) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < words.size(); ++i) sum += words[i] * ((2 * i + 1) * 0x9E3779B97F4A7C15U ^ i << 40);
  return hash_of({std::bit_cast<double>(sum >> 2)});
}

/// True for a system that many roofs are likely to have. One that follows a building's walls or has a horizon is seldom
/// asked for again by another roof, and would only push the common ones out of memory.
bool is_common(const PvSystem& system) { return system.horizon.empty() && std::fmod(system.plane.azimuth_deg, 5) == 0; }

/// The months of one sky state for a system whose power is clipped at `limit`.
ROOFYIELD_VECTORISED void add_up_clipped(const TypicalDays& days, std::span<const PowerShare> parts, float limit,
                                         int state, ByState& totals) {
  constexpr std::size_t moments = std::size_t{12} * daylight_step_count;
  std::array<float, moments> power;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const float* own = &parts[part].power->kw_kwp[state * moments];
    const float share = parts[part].share;
    const float most_kw = part + 1 == parts.size() ? limit : HUGE_VALF;
    if (part == 0) {
#pragma omp simd
      for (std::size_t i = 0; i < moments; ++i) power[i] = least(share * own[i], most_kw);
    } else {
#pragma omp simd
      for (std::size_t i = 0; i < moments; ++i) power[i] = least(power[i] + share * own[i], most_kw);
    }
  }
  add_up(days, power, 1, state, totals);
}

ROOFYIELD_VECTORISED ByState unclipped_totals(std::span<const PowerShare> parts) {
  ByState totals{};
  for (const PowerShare& part : parts) {
    const float share = part.share;
    for (int m = 0; m < 12; ++m) {
#pragma omp simd
      for (int k = 0; k < sky_states; ++k) totals[m][k] += share * part.power->kwh_kwp[m][k];
    }
  }
  return totals;
}

}  // namespace

ClimateModel::ClimateModel() : latitudes_(512), common_responses_(2048), own_responses_(32), fits_(1024) {}

void ClimateModel::set_climate(const Climate& climate, SkyModel sky) {
  using Bits = std::array<std::uint64_t, sizeof(Climate) / 8>;
  if (sky == sky_ && std::bit_cast<Bits>(climate) == std::bit_cast<Bits>(climate_)) return;
  climate_ = climate;
  sky_ = sky;
  equator_deg_ = towards_equator_deg(climate.latitude_deg);
  latitude_deg_ = std::clamp(rounded(climate.latitude_deg, 0.1), -89.9, 89.9);
  air_c_ = static_cast<float>(
      std::clamp(std::nearbyint(value_or(climate.temp_c, usual_temperature_c(latitude_deg_))), -60.0, 60.0));
  const auto model = static_cast<double>(sky);
  latitude_ = latitudes_.get(
      {latitude_deg_, model}, static_cast<std::uint64_t>(std::lround(10 * latitude_deg_ + 900 + 170 * model)),
      [&] { return std::make_shared<const Latitude>(Latitude{daylight_steps(latitude_deg_, sky)}); });

  const Climate coarse = coarsened(climate);
  const FitKey key = key_of(coarse, model);
  const std::uint64_t hash = hash_of_key(key);
  const Fit& found = fits_.get(key, hash, [&] {
    // Neighbouring batches go to different threads, which would otherwise fit the same climates.
    static SharedMemo<FitKey, Fit> fits_of_all_threads(32768);
    return fits_of_all_threads.get(key, hash, [&] { return fit(coarse); });
  });
  mix_ = found.mix;
  best_tilt_deg_ = exists(climate.opta_deg) ? std::min(std::abs(climate.opta_deg), 90.0) : found.best_tilt_deg;
  anchor(climate, best_tilt_deg_ == found.best_tilt_deg ? found.reference : reference_year(mix_, best_tilt_deg_));
}

ClimateModel::FitKey ClimateModel::key_of(const Climate& coarse, double sky_model) const {
  FitKey key{};
  auto* slot = key.begin();
  const auto put = [&](double value) { *slot++ = std::bit_cast<std::uint32_t>(static_cast<float>(value)); };
  for (const double value : {latitude_deg_, sky_model + equator_deg_, static_cast<double>(air_c_), coarse.ghi,
                             coarse.dni, coarse.dif, coarse.gti, coarse.pvout, coarse.opta_deg}) {
    put(value);
  }
  for (const double value : coarse.monthly_pvout) put(value);
  return key;
}

const ClimateModel::Response& ClimateModel::response(const PvSystem& system) {
  const ResponseKey key{{latitude_deg_, static_cast<double>(sky_), air_c_}, system};
  const std::uint64_t hash =
      hash_of({latitude_deg_, air_c_, system.plane.tilt_deg, system.plane.azimuth_deg, system.plane.ground_cover,
               system.loss_factor, system.module.u0, static_cast<double>(system.horizon.empty())});
  return (is_common(system) ? common_responses_ : own_responses_).get(key, hash, [&] {
    const TypicalDays& days = latitude_->days;
    const auto power = std::make_shared<PlanePower>();
    power->kw_kwp.reserve(sky_states * days.moments.size());
    power->peaks.reserve(sky_states);
    Response result{power, {}};
    simulation_.aim(days.moments, system);
    for (int k = 0; k < sky_states; ++k) {
      simulation_.run(days.skies[k], air_c_);
      power->kw_kwp.insert(power->kw_kwp.end(), simulation_.power().begin(), simulation_.power().end());
      power->peaks.push_back(peak_of(simulation_.power()));
      add_up(days, simulation_.power(), 1, k, power->kwh_kwp);
      add_up(days, simulation_.poa(), 1e-3F, k, result.poa);
    }
    return result;
  });
}

ByState ClimateModel::fit_at_tilt(const Climate& climate, double tilt_deg) {
  const HorizontalTotals& flat = latitude_->horizontal;
  const Response best = response(reference(tilt_deg));
  const double level = value_or(climate.ghi, value_or(climate.gti, climate.pvout));
  MixTargets targets;
  std::vector<YearlyTarget>& yearly = targets.yearly;
  yearly.reserve(6);
  if (exists(climate.ghi)) yearly.push_back({flat.ghi, climate.ghi, ghi_error * level});
  if (exists(climate.dif)) yearly.push_back({flat.dif, climate.dif, dif_error * level});
  // With nothing to hold the seasons, a close fit of DNI would be bought by moving sunshine between them.
  const bool knows_seasons = climate.has_months() || exists(climate.gti) || exists(climate.opta_deg);
  if (exists(climate.dni)) yearly.push_back({flat.dni, climate.dni, (knows_seasons ? 1 : 8) * dni_error * level});
  if (exists(climate.gti)) {
    const double gain = value_or(climate.gti / climate.ghi, 0);
    yearly.push_back({combined(best.poa, -gain, flat.ghi), gain > 0 ? 0 : climate.gti, gti_error * level});
  }
  if (climate.opta_deg >= 1) {
    // At the best tilt, a degree more or less gives the same irradiation.
    const ByState steeper = response(reference(tilt_deg + 1)).poa;
    yearly.push_back({combined(steeper, -1, response(reference(tilt_deg - 1)).poa), 0,
                      radians(2) * radians(opta_error_deg) * level});
  }
  if (climate.has_months()) {
    targets.output = &best.power->kwh_kwp;
    targets.monthly_output = climate.monthly_pvout;
    targets.month_error = month_error * level / 12;
    targets.level_error = output_level_error;
  } else if (exists(climate.pvout)) {
    yearly.push_back({best.power->kwh_kwp, climate.pvout, output_level_error * climate.pvout});
  }
  Monthly sizes{};
  for (int m = 0; m < 12; ++m) sizes[m] = flat.ghi[m][sky_states - 1] + flat.dif[m][2];
  return fit_mix(targets, sizes);
}

ClimateModel::ReferenceYear ClimateModel::reference_year(const ByState& mix, double tilt_deg) {
  const Response& found = response(reference(tilt_deg));
  return {mixed(mix, found.power->kwh_kwp), mixed_total(mix, found.poa)};
}

ClimateModel::Fit ClimateModel::fit(const Climate& climate) {
  const auto with_reference = [&](const ByState& mix, double tilt_deg) {
    return Fit{mix, tilt_deg, reference_year(mix, tilt_deg)};
  };
  if (exists(climate.opta_deg)) return with_reference(fit_at_tilt(climate, climate.opta_deg), climate.opta_deg);
  const double guess = std::round(std::min(std::abs(latitude_deg_), 15 + 0.45 * std::abs(latitude_deg_)));
  const ByState first = fit_at_tilt(climate, guess);
  const double tilt = best_plane(reference(guess).plane, true, false, [&](const Plane& plane) {
                        return total(mixed(first, response(reference(plane.tilt_deg)).poa));
                      }).tilt_deg;
  return with_reference(std::abs(tilt - guess) > 1 ? fit_at_tilt(climate, tilt) : first, tilt);
}

void ClimateModel::anchor(const Climate& climate, const ReferenceYear& best) {
  const Monthly& power = best.kwh_kwp;
  const double pvout = climate.pvout > 0 ? climate.pvout : total(climate.monthly_pvout);
  light_scale_ = climate.gti > 0   ? climate.gti / best.poa_kwh_m2
                 : climate.ghi > 0 ? climate.ghi / mixed_total(mix_, latitude_->horizontal.ghi)
                                   : pvout / total(power);
  power_scale_.fill(climate.has_output() ? pvout / total(power) : light_scale_);
  if (!climate.has_months()) return;
  // A month whose middle day is in polar night cannot carry its share.
  Monthly months = climate.monthly_pvout;
  for (int m = 0; m < 12; ++m) months[m] = power[m] > 1e-3 ? std::max(months[m], 0.0) : 0;
  months = scaled_to(months, pvout);
  for (int m = 0; m < 12; ++m) power_scale_[m] = power[m] > 1e-3 ? months[m] / power[m] : 0;
}

YearlySky ClimateModel::yearly_sky() const {
  const TypicalDays& days = latitude_->days;
  YearlySky sky{days.moments, {}};
  for (std::size_t i = days.moments.size(); i-- > 0;) {
    const std::size_t month = i % 12;
    const auto hours =
        static_cast<float>(days.hours[i] * days_in_mean_month(static_cast<int>(month)) * power_scale_[month]);
    for (int k = 0; k < sky_states; ++k) sky.light.add_to(i, days.skies[k], i, hours * mix_[month][k]);
  }
  return sky;
}

PlaneYear ClimateModel::year_of(const PvSystem& system) {
  const Response& found = response(system);
  PlaneYear year{mixed(mix_, found.power->kwh_kwp), mixed_total(mix_, found.poa) * light_scale_, found.power};
  for (int m = 0; m < 12; ++m) year.kwh_kwp[m] *= power_scale_[m];
  return year;
}

Monthly ClimateModel::monthly_irradiation(const PvSystem& system) {
  Monthly months = mixed(mix_, response(system).poa);
  for (double& month : months) month *= light_scale_;
  return months;
}

std::optional<ByState> ClimateModel::clipped_totals(std::span<const PowerShare> parts, float limit) const {
  std::optional<ByState> totals;
  for (int k = 0; k < sky_states; ++k) {
    if (!may_exceed(parts, k, limit)) continue;
    if (!totals) totals = unclipped_totals(parts);
    add_up_clipped(latitude_->days, parts, limit, k, *totals);
  }
  return totals;
}

std::optional<Monthly> ClimateModel::clipped_months(std::span<const PowerShare> parts, float limit) const {
  const auto months_of = [&](const std::optional<ByState>& totals) -> std::optional<Monthly> {
    if (!totals) return std::nullopt;
    Monthly months = mixed(mix_, *totals);
    for (int m = 0; m < 12; ++m) months[m] *= power_scale_[m];
    return months;
  };
  if (parts.size() > 1) return months_of(clipped_totals(parts, limit));
  const PlanePower& alone = *parts[0].power;
  if (alone.clipped_at != limit) {
    alone.clipped_kwh_kwp = clipped_totals(parts, limit);
    alone.clipped_at = limit;
  }
  return months_of(alone.clipped_kwh_kwp);
}

}  // namespace roofyield
