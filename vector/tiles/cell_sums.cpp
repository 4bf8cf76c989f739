#include "vector/tiles/cell_sums.hpp"

#include <algorithm>
#include <numeric>

#include "core/units.hpp"

namespace roofyield {

void CellSums::add(std::uint64_t position, std::span<const double> values) {
  if (positions_.empty() || positions_.back() != position) {
    positions_.push_back(position);
    sums_.insert(sums_.end(), values.begin(), values.end());
    return;
  }
  const std::span<double> sums = std::span(sums_).last(width_);
  for (std::size_t i = 0; i < width_; ++i) {
    if (exists(values[i])) sums[i] = value_or(sums[i], 0) + values[i];
  }
}

void CellSums::add(const CellSums& other) {
  for (std::size_t cell = 0; cell < other.positions_.size(); ++cell) add(other.positions_[cell], other.sums(cell));
  constexpr std::size_t least_to_merge = 1 << 18;
  if (positions_.size() > 2 * distinct_ + least_to_merge) *this = at_zoom(zoom_);
}

CellSums CellSums::at_zoom(int zoom) const {
  std::vector<std::size_t> order(positions_.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::ranges::is_sorted(positions_))
    std::ranges::stable_sort(order, {}, [&](std::size_t cell) { return positions_[cell]; });
  CellSums merged(zoom, width_);
  merged.sums_.reserve(sums_.size());
  for (const std::size_t cell : order) merged.add(positions_[cell] >> 2 * (zoom_ - zoom), sums(cell));
  merged.distinct_ = merged.positions_.size();
  return merged;
}

}  // namespace roofyield
