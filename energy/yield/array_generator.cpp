#include "energy/yield/array_generator.hpp"

#include <cmath>

#include "energy/climate/synthetic_year.hpp"

namespace roofyield {
namespace {

/// North, east, south or west.
std::size_t quarter_of(double azimuth_deg) { return static_cast<std::size_t>(std::lround(azimuth_deg / 90)) % 4; }

}  // namespace

ArrayGenerator::ArrayGenerator(const PvArray& array, Clock clock) : array_(array), clock_(clock) {
  std::array<int, 4> of_quarter{no_index, no_index, no_index, no_index};
  std::array<double, most_profiles> modules{};
  for (const PvArray::Group& group : array.groups()) {
    int& profile = of_quarter[quarter_of(group.system.plane.azimuth_deg)];
    if (profile == no_index) profile = static_cast<int>(profile_count_++);
    profile_of_.push_back(profile);
    modules[profile] += group.modules;
    profile_kwh_kwp_[profile] += group.modules * group.shaded.yield.kwh_kwp;
  }
  for (std::size_t profile = 0; profile < profile_count_; ++profile) profile_kwh_kwp_[profile] /= modules[profile];
}

bool ArrayGenerator::is_clipped_by_size() const {
  return profile_count_ > 1 || array_.has_catalogue() || array_.sunshine().may_clip_hours();
}

std::span<const Hourly> ArrayGenerator::profiles() {
  if (profiles_) return {profiles_->data(), profile_count_};
  profiles_ = std::make_unique_for_overwrite<std::array<Hourly, most_profiles>>();
  for (std::size_t profile = 0; profile < profile_count_; ++profile) {
    std::vector<YieldShare> parts;
    Monthly months{};
    for (std::size_t i = 0; i < profile_of_.size(); ++i) {
      if (profile_of_[i] != profile) continue;
      const PvArray::Group& group = array_.groups()[i];
      parts.push_back({&group.shaded, group.modules, i});
      for (std::size_t month = 0; month < 12; ++month)
        months[month] += group.modules * group.shaded.yield.months[month];
    }
    Hourly& hours = (*profiles_)[profile];
    array_.hours_of(parts, clock_, hours);
    // A single profile can be clipped once for all sizes, which spares the hourly loops that work.
    const float limit = is_clipped_by_size() ? std::numeric_limits<float>::infinity() : array_.sunshine().ac_limit();
    scale_months(hours, scaled_to(months, profile_kwh_kwp_[profile]), limit);
  }
  return {profiles_->data(), profile_count_};
}

Supply ArrayGenerator::supply(double capacity_kwp) {
  if (!(capacity_kwp > 0)) return {.energy_kwh = 0};
  const Sunshine& sunshine = array_.sunshine();
  const std::vector<YieldShare> parts = array_.parts_of(capacity_kwp);
  Supply supply{.energy_kwh = capacity_kwp * sunshine.system_yield(parts).kwh_kwp};
  if (!is_clipped_by_size()) {
    supply.profile_kwp[0] = profile_kwh_kwp_[0] > 0 ? supply.energy_kwh / profile_kwh_kwp_[0] : 0;
    return supply;
  }
  for (const YieldShare& part : parts) {
    const std::size_t profile = profile_of_[part.group];
    if (const double usual_kwh_kwp = profile_kwh_kwp_[profile]; usual_kwh_kwp > 0)
      supply.profile_kwp[profile] += capacity_kwp * part.share * part.plane->yield.kwh_kwp / usual_kwh_kwp;
  }
  const std::optional<InverterChoice> inverters = array_.inverters_for(capacity_kwp);
  supply.ac_kw = inverters ? inverters->ac_kw() : capacity_kwp * sunshine.ac_limit();
  if (inverters || sunshine.may_clip_hours()) supply.energy_kwh = missing;
  return supply;
}

}  // namespace roofyield
