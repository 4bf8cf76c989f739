#include "zonal/coverage.hpp"

#include <cmath>

#include "raster/burn.hpp"

namespace roofyield {
namespace {

/// 9.2275 is meant to be a cell's border, though neither it nor the cell size is exact in binary. Without this,
/// a zone drawn along borders would take slivers of its neighbours, and their values as its minimum and maximum.
constexpr double snap_cells = 1e-9;

double snapped(double cell) {
  if (std::abs(cell) > 1e12) return cell;
  const auto whole = static_cast<double>(static_cast<std::int64_t>(cell + std::copysign(0.5, cell)));
  return std::abs(cell - whole) < snap_cells ? whole : cell;
}

double total_share(const std::vector<CellRun>& runs) {
  double total = 0;
  for (const CellRun& run : runs) total += run.share * run.count;
  return total;
}

}  // namespace

Coverer::Coverer(const Grid& grid, PixelRule rule) : grid_(grid), rule_(rule), width_(grid.width()) {
  if (grid.crs().full_turn() > 0 && !grid.is_rotated()) {
    const double one_turn = grid.crs().full_turn() / std::abs(grid.affine()[1]);
    if (one_turn < width_ - 1e-3) width_ = snapped(one_turn);
  }
}

const Coverage& Coverer::cover(const Shape& shape) {
  coverage_.runs.clear();
  coverage_.inside = coverage_.outside = 0;
  coverage_.meets = !shape.empty();
  if (shape.empty() || cover_one_cell(shape)) return coverage_;
  const Shape& placed = place(shape);
  coverage_.meets = !placed.empty();
  if (shape.is_polygonal()) {
    cover_polygons(shape, placed);
  } else {
    cover_points(placed, shape.points.size());
  }
  return coverage_;
}

bool Coverer::cover_one_cell(const Shape& shape) {
  if (grid_.is_rotated() || rule_ == PixelRule::center || !shape.is_polygonal()) return false;
  const Point a = grid_.to_cell({shape.box.min_x, shape.box.min_y});
  const Point b = grid_.to_cell({shape.box.max_x, shape.box.max_y});
  if (!(a.x > 0 && b.x > 0 && a.y > 0 && b.y > 0 && a.x < width_ - 1 && a.y < grid_.height())) return false;
  const int column = static_cast<int>(a.x);
  const int row = static_cast<int>(a.y);
  // GDAL's rasteriser has its own ways with edges within a hundredth of a cell of a border.
  const double reach = rule_ == PixelRule::fractional ? 0.5 - snap_cells : 0.48;
  const double farthest = std::max(std::max(std::abs(a.x - column - 0.5), std::abs(b.x - column - 0.5)),
                                   std::max(std::abs(a.y - row - 0.5), std::abs(b.y - row - 0.5)));
  if (farthest >= reach) return false;
  coverage_.inside = rule_ == PixelRule::fractional ? shape.area * grid_.cells_per_area() : 1;
  coverage_.runs.push_back({row, column, 1, coverage_.inside});
  return true;
}

const Shape& Coverer::place(const Shape& shape) {
  placed_.points.clear();
  placed_.rings.clear();
  const double turn = grid_.crs().full_turn();
  const bool snap = rule_ == PixelRule::fractional || !shape.is_polygonal();
  const int most_turns = turn > 0 ? 1 : 0;
  for (int turns = -most_turns; turns <= most_turns; ++turns) {
    const double shift = turns * turn;
    if (!grid_.extent().touches({shape.box.min_x + shift, shape.box.min_y, shape.box.max_x + shift, shape.box.max_y}))
      continue;
    const auto start = static_cast<std::uint32_t>(placed_.points.size());
    for (const Point p : shape.points) {
      const Point cell = grid_.to_cell({p.x + shift, p.y});
      placed_.points.push_back(snap ? Point{snapped(cell.x), snapped(cell.y)} : cell);
    }
    for (const Ring& ring : shape.rings) placed_.rings.push_back({start + ring.begin, start + ring.end, ring.hole});
  }
  return placed_;
}

void Coverer::cover_points(const Shape& placed, std::size_t given) {
  for (const Point p : placed.points) {
    if (p.x >= 0 && p.x < width_ && p.y >= 0 && p.y < grid_.height()) {
      coverage_.runs.push_back({static_cast<int>(p.y), static_cast<int>(p.x), 1, 1});
    }
  }
  coverage_.inside = static_cast<double>(coverage_.runs.size());
  coverage_.outside = static_cast<double>(given) - coverage_.inside;
}

void Coverer::cover_polygons(const Shape& shape, const Shape& placed) {
  bool all_inside = placed.points.size() == shape.points.size();
  for (const Point p : placed.points) all_inside &= p.x >= 0 && p.x <= width_ && p.y >= 0 && p.y <= grid_.height();
  if (rule_ != PixelRule::center || !all_inside) {
    shares_.cover(placed, width_, grid_.height(), coverage_.runs);
    coverage_.inside = total_share(coverage_.runs);
    const double whole = shape.area * grid_.cells_per_area();
    if (!all_inside && whole - coverage_.inside > 1e-6 * std::min(whole, 1.0) + 1e-11 * whole)
      coverage_.outside = whole - coverage_.inside;
  }
  if (rule_ == PixelRule::fractional) return;
  // GDAL's rasteriser misses some cells that a polygon barely enters, so all-touched keeps those with a share too.
  if (rule_ == PixelRule::center) coverage_.runs.clear();
  for (CellRun& run : coverage_.runs) run.share = 1;
  burn(placed, grid_, static_cast<int>(std::ceil(width_)), rule_ == PixelRule::all_touched, coverage_.runs);
  coverage_.inside = total_share(coverage_.runs);
}

}  // namespace roofyield
