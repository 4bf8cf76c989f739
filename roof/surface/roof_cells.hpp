#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "geo/height_patch.hpp"
#include "geo/plane_fit.hpp"

namespace roofyield {

/// The cells of a surface on one footprint and a little way round it, row by row.
struct RoofCells {
  /// The cells that lie round the footprint on every side, so that no cell inside lacks a neighbour.
  static constexpr int margin = 4;

  RoofCells(const Shape& footprint, const HeightPatch& surface);

  int size() const { return width * height; }
  Point place(int cell) const { return places[cell]; }
  std::array<int, 4> side_steps() const { return {-1, 1, -width, width}; }
  std::array<int, 8> all_steps() const { return {-1, 1, -width, width, -width - 1, -width + 1, width - 1, width + 1}; }
  /// True for a cell inside whose four neighbours are inside too. Cells on the edge often hold some of the wall.
  bool is_well_inside(int cell) const;

  CellFrame frame;
  int width = 0, height = 0;
  std::vector<float> heights_m;
  std::vector<Point> places;
  std::vector<std::uint8_t> is_inside;
  std::vector<int> inside;  ///< The cells whose centres are in the footprint.
};

/// True when a cell `above_m` over a roof's plane, or under it, is no place for a module. A gap is one only if it is
/// among other gaps, as on glass.
bool is_obstacle(const RoofCells& cells, int cell, double above_m, double slope);

inline constexpr int no_plane = -1;

/// The planes of a roof, and which of them each cell lies on.
struct RoofPlanes {
  std::vector<SlopedPlane> planes;
  std::vector<int> plane_of;  ///< For each cell. Trees, chimneys, gaps and all that is outside have `no_plane`.
};

/// Grows a region from each smooth cell in turn, the smoothest first, for as long as its cells stay near one plane.
/// Then regions of one plane are joined, and the cells along each border go to the plane that they fit best.
///
/// How near counts as near follows from the roof's own noise, so that no kind of survey is assumed.
RoofPlanes find_planes(const RoofCells& cells);

}  // namespace roofyield
