#include "geo/horizon.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/fast_atan.hpp"
#include "core/units.hpp"
#include "core/vector_math.hpp"

namespace roofyield {
namespace {

constexpr int azimuth_steps = 72;
using Round = std::array<float, azimuth_steps>;

/// The cosine between a normal and the horizon at each step.
Round facings_of(const Direction& normal) {
  static const auto compass = [] {
    std::array<Round, 2> all{};
    for (int i = 0; i < azimuth_steps; ++i) {
      const Direction way = direction_of(90, 360.0 * i / azimuth_steps);
      all[0][i] = static_cast<float>(way.east);
      all[1][i] = static_cast<float>(way.north);
    }
    return all;
  }();
  const auto east = static_cast<float>(normal.east);
  const auto north = static_cast<float>(normal.north);
  Round facings;
  for (int i = 0; i < azimuth_steps; ++i) facings[i] = east * compass[0][i] + north * compass[1][i];
  return facings;
}

Round heights_of(const Horizon& horizon) {
  Round heights;
  if (horizon.heights_deg.size() == azimuth_steps) {
    std::ranges::copy(horizon.heights_deg, heights.begin());
  } else {
    for (int i = 0; i < azimuth_steps; ++i)
      heights[i] = horizon.height_at(360.0F * static_cast<float>(i) / azimuth_steps);
  }
  return heights;
}

/// For x from 0 to pi/2, to 4 parts in ten million.
inline float sine(float x) {
  const float s = x * x;
  return x * (1 - s * (1 / 6.F) *
                      (1 - s * (1 / 20.F) * (1 - s * (1 / 42.F) * (1 - s * (1 / 72.F) * (1 - s * (1 / 110.F))))));
}

/// Integrates cos(incidence) x cos(elevation) over the elevations that are in front of the plane and below the skyline.
ROOFYIELD_VECTORISED Round hidden_at(const Round& heights_deg, const Round& facings, float up) {
  constexpr float right_angle = std::numbers::pi_v<float> / 2;
  Round hidden;
#pragma omp simd
  for (int i = 0; i < azimuth_steps; ++i) {
    const float top = heights_deg[i] * (right_angle / 90);
    const float bottom = fast_atan(most(0, -facings[i]), most(0, up));
    const float rise = sine(top);
    const float part = facings[i] * (top - bottom + rise * sine(right_angle - top)) + up * rise * rise;
    hidden[i] = top > bottom ? part / 2 : 0;
  }
  return hidden;
}

}  // namespace

float Horizon::height_at(float azimuth_deg) const {
  const std::size_t count = heights_deg.size();
  const float place = azimuth_deg * static_cast<float>(count) / 360;
  const auto step = std::min(static_cast<std::size_t>(place), count - 1);
  return heights_deg[step] +
         (place - static_cast<float>(step)) * (heights_deg[step + 1 == count ? 0 : step + 1] - heights_deg[step]);
}

double Horizon::hidden_sky(const Direction& normal) const {
  const Round hidden = hidden_at(heights_of(*this), facings_of(normal), static_cast<float>(normal.up));
  return std::accumulate(hidden.begin(), hidden.end(), 0.0) * 2 / azimuth_steps;
}

double Horizon::open_band(const Direction& normal) const {
  constexpr float band_deg = 6.5;
  const Round heights = heights_of(*this);
  const Round facings = facings_of(normal);
  float open = 0;
  float whole = 0;
  for (int i = 0; i < azimuth_steps; ++i) {
    whole += most(0, facings[i]);
    open += most(0, facings[i]) * least(1, most(0, 1 - heights[i] * (1 / band_deg)));
  }
  return whole > 0 ? open / whole : 1;
}

}  // namespace roofyield
