#include "energy/physics/plane.hpp"

#include <algorithm>
#include <cmath>

#include "core/units.hpp"

namespace roofyield {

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

}  // namespace roofyield
