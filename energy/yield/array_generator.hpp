#pragma once

#include "energy/yield/generator.hpp"
#include "energy/yield/pv_array.hpp"

namespace roofyield {

/// An array's systems of every size, for a search. Groups that face the same way share one hourly profile.
class ArrayGenerator final : public Generator {
 public:
  /// The array must outlive it.
  ArrayGenerator(const PvArray& array, Clock clock);

  std::span<const Hourly> profiles() override;
  Supply supply(double capacity_kwp) override;

 private:
  /// True when the profiles are unclipped, and each size has to be clipped on its own.
  bool is_clipped_by_size() const;

  const PvArray& array_;
  Clock clock_;
  std::vector<std::size_t> profile_of_;  ///< For each group.
  std::size_t profile_count_ = 0;
  std::array<double, most_profiles> profile_kwh_kwp_{};
  std::unique_ptr<std::array<Hourly, most_profiles>> profiles_;  ///< Null until they are asked for.
};

}  // namespace roofyield
