#pragma once

#include <span>

#include "geo/shape.hpp"

namespace roofyield {

/// True only when a closed ring surely neither touches nor crosses itself. False means "ask GEOS", which costs as much
/// as all the other work on a roof: long rings, repeated points and near misses are left to it.
bool is_surely_simple(std::span<const Point> ring);

/// How often the edges of a shape cross each other, counted up to `most`. Takes time by the square of the vertices.
std::size_t count_crossings(const Shape& shape, std::size_t most);

}  // namespace roofyield
