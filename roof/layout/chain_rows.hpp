#pragma once

#include <array>
#include <span>
#include <vector>

#include "geo/shape.hpp"

namespace roofyield {

/// Finds where several rows at once are clear of a ring's edges, without a branch or a sort.
///
/// The ring is cut at its top and its bottom into a left and a right chain. When each chain passes a row only once,
/// the row is clear from the farthest reach of the left one to the nearest of the right. Most rows of most roofs do.
class ChainRows {
 public:
  static constexpr std::size_t lanes = 4;
  using Lanes = std::array<double, lanes>;

  /// For each row, its one clear stretch, which is empty unless `from` < `to`. Only true of rows with two `passes`.
  struct Clear {
    Lanes from, to, passes;
  };

  /// `ring` is closed and does not cross itself.
  void set(std::span<const Point> ring);
  /// For rows from `low` to `low + depth`, which keep more than `setback` from the ring's top and bottom.
  Clear clear_of(const Lanes& low, double depth, double setback) const;

  /// An edge, with x mirrored on the right chain so that the inside is always towards greater x.
  struct Edge {
    Point end;  ///< The one that the ring comes to last.
    Point low;  ///< The lower one.
    double high_y;
    Point normal;  ///< Towards greater x.
    double x_per_y;
  };

 private:
  std::vector<Edge> edges_;  ///< Of the left chain, and then of the right.
  std::size_t left_edges_ = 0;
};

}  // namespace roofyield
