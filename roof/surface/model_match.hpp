#pragma once

#include "roof/roof.hpp"

namespace roofyield {

/// Sets how well a city model's faces fit a surface. If the surface shows this roof, it also moves the faces onto it,
/// by up to two metres and to its datum, and marks their obstacles. `footprint` is measured.
void match_to_surface(const Shape& footprint, const HeightPatch& surface, Roof& roof);

}  // namespace roofyield
