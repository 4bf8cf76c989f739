#pragma once

#include <array>
#include <limits>
#include <span>

#include "core/calendar.hpp"
#include "core/units.hpp"

namespace roofyield {

/// Modules that face different ways have different hours. A system is a mix of at most this many hourly profiles.
inline constexpr std::size_t most_profiles = 4;

/// What a system of one size generates.
struct Supply {
  std::array<double, most_profiles> profile_kwp{};         ///< Each hour is the sum of these times the profiles' hours.
  double ac_kw = std::numeric_limits<double>::infinity();  ///< That sum is cut off at this power.
  double energy_kwh = missing;  ///< Of a year. Missing when it is just the sum of those hours.
};

/// Systems of any size on one roof, as the search for the best size sees them.
class Generator {
 public:
  virtual ~Generator() = default;

  /// kWh/kWp in each hour.
  virtual std::span<const Hourly> profiles() = 0;
  virtual Supply supply(double capacity_kwp) = 0;
};

/// Systems that differ only in scale.
class UniformGenerator final : public Generator {
 public:
  /// `hours` must outlive it. It may be null when nobody asks for the profiles.
  UniformGenerator(double yield_kwh_kwp, const Hourly* hours) : yield_kwh_kwp_(yield_kwh_kwp), hours_(hours) {}

  std::span<const Hourly> profiles() override { return {hours_, 1}; }
  Supply supply(double capacity_kwp) override {
    return {.profile_kwp = {capacity_kwp}, .energy_kwh = capacity_kwp * yield_kwh_kwp_};
  }

 private:
  double yield_kwh_kwp_;
  const Hourly* hours_;
};

}  // namespace roofyield
