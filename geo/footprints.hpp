#pragma once

#include <deque>
#include <span>
#include <string_view>
#include <vector>

#include "core/batch.hpp"
#include "geo/geos.hpp"
#include "geo/projector.hpp"

namespace roofyield {

/// Makes a geometry a valid, measured shape, and says how that went. The shape is empty unless it is ok or repaired.
Status prepare_shape(std::string_view wkb, const Crs& crs, const Geos& geos, Shape& shape);

/// The shapes of one batch, made valid once and reprojected once for each CRS that a stage asks for. For one thread.
class Footprints {
 public:
  using Frame = std::size_t;

  explicit Footprints(Crs crs) : crs_(std::move(crs)) {}

  /// Reads a batch's geometry and sets each row's status.
  void load(Batch& batch);

  /// Registers a CRS for `in`.
  Frame frame(const Crs& crs);
  /// One shape for each row; empty for a row that has none, or no place in that CRS.
  std::span<const Shape> in(Frame frame);
  std::span<const Shape> as_given() const { return {shapes_.data(), rows_}; }
  const Geos& geos() const { return geos_; }

 private:
  struct Projected {
    Crs crs;
    Projector projector;
    std::vector<Shape> shapes{};
    bool current = false;
  };

  Crs crs_;
  Geos geos_;
  std::vector<Shape> shapes_;
  std::size_t rows_ = 0;
  std::deque<Projected> frames_;
};

}  // namespace roofyield
