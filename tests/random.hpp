#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "geo/shape.hpp"

namespace roofyield {

/// Seeded input for property tests.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) { return std::uniform_real_distribution<double>(low, high)(engine_); }
  int whole(int low, int high) { return std::uniform_int_distribution<int>(low, high)(engine_); }

  /// A ring of loose vertices, which mostly crosses itself. With `step`, they lie on multiples of it.
  Shape scribble(int vertices, double low, double high, double step = 0) {
    Shape shape;
    const auto coordinate = [&] {
      return step > 0 ? step * std::round(between(low, high) / step) : between(low, high);
    };
    for (int i = 0; i < vertices; ++i) shape.points.push_back({coordinate(), coordinate()});
    return closed(shape);
  }

  /// A valid ring round `centre`.
  Shape star(int vertices, Point centre, double least_radius, double most_radius) {
    Shape shape;
    for (int i = 0; i < vertices; ++i) {
      const double angle = 2 * std::numbers::pi * (i + between(0, 0.4)) / vertices;
      const double radius = between(least_radius, most_radius);
      shape.points.push_back({centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle)});
    }
    return closed(shape);
  }

 private:
  static Shape closed(Shape shape) {
    shape.points.push_back(shape.points.front());
    shape.end_ring(false);
    shape.measure();
    return shape;
  }

  std::mt19937 engine_;
};

}  // namespace roofyield
