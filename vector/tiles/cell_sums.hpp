#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace roofyield {

/// Sums by square cell of one zoom, for the cells that have any. A sum to which nothing was added is missing.
class CellSums {
 public:
  CellSums(int zoom, std::size_t width) : zoom_(zoom), width_(width) {}

  int zoom() const { return zoom_; }
  /// `position` is on the Hilbert curve.
  void add(std::uint64_t position, std::span<const double> values);
  void add(const CellSums& other);
  /// The same sums in larger cells, in the order of the curve, with each cell once.
  CellSums at_zoom(int zoom) const;

  const std::vector<std::uint64_t>& positions() const { return positions_; }
  std::span<const double> sums(std::size_t cell) const { return std::span(sums_).subspan(cell * width_, width_); }

 private:
  int zoom_;
  std::size_t width_;
  std::vector<std::uint64_t> positions_;
  std::vector<double> sums_;
  std::size_t distinct_ = 0;  ///< How many cells there were when repeats were last merged.
};

}  // namespace roofyield
