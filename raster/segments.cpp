#include "raster/segments.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

double area_of(const Box& box) { return std::max(box.width(), 0.0) * std::max(box.height(), 0.0); }

/// Where `segment` lies among the cells of `first`.
Window place_among(const Layer& first, const Layer& segment) {
  // An ASCII grid rounds the size of its cells, which adds up across the world.
  constexpr double slack_cells = 0.05;
  constexpr double farthest_cells = 1e8;
  const Grid& grid = segment.grid();
  const auto cell_of = [&](Point own) { return first.grid().to_cell(grid.to_world(own)); };
  const Point origin{std::round(cell_of({0, 0}).x), std::round(cell_of({0, 0}).y)};
  bool lines_up = grid.crs() == first.grid().crs() && length_of(origin) < farthest_cells;
  for (const Point corner : {Point{0, 0}, Point{1.0 * grid.width(), 0}, Point{0, 1.0 * grid.height()}})
    lines_up &= length_of(cell_of(corner) - corner - origin) < slack_cells;
  if (!lines_up) {
    throw DataError(
        "{} and {} are both the layer {}, but their CRSs differ or their cells do not line up. Give only one, or join "
        "them with gdalwarp",
        first.path(), segment.path(), first.name);
  }
  return {static_cast<int>(origin.x), static_cast<int>(origin.y), grid.width(), grid.height()};
}

struct Piece {
  CellSource source;
  std::string path;
  Window place;
  double scale, offset;  ///< To the scale and unit of the first segment.
};

template <class Value>
void fill_gaps(const Piece& piece, const Window& both, const Window& window, Value* values,
               std::atomic<bool>& has_warned) {
  std::vector<Value> own(static_cast<std::size_t>(both.width) * both.height);
  piece.source.read({both.column - piece.place.column, both.row - piece.place.row, both.width, both.height},
                    own.data());
  bool disagrees = false;
  for (std::size_t row = 0; row < static_cast<std::size_t>(both.height); ++row) {
    Value* to = values + (both.row - window.row + row) * window.width + (both.column - window.column);
    for (int column = 0; column < both.width; ++column) {
      const auto value = static_cast<Value>(own[row * both.width + column] * piece.scale + piece.offset);
      disagrees |= std::abs(to[column] - value) > 0.01 * std::abs(value);
      if (std::isnan(to[column])) to[column] = value;
    }
  }
  if (disagrees && !has_warned.exchange(true)) {
    warn(
        fmt::format("{} overlaps an earlier file of the same layer and differs from it by over 1%; there, the "
                    "earlier file is used",
                    piece.path));
  }
}

template <class Value>
void read_pieces(const std::vector<Piece>& pieces, const Window& window, Value* values, std::atomic<bool>& has_warned) {
  std::fill_n(values, static_cast<std::size_t>(window.width) * window.height, std::numeric_limits<Value>::quiet_NaN());
  for (const Piece& piece : pieces) {
    if (const Window both = overlap_of(window, piece.place); both.width > 0)
      fill_gaps(piece, both, window, values, has_warned);
  }
}

/// Also gives the place of each segment in it.
CellSource joined_cells(const std::vector<Layer>& segments, std::vector<Window>& places) {
  const Layer& first = segments[0];
  BandInfo info = first.cells->info();
  std::vector<Piece> pieces;
  Box cells;
  for (const Layer& segment : segments) {
    const BandInfo& own = segment.cells->info();
    const double ratio = segment.factor / first.factor;
    const Window place = place_among(first, segment);
    pieces.push_back({segment.cells->source(), segment.path(), place, own.scale * ratio / info.scale,
                      (own.offset * ratio - info.offset) / info.scale});
    info.fits_float &= own.fits_float && pieces.back().scale == 1 && pieces.back().offset == 0;
    cells.add(
        Box{1.0 * place.column, 1.0 * place.row, 1.0 * place.column + place.width, 1.0 * place.row + place.height});
  }
  for (Piece& piece : pieces) {
    piece.place.column -= static_cast<int>(cells.min_x);
    piece.place.row -= static_cast<int>(cells.min_y);
    places.push_back(piece.place);
  }
  const auto has_warned = std::make_shared<std::atomic<bool>>();
  return {first.grid().stretched_to(cells, first.grid().crs()), info,
          [=](const Window& window, CellSource::Values values) {
            std::visit([&](auto* to) { read_pieces(pieces, window, to, *has_warned); }, values);
          }};
}

}  // namespace

double likeness(const Box& a, const Box& b) {
  const double shared = shared_area(a, b);
  return shared / (area_of(a) + area_of(b) - shared);
}

bool is_same_ground(const Box& a, const Box& b) { return likeness(a, b) > 0.95; }

bool mostly_overlap(const Box& a, const Box& b) { return shared_area(a, b) > std::min(area_of(a), area_of(b)) / 2; }

Layer join_segments(const std::vector<Layer>& segments, const std::shared_ptr<CacheBudget>& budget) {
  if (segments.size() == 1) return segments[0];
  Layer joined = segments[0];
  joined.cells = std::make_shared<CellCache>(joined_cells(segments, joined.segments), budget);
  joined.paths.clear();
  std::vector<std::string> credits;
  for (const Layer& segment : segments) {
    joined.paths.push_back(segment.path());
    if (std::ranges::count(credits, segment.credit) == 0) credits.push_back(segment.credit);
    if (segment.factor != joined.factor) joined.stored_unit = "several units";
  }
  joined.credit = join(credits, "; ");
  return joined;
}

}  // namespace roofyield
