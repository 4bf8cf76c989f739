#pragma once

#include "geo/shape.hpp"

namespace roofyield {

/// The part of a shape inside a box, unmeasured (Sutherland and Hodgman). A ring that falls apart stays one ring,
/// joined along the box by edges that enclose nothing: right for areas and cell shares, but not valid for GEOS.
Shape clip_to_box(const Shape& shape, const Box& box);

}  // namespace roofyield
