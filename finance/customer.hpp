#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "finance/dispatch.hpp"
#include "finance/load.hpp"
#include "finance/tariff.hpp"

namespace roofyield {

enum class BatteryMode : std::uint8_t { self_consumption, peak_only };

/// A load on a tariff, laid out for the hourly loops. Peak hours are those of the dearest period of their month, and
/// off-peak hours those of the cheapest.
class Customer {
 public:
  /// The hours that PV can touch, grouped by slot, and the peaks of the rest.
  struct Daytime {
    std::vector<std::uint16_t> hours;
    std::vector<float> load;
    std::vector<HourRun> runs;
    std::vector<float> night_peaks;
  };

  Customer(Tariff tariff, const std::optional<Load>& load);

  const Tariff& tariff() const { return tariff_; }
  double blended_price() const { return blended_price_; }
  /// Null when the load is unknown, in which case nothing below may be used.
  const Load* load() const { return load_ ? &*load_ : nullptr; }

  /// For each slot, without any system. A slot is the hours of a month that are billed alike.
  const std::vector<Metered>& metered() const { return metered_; }
  /// The year's bill for what crossed the meter in each slot.
  double bill(double price_factor, const ExportTerms& terms, const std::vector<Metered>& by_slot) const;
  double load_kwh() const { return load_kwh_; }
  const std::vector<HourRun>& runs(BatteryMode mode, bool grid_charging) const {
    return runs_[static_cast<int>(mode) * 2 + (grid_charging ? 1 : 0)];
  }
  /// `lit_hours` has a bit for each hour of the day in which PV ever gives anything.
  Daytime daytime(std::uint32_t lit_hours) const;

 private:
  /// An hour that a period ends in is shared between the periods by its quarters.
  struct Slot {
    std::uint8_t month;
    std::array<std::uint8_t, 4> periods, demand_periods;

    auto operator<=>(const Slot&) const = default;
  };

  Slot slot_of(int hour) const;
  double price_of(const Slot& slot) const;
  std::vector<HourRun> make_runs(BatteryMode mode, bool grid_charging) const;

  Tariff tariff_;
  double blended_price_;
  std::optional<Load> load_;
  double load_kwh_ = 0;
  std::vector<std::uint16_t> slots_;  ///< For each hour, its place in `metered_`.
  std::vector<Slot> kinds_of_slot_;
  std::vector<Metered> metered_;
  std::array<std::vector<HourRun>, 4> runs_;
};

}  // namespace roofyield
