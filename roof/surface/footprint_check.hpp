#pragma once

#include "geo/height_patch.hpp"

namespace roofyield {

// How a footprint sits on a surface. Footprints are in the surface's local frame, and measured.

struct Spot {
  Point place;
  double height_m;
};

/// Spots on a grid over the footprint and its surroundings, without the gaps.
std::vector<Spot> spots_around(const Shape& footprint, const HeightPatch& surface);

/// The height of the ground near a footprint: that of the lowest spots around it.
double ground_height_m(const std::vector<Spot>& spots);

/// True when over a tenth of the outline lies in a gap that goes on well beyond it. Unlike a gap on a glass roof, that
/// says nothing of the roof.
bool crosses_edge_of_survey(const Shape& footprint, const HeightPatch& surface);

/// The least shift, of up to two metres, that brings the footprint's edge off the ground and onto the roof.
Point shift_onto_roof(const Shape& footprint, const HeightPatch& surface, double ground_m);

/// False when the surface runs on through the footprint as the ground does, so that the building must be newer.
bool stands_on_surface(const Shape& footprint, const HeightPatch& surface, const std::vector<Spot>& spots);

}  // namespace roofyield
