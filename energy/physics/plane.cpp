#include "energy/physics/plane.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/fast_atan.hpp"
#include "core/units.hpp"

namespace roofyield {
namespace {

constexpr int azimuth_steps = Horizon::usual_steps;
using ByAzimuth = std::array<float, azimuth_steps>;

/// The cosine between a normal and the horizon at each step.
ByAzimuth facings_of(const Direction& normal) {
  static const auto compass = [] {
    std::array<ByAzimuth, 2> all{};
    for (int i = 0; i < azimuth_steps; ++i) {
      const Direction way = direction_of(90, 360.0 * i / azimuth_steps);
      all[0][i] = static_cast<float>(way.east);
      all[1][i] = static_cast<float>(way.north);
    }
    return all;
  }();
  const auto east = static_cast<float>(normal.east);
  const auto north = static_cast<float>(normal.north);
  ByAzimuth facings;
  for (int i = 0; i < azimuth_steps; ++i) facings[i] = east * compass[0][i] + north * compass[1][i];
  return facings;
}

ByAzimuth heights_of(const Horizon& horizon) {
  ByAzimuth heights;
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

/// Integrates cos(incidence) x cos(elevation) over the elevations that are in front of the plane and below the horizon.
ROOFYIELD_VECTORISED ByAzimuth hidden_at(const ByAzimuth& heights_deg, const ByAzimuth& facings, float up) {
  constexpr float right_angle = std::numbers::pi_v<float> / 2;
  ByAzimuth hidden;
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

Direction normal_of(const Plane& plane, const Direction& sun) {
  if (plane.tracking == Tracking::two_axis) return sun.up > 0 ? sun : direction_of(90, azimuth_deg(sun));
  if (plane.tracking == Tracking::vertical_axis) return direction_of(plane.tilt_deg, azimuth_deg(sun));
  const Direction rest = direction_of(plane.tilt_deg, plane.azimuth_deg);
  if (plane.tracking != Tracking::inclined_axis || sun.up <= 0) return rest;
  const Direction side = direction_of(90, plane.azimuth_deg + 90);
  const double limit = radians(plane.most_rotation_deg);
  const double turn = std::clamp(std::atan2(dot(sun, side), dot(sun, rest)), -limit, limit);
  return {rest.east * std::cos(turn) + side.east * std::sin(turn),
          rest.north * std::cos(turn) + side.north * std::sin(turn), rest.up * std::cos(turn)};
}

DiffuseView diffuse_view(const Direction& normal, double ground_cover) {
  const double tilt = std::max(std::acos(std::clamp(normal.up, -1.0, 1.0)), 1e-4);
  const double sine = std::sin(tilt);
  const double cosine = std::cos(tilt);
  const auto transmission = [](double angle_term) {
    constexpr double c1 = 0.4244;
    constexpr double c2 = 0.5 * glass_a_r - 0.154;
    return static_cast<float>(1 - std::exp(-(c1 + c2 * angle_term) * angle_term / glass_a_r));
  };
  DiffuseView view{static_cast<float>((1 + cosine) / 2), static_cast<float>(sine), static_cast<float>((1 - cosine) / 2),
                   transmission(sine + (std::numbers::pi - tilt - sine) / (1 + cosine)),
                   transmission(sine + (tilt - sine) / (1 - cosine))};
  if (ground_cover > 0) {
    // The sky between two rows, by Hottel's crossed strings. The row in front hides the horizon and shades the ground.
    const double pitch = 1 / ground_cover;
    view.sky = static_cast<float>((1 + pitch - std::sqrt(1 + pitch * pitch - 2 * pitch * cosine)) / 2);
    view.horizon = 0;
    view.ground *= static_cast<float>(std::max(0.0, 1 - ground_cover));
  }
  return view;
}

double hidden_sky(const Horizon& horizon, const Direction& normal) {
  const ByAzimuth hidden = hidden_at(heights_of(horizon), facings_of(normal), static_cast<float>(normal.up));
  return std::accumulate(hidden.begin(), hidden.end(), 0.0) * 2 / azimuth_steps;
}

double open_band(const Horizon& horizon, const Direction& normal) {
  constexpr float band_deg = 6.5;
  const ByAzimuth heights = heights_of(horizon);
  const ByAzimuth facings = facings_of(normal);
  float open = 0;
  float whole = 0;
  for (int i = 0; i < azimuth_steps; ++i) {
    whole += most(0, facings[i]);
    open += most(0, facings[i]) * least(1, most(0, 1 - heights[i] * (1 / band_deg)));
  }
  return whole > 0 ? open / whole : 1;
}

}  // namespace roofyield
