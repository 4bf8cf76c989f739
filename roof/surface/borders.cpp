#include "roof/surface/borders.hpp"

#include <array>
#include <bit>

namespace roofyield {
namespace {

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

}  // namespace

TracedBorders trace_borders(const RoofCells& cells, const FaceMap& map) { return BorderTracer(cells, map).trace(); }

}  // namespace roofyield
