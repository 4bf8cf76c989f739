#include "geo/horizon.hpp"

#include <algorithm>

namespace roofyield {

float Horizon::height_at(float azimuth_deg) const {
  const auto count = static_cast<int>(heights_deg.size());
  return height_between_steps(heights_deg.data(), count - 1, azimuth_deg * static_cast<float>(count) / 360);
}

void Horizon::raise_to(const Horizon& other) {
  if (other.empty()) return;
  if (empty()) {
    *this = other;
    return;
  }
  const auto count = static_cast<float>(heights_deg.size());
  for (std::size_t step = 0; step < heights_deg.size(); ++step)
    heights_deg[step] = std::max(heights_deg[step], other.height_at(360.0F * static_cast<float>(step) / count));
}

}  // namespace roofyield
