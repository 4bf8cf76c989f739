#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <optional>

#include "roof/layout/outline.hpp"
#include "roof/surface/face_map.hpp"

namespace roofyield {
namespace {

/// The steps along cell edges that part the same two faces, from one junction of borders to the next.
struct TracedBorder {
  int left_face, right_face;
  int first_junction, last_junction;
  std::vector<Point> corners;            ///< In metres.
  std::vector<std::uint8_t> is_on_roof;  ///< For each corner. Past the footprint, borders are only guesses.
};

struct TracedBorders {
  std::vector<TracedBorder> borders;
  std::vector<Point> junctions;  ///< A border that closes on itself has one too.
};

/// A corner has the number of the cell whose first corner it is. Its ways are to the next column, the next row, the
/// column before and the row before.
class BorderTracer {
 public:
  BorderTracer(const RoofCells& cells, const FaceMap& map)
      : cells_(cells),
        face_of_(map.face_of),
        steps_{1, cells.width, -1, -cells.width},
        left_cells_{0, -1, -cells.width - 1, -cells.width},
        ways_(cells.size()),
        junction_of_(cells.size(), no_junction) {}

  TracedBorders trace() {
    std::vector<int> on_borders;
    for (int row = 1; row < cells_.height; ++row) {
      for (int corner = row * cells_.width + 1; corner < (row + 1) * cells_.width; ++corner) {
        for (int way = 0; way < 4; ++way)
          ways_[corner] |= (left_of(corner, way) != right_of(corner, way) ? 1U : 0U) << way;
        if (ways_[corner] != 0) on_borders.push_back(corner);
        if (std::popcount(ways_[corner]) > 2) add_junction(corner);
      }
    }
    for (const int corner : on_borders) {
      while (junction_of_[corner] != no_junction && ways_[corner] != 0) follow(corner);
    }
    for (const int corner : on_borders) {
      if (ways_[corner] == 0) continue;
      add_junction(corner);
      follow(corner);
    }
    return std::move(found_);
  }

 private:
  static constexpr int no_junction = -1;

  int left_of(int corner, int way) const { return face_of_[corner + left_cells_[way]]; }
  int right_of(int corner, int way) const { return face_of_[corner + left_cells_[(way + 3) % 4]]; }
  Point place_of(int corner) const { return 0.5 * (cells_.place(corner) + cells_.place(corner - cells_.width - 1)); }

  void add_junction(int corner) {
    junction_of_[corner] = static_cast<int>(found_.junctions.size());
    found_.junctions.push_back(place_of(corner));
  }

  void add_corner(int corner, TracedBorder& border) const {
    border.corners.push_back(place_of(corner));
    border.is_on_roof.push_back(
        std::ranges::any_of(left_cells_, [&](int step) { return cells_.is_inside[corner + step] != 0; }));
  }

  /// Walks from a junction to the next, and uses up the edges on the way.
  void follow(int corner) {
    const int first_way = std::countr_zero(ways_[corner]);
    TracedBorder border{
        left_of(corner, first_way), right_of(corner, first_way), junction_of_[corner], no_junction, {}, {}};
    border.corners.reserve(32);
    border.is_on_roof.reserve(32);
    add_corner(corner, border);
    do {
      const int way = std::countr_zero(ways_[corner]);
      ways_[corner] &= ~(1U << way);
      corner += steps_[way];
      ways_[corner] &= ~(1U << (way + 2) % 4);
      add_corner(corner, border);
    } while (junction_of_[corner] == no_junction);
    border.last_junction = junction_of_[corner];
    found_.borders.push_back(std::move(border));
  }

  const RoofCells& cells_;
  const std::vector<int>& face_of_;
  std::array<int, 4> steps_, left_cells_;
  std::vector<unsigned> ways_;  ///< A bit for each edge that parts two faces and has not been walked.
  std::vector<int> junction_of_;
  TracedBorders found_;
};

/// The points p for which dot(normal, p) is `offset`.
struct Line {
  Point normal;
  double offset;
  double trust;  ///< How firmly it holds the corners at its ends.

  double distance_to(Point p) const { return std::abs(dot(normal, p) - offset); }
};

/// The point that is nearest to some lines, and where they leave it free, nearest to where it began.
class CornerFit {
 public:
  explicit CornerFit(Point start) : start_(start) {}

  void add(const std::optional<Line>& line) {
    if (!line) return;
    const Point n = line->normal;
    xx_ += line->trust * n.x * n.x;
    xy_ += line->trust * n.x * n.y;
    yy_ += line->trust * n.y * n.y;
    pull_ = pull_ + line->trust * (line->offset - dot(n, start_)) * n;
  }

  Point solve(double farthest_m) const {
    const Point move =
        1 / (xx_ * yy_ - xy_ * xy_) * Point{pull_.x * yy_ - pull_.y * xy_, pull_.y * xx_ - pull_.x * xy_};
    return start_ + std::min(1.0, farthest_m / (length_of(move) + 1e-12)) * move;
  }

 private:
  static constexpr double stay = 0.005;
  Point start_;
  double xx_ = stay, xy_ = 0, yy_ = stay;
  Point pull_{0, 0};
};

/// Adds the corners between `first` and `last` that lie over `tolerance_m` off the straight way (Douglas and Peucker).
void find_bends(const std::vector<Point>& corners, std::size_t first, std::size_t last, double tolerance_m,
                std::vector<std::size_t>& bends) {
  const Point chord = corners[last] - corners[first];
  const double chord_m2 = std::max(dot(chord, chord), 1e-12);
  std::size_t farthest = first;
  double farthest_m2 = tolerance_m * tolerance_m;
  for (std::size_t i = first + 1; i < last; ++i) {
    const Point from_first = corners[i] - corners[first];
    const Point off = from_first - std::clamp(dot(from_first, chord) / chord_m2, 0.0, 1.0) * chord;
    if (dot(off, off) <= farthest_m2) continue;
    farthest_m2 = dot(off, off);
    farthest = i;
  }
  if (farthest == first) return;
  find_bends(corners, first, farthest, tolerance_m, bends);
  bends.push_back(farthest);
  find_bends(corners, farthest, last, tolerance_m, bends);
}

struct BorderStraightener {
  const RoofPlanes& planes;
  const FaceMap& map;
  double cell_m;
  Point wall_direction;

  /// Returns the bends between the border's two ends, and adds its end lines to the junctions.
  std::vector<Point> straighten(const TracedBorder& border, std::vector<CornerFit>& junctions) const {
    const std::size_t last = border.corners.size() - 1;
    const bool is_outer = border.left_face == no_face || border.right_face == no_face;
    const bool is_loop = border.first_junction == border.last_junction;
    std::vector<std::size_t> ends{0};
    if (is_outer || is_loop || !ridge_along(border, 0, last))
      find_bends(border.corners, 0, last, (is_outer ? 1.5 : 1.3) * cell_m, ends);
    ends.push_back(last);

    std::vector<Point> bends;
    std::optional<Line> before;
    for (std::size_t i = 1; i < ends.size(); ++i) {
      std::optional<Line> line;
      if (!is_outer) line = ridge_along(border, ends[i - 1], ends[i]);
      if (!is_outer && !line) line = line_through(border, ends[i - 1], ends[i]);
      if (i == 1) {
        junctions[border.first_junction].add(line);
      } else {
        CornerFit bend(border.corners[ends[i - 1]]);
        bend.add(before);
        bend.add(line);
        bends.push_back(bend.solve(2 * cell_m));
      }
      before = line;
    }
    junctions[border.last_junction].add(before);
    return bends;
  }

  /// The line in which the two faces' planes meet, if this stretch of their border follows it.
  std::optional<Line> ridge_along(const TracedBorder& border, std::size_t first, std::size_t last) const {
    const SlopedPlane& left = planes.planes[map.plane_of_face[border.left_face]];
    const SlopedPlane& right = planes.planes[map.plane_of_face[border.right_face]];
    const Point fold = left.gradient - right.gradient;
    const double sharpness = length_of(fold);
    if (sharpness < 0.08) return std::nullopt;
    const Line ridge{1 / sharpness * fold, (right.height - left.height) / sharpness, 1};
    double sum_m = 0;
    double farthest_m = 0;
    int count = 0;
    for (std::size_t i = first; i <= last; ++i) {
      if (border.is_on_roof[i] == 0) continue;
      sum_m += ridge.distance_to(border.corners[i]);
      farthest_m = std::max(farthest_m, ridge.distance_to(border.corners[i]));
      ++count;
    }
    const bool follows = count > 0 && sum_m / count < 0.8 * cell_m + 0.1 && farthest_m < 2 * cell_m + 0.5;
    return follows ? std::optional(ridge) : std::nullopt;
  }

  /// Nothing for a stretch that is too short to have a direction.
  std::optional<Line> line_through(const TracedBorder& border, std::size_t first, std::size_t last) const {
    const Point chord = border.corners[last] - border.corners[first];
    const double length_m = length_of(chord);
    if (length_m < 2 * cell_m) return std::nullopt;
    Point along = 1 / length_m * chord;
    for (const Point wall : {wall_direction, quarter_turned(wall_direction)}) {
      if (std::abs(cross(wall, chord)) < std::min(2.5 * cell_m, 0.45 * length_m)) along = wall;
    }
    const Point normal = quarter_turned(along);
    double offset_sum = 0;
    for (std::size_t i = first; i <= last; ++i) offset_sum += dot(normal, border.corners[i]);
    return Line{normal, offset_sum / static_cast<double>(last - first + 1), 0.3};
  }
};

/// One side of a border, running with its face on the left.
struct Side {
  int from, to;
  std::vector<Point> bends;
};

/// Links a face's sides into rings. The face is one piece, so its largest ring is the shell and the others are holes.
Shape linked(std::vector<Side> sides, const std::vector<Point>& junctions) {
  std::vector<std::vector<Point>> rings;
  while (!sides.empty()) {
    std::vector<Point> ring;
    const int start = sides.back().from;
    for (auto side = sides.end() - 1; side != sides.end();) {
      ring.push_back(junctions[side->from]);
      ring.insert(ring.end(), side->bends.begin(), side->bends.end());
      const int end = side->to;
      sides.erase(side);
      side = end == start ? sides.end() : std::ranges::find(sides, end, &Side::from);
    }
    ring.push_back(ring.front());
    if (ring.size() >= 4) rings.push_back(std::move(ring));
  }
  std::ranges::stable_sort(rings, std::greater(),
                           [](const std::vector<Point>& ring) { return std::abs(signed_area(ring)); });
  Shape shape;
  for (const std::vector<Point>& ring : rings) {
    shape.points.insert(shape.points.end(), ring.begin(), ring.end());
    shape.end_ring(!shape.rings.empty());
  }
  return shape;
}

}  // namespace

std::vector<Shape> draw_outlines(const RoofCells& cells, const RoofPlanes& planes, const FaceMap& map,
                                 Point wall_direction) {
  TracedBorders traced = BorderTracer(cells, map).trace();
  const double cell_m = cells.frame.cell_m();
  const BorderStraightener straightener{planes, map, cell_m, wall_direction};
  std::vector<CornerFit> junction_fits(traced.junctions.begin(), traced.junctions.end());
  std::vector<std::vector<Side>> sides(map.plane_of_face.size());
  std::vector<double> farthest_m(traced.junctions.size(), 3 * cell_m);
  for (const TracedBorder& border : traced.borders) {
    // Past the eaves nothing was measured, so a border may end far from the ridge that it follows.
    if (border.left_face == no_face || border.right_face == no_face)
      farthest_m[border.first_junction] = farthest_m[border.last_junction] = 6 * cell_m;
    const std::vector<Point> bends = straightener.straighten(border, junction_fits);
    if (border.left_face != no_face)
      sides[border.left_face].push_back({border.first_junction, border.last_junction, bends});
    if (border.right_face != no_face)
      sides[border.right_face].push_back({border.last_junction, border.first_junction, {bends.rbegin(), bends.rend()}});
  }
  for (std::size_t i = 0; i < junction_fits.size(); ++i) traced.junctions[i] = junction_fits[i].solve(farthest_m[i]);

  std::vector<Shape> outlines;
  outlines.reserve(sides.size());
  for (std::vector<Side>& of_face : sides) outlines.push_back(linked(std::move(of_face), traced.junctions));
  return outlines;
}

}  // namespace roofyield
