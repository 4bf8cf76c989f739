#include "energy/yield/pv_array.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace roofyield {
namespace {

constexpr float no_limit = std::numeric_limits<float>::infinity();

/// North, east, south or west.
std::size_t quarter_of(double azimuth_deg) { return static_cast<std::size_t>(std::lround(azimuth_deg / 90)) % 4; }

ROOFYIELD_VECTORISED void add_share(const Hourly& part, float share, Hourly& sum) {
#pragma omp simd
  for (std::size_t i = 0; i < hours_per_year; ++i) sum[i] += share * part[i];
}

}  // namespace

void PvArray::set_roof(const Roof& roof, const PvSystem& system, double dc_ac_ratio) {
  roof_ = &roof;
  dc_ac_ratio_ = dc_ac_ratio;

  groups_.resize(roof.groups.size());
  for (std::size_t i = 0; i < groups_.size(); ++i) {
    const ModuleGroup& given = roof.groups[i];
    Group& group = groups_[i];
    group.system = system;
    group.system.plane.tilt_deg = given.tilt_deg;
    group.system.plane.azimuth_deg = given.azimuth_deg;
    group.system.plane.ground_cover = given.ground_cover;
    if (given.field != no_index) {
      const Face& face = roof.faces[roof.fields[given.field].face];
      group.system.follows_roof = !face.takes_racks && !face.is_given;
      if (!face.takes_racks) group.system.plane.tracking = Tracking::fixed;
    }
    if (given.view != no_index) {
      const bool is_as_before =
          i > 0 && roof.groups[i - 1].view != no_index && groups_[i - 1].system.plane == group.system.plane;
      group.open = is_as_before ? groups_[i - 1].open : model_.plane_yield(group.system);
      group.system.horizon = roof.views[given.view].horizon;
      group.system.horizon.raise_to(system.horizon);
    }
    group.shaded = model_.plane_yield(group.system);
  }
  rank_sets();
}

void PvArray::keep_groups(std::span<const std::size_t> kept) {
  for (std::size_t i = 0; i < kept.size(); ++i) std::swap(groups_[i], groups_[kept[i]]);
  groups_.resize(kept.size());
  rank_sets();
}

void PvArray::rank_sets() {
  const int all_modules = roof_->modules();
  module_kwp_ = all_modules > 0 ? roof_->capacity_kwp / all_modules : missing;
  profile_count_ = 0;
  profiles_.clear();
  const auto id_of = [&](std::size_t group) { return exists(module_kwp_) ? roof_->groups[group].set : 0; };
  sharing_groups_.resize(groups_.size());
  std::iota(sharing_groups_.begin(), sharing_groups_.end(), 0);
  std::ranges::sort(sharing_groups_, {}, [&](std::size_t group) { return std::pair(id_of(group), group); });
  sets_.clear();
  for (const std::size_t group : sharing_groups_) {
    if (sets_.empty() || sets_.back().id != id_of(group)) sets_.push_back({id_of(group)});
    Set& set = sets_.back();
    set.modules += roof_->groups[group].modules;
    set.kwh_kwp += roof_->groups[group].modules / set.modules * (group_kwh_kwp(group) - set.kwh_kwp);
    groups_[group].set = sets_.size() - 1;
  }

  std::vector<std::size_t>& best_first = sharing_groups_;
  best_first.resize(sets_.size());
  std::iota(best_first.begin(), best_first.end(), 0);
  std::ranges::sort(best_first, {}, [&](std::size_t set) { return std::pair(-sets_[set].kwh_kwp, set); });
  double modules = 0;
  for (const std::size_t set : best_first) {
    sets_[set].modules_before = modules;
    modules += sets_[set].modules;
  }
}

double PvArray::whole_kwh_kwp() {
  take(missing);
  return model_.system_yield(shares_).kwh_kwp;
}

std::vector<int> PvArray::ranks() const {
  std::vector<double> starts;
  for (const Set& set : sets_) starts.push_back(set.modules_before);
  std::ranges::sort(starts);
  std::vector<int> all;
  for (const Group& group : groups_)
    all.push_back(static_cast<int>(std::ranges::lower_bound(starts, sets_[group.set].modules_before) - starts.begin()));
  return all;
}

void PvArray::take(double capacity_kwp) {
  const bool takes_all = !(capacity_kwp > 0 && capacity_kwp < roof_->capacity_kwp && exists(module_kwp_));
  const double wanted = std::round(capacity_kwp / module_kwp_);
  taken_.clear();
  shares_.clear();
  sharing_groups_.clear();
  double sum = 0;
  for (std::size_t i = 0; i < groups_.size(); ++i) {
    const Set& set = sets_[groups_[i].set];
    const double share_of_set = takes_all ? 1 : std::clamp((wanted - set.modules_before) / set.modules, 0.0, 1.0);
    taken_.push_back(share_of_set > 1e-9 ? share_of_set * roof_->groups[i].modules : 0);
    if (taken_.back() == 0) continue;
    sum += taken_.back();
    shares_.push_back({&groups_[i].shaded, taken_.back()});
    sharing_groups_.push_back(i);
  }
  for (YieldShare& part : shares_) part.share /= sum;
}

/// The hours of some groups, before clipping. Their months are only near those of the groups' yields.
void PvArray::add_hours(std::span<const YieldShare> shares, std::span<const std::size_t> groups, Hourly& hours) {
  const Group& first = groups_[groups[0]];
  const auto is_like_first = [&](std::size_t group) {
    const Plane& plane = groups_[group].system.plane;
    return roof_->groups[group].view == no_index && plane.azimuth_deg == first.system.plane.azimuth_deg &&
           plane.tilt_deg == first.system.plane.tilt_deg;
  };
  // Where rows differ only by their shade on each other, the hours of one stand for all.
  if (groups.size() == 1 || std::ranges::all_of(groups, is_like_first))
    return model_.hours_of(first.system, first.shaded, hours);

  hours.fill(0);
  Hourly own;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const Group& group = groups_[groups[i]];
    model_.hours_of(group.system, group.shaded, own);
    scale_months(own, group.shaded.yield.months, no_limit);
    add_share(own, static_cast<float>(shares[i].share), hours);
  }
}

/// Makes the hours, and takes off the yield whatever of them the inverters cannot pass.
void PvArray::clip_by_hours() {
  Yield& yield = output_.yield;
  float limit = model_.ac_limit();
  add_hours(shares_, sharing_groups_, hours_);
  scale_months(hours_, yield.months, model_.method() == Method::table ? std::max(limit, table_ac_limit) : limit);
  if (output_.inverters) limit = static_cast<float>(output_.inverters->ac_kw() / output_.capacity_kwp);
  if (!output_.inverters && !model_.may_clip_hours()) return;

  const Monthly passed = clip_hours(hours_, limit);
  for (std::size_t month = 0; month < 12; ++month) {
    // Hours are in single precision, so a smaller gap is only rounding.
    if (passed[month] > yield.months[month] * (1 - 3e-6)) continue;
    yield.kwh_kwp -= yield.months[month] - passed[month];
    yield.months[month] = passed[month];
  }
}

double PvArray::shade_loss(double shaded_kwh_kwp) {
  if (roof_->views.empty()) return 0;
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    if (roof_->groups[sharing_groups_[i]].view != no_index) shares_[i].plane = &groups_[sharing_groups_[i]].open;
  }
  return std::max(1 - shaded_kwh_kwp / model_.system_yield(shares_).kwh_kwp, 0.0);
}

double PvArray::terrain_loss() {
  double with_terrain = 0;
  double without_terrain = 0;
  for (std::size_t i = 0; i < groups_.size(); ++i) {
    if (taken_[i] == 0) continue;
    const int view = roof_->groups[i].view;
    with_terrain += taken_[i] * group_kwh_kwp(i);
    without_terrain += taken_[i] * model_.kwh_kwp_without_terrain(
                                       groups_[i].system, view == no_index ? Horizon() : roof_->views[view].horizon);
  }
  return 1 - with_terrain / without_terrain;
}

std::size_t PvArray::main_group() const {
  std::size_t main = sharing_groups_[0];
  double most_modules = 0;
  double in_field = 0;
  // A field's groups follow each other.
  for (std::size_t i = 0; i < taken_.size(); ++i) {
    if (i > 0 && roof_->groups[i].field != roof_->groups[i - 1].field) in_field = 0;
    in_field += taken_[i];
    if (in_field <= most_modules + 1e-6) continue;
    most_modules = in_field;
    main = i;
  }
  return main;
}

std::optional<InverterChoice> PvArray::inverters_for(double capacity_kwp) const {
  if (catalogue_ == nullptr || !(capacity_kwp > 0)) return std::nullopt;
  return choose_inverters(*catalogue_, capacity_kwp, dc_ac_ratio_);
}

const ArrayOutput& PvArray::output(double capacity_kwp, bool with_hours) {
  take(capacity_kwp);
  output_.capacity_kwp = capacity_kwp;
  output_.yield = model_.system_yield(shares_);
  output_.plane = model_.reported_plane(groups_[main_group()].system);
  output_.inverters = inverters_for(capacity_kwp);
  const double before_hours_kwh_kwp = output_.yield.kwh_kwp;
  if (with_hours || output_.inverters || model_.may_clip_hours()) clip_by_hours();
  output_.shade_loss = shade_loss(before_hours_kwh_kwp);
  output_.taken = taken_;
  if (!(capacity_kwp > 0)) std::ranges::fill(output_.taken, 0);
  return output_;
}

void PvArray::assign_profiles() {
  std::array<int, 4> of_quarter{no_index, no_index, no_index, no_index};
  std::array<double, most_profiles> modules{};
  profile_kwh_kwp_ = {};
  for (std::size_t i = 0; i < groups_.size(); ++i) {
    int& profile = of_quarter[quarter_of(groups_[i].system.plane.azimuth_deg)];
    if (profile == no_index) profile = static_cast<int>(profile_count_++);
    groups_[i].profile = profile;
    modules[profile] += roof_->groups[i].modules;
    profile_kwh_kwp_[profile] += roof_->groups[i].modules * group_kwh_kwp(i);
  }
  for (std::size_t profile = 0; profile < profile_count_; ++profile) profile_kwh_kwp_[profile] /= modules[profile];
}

std::span<const Hourly> PvArray::profiles() {
  if (!profiles_.empty()) return profiles_;
  if (profile_count_ == 0) assign_profiles();
  profiles_.resize(profile_count_);
  for (std::size_t profile = 0; profile < profile_count_; ++profile) {
    std::vector<YieldShare> shares;
    std::vector<std::size_t> members;
    Monthly months{};
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      if (groups_[i].profile != profile) continue;
      const double modules = roof_->groups[i].modules;
      shares.push_back({&groups_[i].shaded, modules});
      members.push_back(i);
      for (std::size_t month = 0; month < 12; ++month) months[month] += modules * groups_[i].shaded.yield.months[month];
    }
    add_hours(shares, members, profiles_[profile]);
    // A single profile can be clipped once for all sizes, which spares the hourly loops that work.
    const float limit = is_clipped_by_size() ? no_limit : model_.ac_limit();
    scale_months(profiles_[profile], scaled_to(months, profile_kwh_kwp_[profile]), limit);
  }
  return profiles_;
}

bool PvArray::is_clipped_by_size() const {
  return profile_count_ > 1 || catalogue_ != nullptr || model_.may_clip_hours();
}

Supply PvArray::supply(double capacity_kwp) {
  if (!(capacity_kwp > 0)) return {.energy_kwh = 0};
  if (profile_count_ == 0) assign_profiles();
  take(capacity_kwp);
  Supply supply{.energy_kwh = capacity_kwp * model_.system_yield(shares_).kwh_kwp};
  if (!is_clipped_by_size()) {
    supply.profile_kwp[0] = profile_kwh_kwp_[0] > 0 ? supply.energy_kwh / profile_kwh_kwp_[0] : 0;
    return supply;
  }
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    const Group& group = groups_[sharing_groups_[i]];
    if (const double usual_kwh_kwp = profile_kwh_kwp_[group.profile]; usual_kwh_kwp > 0)
      supply.profile_kwp[group.profile] += capacity_kwp * shares_[i].share * group.shaded.yield.kwh_kwp / usual_kwh_kwp;
  }
  supply.ac_kw = catalogue_ != nullptr ? choose_inverters(*catalogue_, capacity_kwp, dc_ac_ratio_).ac_kw()
                                       : capacity_kwp * model_.ac_limit();
  if (catalogue_ != nullptr || model_.may_clip_hours()) supply.energy_kwh = missing;
  return supply;
}

}  // namespace roofyield
