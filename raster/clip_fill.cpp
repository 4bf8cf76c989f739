#include "raster/clip_fill.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <span>

namespace roofyield {
namespace {

bool is_fill_at(Point place, const FillRule& rule, std::span<CellReader> guides) {
  bool has_fill = false;
  for (std::size_t i = 0; i < guides.size(); ++i) {
    const Grid& guide = rule.guides[i].grid();
    const Point cell = guide.to_cell(place);
    if (!guide.holds(cell)) continue;
    const double sunlight = guides[i].at(static_cast<int>(cell.x), static_cast<int>(cell.y));
    if (sunlight >= nearly_zero) return false;
    has_fill |= exists(sunlight);
  }
  return has_fill;
}

template <class Value>
void empty_fill(const CellSource& source, const FillRule& rule, const Window& window, Value* values) {
  std::vector<CellReader> guides;
  guides.reserve(rule.guides.size());
  for (const Layer& guide : rule.guides) guides.push_back(guide.reader());
  // A guide's cells may be finer, so it is tried at the centre and near each corner.
  const auto touches_fill = [&](int column, int row) {
    constexpr std::array<Point, 5> spots{{{0.5, 0.5}, {0.02, 0.02}, {0.98, 0.02}, {0.02, 0.98}, {0.98, 0.98}}};
    return std::ranges::any_of(spots, [&](Point spot) {
      return is_fill_at(source.grid.to_world({column + spot.x, row + spot.y}), rule, guides);
    });
  };

  constexpr Value none = std::numeric_limits<Value>::quiet_NaN();
  const double scale = source.info.scale;
  const double offset = source.info.offset;
  for (int row = window.row; row < window.row + window.height; ++row) {
    for (int column = window.column; column < window.column + window.width; ++column, ++values) {
      const double value = *values * scale + offset;
      if (value < rule.least || (std::abs(value) < nearly_zero && touches_fill(column, row))) *values = none;
    }
  }
}

}  // namespace

CellSource without_fill(const CellSource& source, const FillRule& rule) {
  return {source.grid, source.info, [source, rule](const Window& window, CellSource::Values values) {
            source.read(window, values);
            std::visit([&](auto* cells) { empty_fill(source, rule, window, cells); }, values);
          }};
}

}  // namespace roofyield
