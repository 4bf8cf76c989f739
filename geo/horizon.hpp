#pragma once

#include <vector>

namespace roofyield {

/// The elevation of what hides the sky, at equal steps of azimuth clockwise from true north. Empty for an open sky.
struct Horizon {
  /// The horizons that we find ourselves have a height every 5 degrees.
  static constexpr int usual_steps = 72;

  std::vector<float> heights_deg;

  bool empty() const { return heights_deg.empty(); }
  float height_at(float azimuth_deg) const;
  /// Raises each step to `other`, where that is higher.
  void raise_to(const Horizon& other);

  bool operator==(const Horizon&) const = default;
};

/// The height `place` steps from north, on a straight line between the steps. It has no branch, so loops vectorise.
inline float height_between_steps(const float* heights_deg, int last_step, float place) {
  const int whole = static_cast<int>(place);
  const int step = whole < last_step ? whole : last_step;
  const int next = (step + 1) * static_cast<int>(step < last_step);
  return heights_deg[step] + (place - static_cast<float>(step)) * (heights_deg[next] - heights_deg[step]);
}

}  // namespace roofyield
