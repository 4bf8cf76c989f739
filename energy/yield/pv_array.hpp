#pragma once

#include <optional>
#include <vector>

#include "energy/yield/generator.hpp"
#include "energy/yield/inverters.hpp"
#include "energy/yield/yield_model.hpp"
#include "roof/roof.hpp"

namespace roofyield {

/// The year of a system that takes some or all of a roof's modules.
struct ArrayOutput {
  double capacity_kwp = missing;
  Yield yield{};                  ///< After clipping.
  Plane plane{missing, missing};  ///< That of the field with the most modules.
  double shade_loss = 0;
  std::optional<InverterChoice> inverters{};
  std::vector<double> taken{};  ///< The modules that it takes from each of the roof's groups.

  double energy_kwh() const { return capacity_kwp * yield.kwh_kwp; }
};

/// The groups of one roof, each with its yield, for one thread.
///
/// A system of a given size takes the best modules first. All its groups share the inverters, so it is clipped once, on
/// their sum. A roof without a layout has no modules to choose from, and its systems differ only in scale.
class PvArray final : public Generator {
 public:
  /// `catalogue` is null when the inverters follow the DC/AC ratio alone.
  PvArray(YieldModel& model, const std::vector<Inverter>* catalogue) : model_(model), catalogue_(catalogue) {}

  /// Finds the yield of each group. `system` gives all but their planes. The model must stay at this roof's site, and
  /// the roof must outlive the later calls.
  void set_roof(const Roof& roof, const PvSystem& system, double dc_ac_ratio);

  /// After the roof has lost all its groups but these, which are in rising order.
  void keep_groups(std::span<const std::size_t> kept);

  YieldModel& model() { return model_; }
  /// The mean yield, before clipping, of the groups that are built together with this one.
  double set_kwh_kwp(std::size_t group) const { return sets_[groups_[group].set].kwh_kwp; }
  /// Missing for a roof without modules to choose from.
  double module_kwp() const { return module_kwp_; }
  /// True when the yield is the same at every size.
  bool is_uniform() const { return sets_.size() == 1 && catalogue_ == nullptr; }
  /// The yield of the whole roof, before any clipping that only the hours can tell.
  double whole_kwh_kwp();
  /// A group's yield before clipping.
  double group_kwh_kwp(std::size_t group) const { return groups_[group].shaded.yield.kwh_kwp; }
  /// Each group's place in the order of building, from 0.
  std::vector<int> ranks() const;

  /// A capacity that is 0 or missing takes no modules, and has the yield of the whole roof.
  /// The result lives until the next call.
  const ArrayOutput& output(double capacity_kwp, bool with_hours);
  /// The share of the last output's yield that the model's terrain takes, before clipping.
  double terrain_loss();
  /// That of the last output's field with the most modules.
  const PvSystem& main_system() const { return groups_[main_group()].system; }
  /// kWh/kWp in each hour of the last output, which must have been asked for them.
  const Hourly& hours() const { return hours_; }

  std::span<const Hourly> profiles() override;
  Supply supply(double capacity_kwp) override;
  /// Nothing without a catalogue or a capacity.
  std::optional<InverterChoice> inverters_for(double capacity_kwp) const;

 private:
  struct Group {
    PvSystem system;
    PlaneYield shaded;
    PlaneYield open;  ///< Without its view; only set when it has one.
    std::size_t set = 0;
    std::size_t profile = 0;
  };
  /// Groups that are built together.
  struct Set {
    int id;
    double modules = 0;
    double kwh_kwp = 0;
    double modules_before = 0;  ///< In the sets that are built earlier.
  };

  void rank_sets();
  void assign_profiles();
  /// True when the profiles are unclipped, and each size has to be clipped on its own.
  bool is_clipped_by_size() const;
  /// Fills `taken_` and `shares_` for a system of that size.
  void take(double capacity_kwp);
  void add_hours(std::span<const YieldShare> shares, std::span<const std::size_t> groups, Hourly& hours);
  void clip_by_hours();
  double shade_loss(double shaded_kwh_kwp);
  std::size_t main_group() const;

  YieldModel& model_;
  const std::vector<Inverter>* catalogue_;
  const Roof* roof_ = nullptr;
  double dc_ac_ratio_ = 0;
  double module_kwp_ = missing;
  std::vector<Group> groups_;
  std::vector<Set> sets_;

  std::vector<double> taken_;
  std::vector<YieldShare> shares_;
  std::vector<std::size_t> sharing_groups_;  ///< The group of each share.
  ArrayOutput output_;
  Hourly hours_{};

  std::size_t profile_count_ = 0;  ///< 0 until the groups have been given their profiles.
  std::vector<Hourly> profiles_;   ///< Empty until they are asked for.
  std::array<double, most_profiles> profile_kwh_kwp_{};
};

}  // namespace roofyield
