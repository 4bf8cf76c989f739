#pragma once

#include <optional>

#include "geo/shape.hpp"

namespace roofyield {

/// What two polygons in metres have in common, measured (Weiler and Atherton). Nothing means "ask GEOS", which is far
/// slower: it is left with holes, several parts, rings that may not be simple, and edges that touch.
std::optional<Shape> intersect_simple_rings(const Shape& first, const Shape& second);

}  // namespace roofyield
