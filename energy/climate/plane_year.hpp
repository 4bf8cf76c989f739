#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/calendar.hpp"
#include "energy/climate/sky_states.hpp"

namespace roofyield {

/// The power of one kWp at each simulated moment, kept so that several planes can be clipped together.
struct PlanePower {
  std::vector<float> kw_kwp;
  std::vector<float> peaks;  ///< Of each block of moments. Most blocks are nowhere near the inverters' limit.
  ByState kwh_kwp{};         ///< For typical days, where a block is one sky state.

  /// Those totals for this plane alone under the last limit that was asked for. A thread's own, as is the whole.
  mutable float clipped_at = 0;
  mutable std::optional<ByState> clipped_kwh_kwp{};
};

/// A year's output of one kWp before clipping, and the irradiation of its modules.
struct PlaneYear {
  Monthly kwh_kwp{};
  double poa_kwh_m2 = missing;
  std::shared_ptr<const PlanePower> power{};
};

/// A part of a system.
struct PowerShare {
  const PlanePower* power;
  float share;  ///< Of the capacity.
};

/// False when a system's power stays at or under `limit` all through one block.
inline bool may_exceed(std::span<const PowerShare> parts, std::size_t block, float limit) {
  float peak = 0;
  for (const PowerShare& part : parts) peak += part.share * part.power->peaks[block];
  return peak > limit;
}

}  // namespace roofyield
