#pragma once

#include "geo/shape.hpp"

namespace roofyield {

/// The part of a shape inside a box, unmeasured (Sutherland and Hodgman). A ring that falls apart stays one ring,
/// joined along the box by edges that enclose nothing: right for areas and cell shares, but not valid for GEOS.
Shape clip_to_box(const Shape& shape, const Box& box);

/// Adds to `clipped` what lies of a closed ring at `limit` or beyond, measured along a unit vector.
void append_clipped_ring(std::span<const Point> ring, bool is_hole, Point direction, double limit, Shape& clipped);

}  // namespace roofyield
