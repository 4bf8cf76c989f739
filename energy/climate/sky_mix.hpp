#pragma once

#include <optional>
#include <vector>

#include "core/calendar.hpp"
#include "energy/climate/sky_states.hpp"

namespace roofyield {

/// A yearly total that the mix of skies should have, give or take `error`.
struct YearlyTarget {
  ByState per_state;
  double value, error;
};

struct MixTargets {
  std::vector<YearlyTarget> yearly{};  ///< At most six.

  /// Each month's PV output, if known. The months may all be out by one factor, of which `level_error` is the spread.
  const ByState* output = nullptr;
  Monthly monthly_output{};
  double month_error = 0;
  double level_error = 0;
};

/// How often each sky comes in each month: the mix of greatest entropy, from a bland prior, that meets the targets.
/// `month_sizes` says how much light each month could have, so that a target moves dark months as much as bright ones.
ByState fit_mix(const MixTargets& targets, const Monthly& month_sizes);

/// Each month's total under a mix.
Monthly mixed(const ByState& mix, const ByState& per_state);
/// The year's.
double mixed_total(const ByState& mix, const ByState& per_state);

}  // namespace roofyield
