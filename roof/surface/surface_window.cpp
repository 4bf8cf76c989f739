#include "roof/surface/surface_window.hpp"

#include <algorithm>
#include <cmath>

#include "roof/surface/footprint_check.hpp"

namespace roofyield {
namespace {

constexpr double most_footprint_cells = 4e6;
constexpr double most_radius_cells = 1000;
/// Enough to find the ground, and to look for a footprint that is a little off.
constexpr double least_radius_m = 20;

bool has_half(const Shape& footprint, const HeightPatch& patch) {
  int cells = 0;
  int gaps = 0;
  each_cell_run(footprint, patch.cells, patch.width, patch.height, [&](int row, int first, int end) {
    const float* heights = &patch.heights_m[static_cast<std::size_t>(row) * patch.width];
    cells += end - first;
    gaps += static_cast<int>(
        std::count_if(heights + first, heights + end, [](float height) { return std::isnan(height); }));
  });
  return cells > 0 && 2 * gaps <= cells;
}

/// From the nearest cells of a mosaic on another grid, so that shade carries across the seam.
void fill_gaps(HeightReader& reader, std::size_t mosaic, const LocalFrame& frame, const Box& metres,
               HeightPatch& patch) {
  const double reach_m = std::max(metres.width(), metres.height()) / 2;
  const std::optional<CellFrame> cells = reader.cells_in(mosaic, frame, reach_m);
  if (!cells || !(reach_m < 2 * most_radius_cells * cells->cell_m())) return;
  HeightPatch other;
  reader.read(mosaic, *cells, metres, other);
  auto height = patch.heights_m.begin();
  for (int row = 0; row < patch.height; ++row) {
    for (int column = 0; column < patch.width; ++column, ++height) {
      if (std::isnan(*height)) *height = other.at(patch.cells.to_metres(column, row));
    }
  }
  patch.find_highest();
}

}  // namespace

const HeightPatch* SurfaceWindow::around(const Shape& footprint, const LocalFrame& frame) {
  const Box& box = footprint.box;
  for (std::size_t mosaic = 0; mosaic < reader_.model().mosaics().size(); ++mosaic) {
    const std::optional<CellFrame> cells = reader_.cells_in(mosaic, frame, std::max(box.width(), box.height()) / 2);
    if (!cells || !(box.width() * box.height() < most_footprint_cells * cells->cell_m2())) continue;
    const double radius_m = std::min(std::max(radius_m_, least_radius_m), most_radius_cells * cells->cell_m());
    reader_.read(mosaic, *cells, box.grown(radius_m + 5 * cells->cell_m()), patch_);
    if (!has_half(footprint, patch_)) continue;
    for (std::size_t other = 0; other < reader_.model().mosaics().size(); ++other) {
      if (other != mosaic) fill_gaps(reader_, other, frame, box.grown(radius_m), patch_);
    }
    return crosses_edge_of_survey(footprint, patch_) ? nullptr : &patch_;
  }
  return nullptr;
}

}  // namespace roofyield
