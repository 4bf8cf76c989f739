#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "core/scratch_file.hpp"
#include "raster/raster_file.hpp"

namespace roofyield {

/// Sums for the cells of a map whose extent is not known until the end, in bounded memory.
/// What is added is filed by tile, moved to a scratch file when there is much, and summed in the order it came.
class MapCells {
 public:
  static constexpr int tile_side = 256;

  /// Each cell has `width` sums.
  explicit MapCells(std::size_t width, std::size_t memory_bytes = std::size_t{64} << 20);

  /// Adds `values` to each of `count` cells of a row. Columns and rows are not negative. A NaN adds nothing.
  void add(int row, int column, int count, std::span<const double> values);

  /// A number for each cell, which rises in the order in which `for_each_tile` comes to them.
  static std::uint64_t position_of(int row, int column);
  static Window cell_at(std::uint64_t position);

  /// The smallest window that holds every cell that was added to. Its width is 0 when there is none.
  Window extent() const;
  /// Visits each tile that was added to, within the extent. The sums are by row, then column, and NaN where nothing
  /// was added.
  void for_each_tile(const std::function<void(const Window&, std::span<const double>)>& visit) const;

 private:
  struct Tile {
    std::vector<double> records;  ///< For each addition: its first cell and count packed in one, then its values.
    std::vector<std::pair<std::uint64_t, std::size_t>> spilled;
  };

  void spill();
  void replay(std::span<const double> records, std::vector<double>& sums) const;

  std::size_t width_;
  std::size_t memory_bytes_;
  std::size_t held_bytes_ = 0;
  std::map<std::pair<int, int>, Tile> tiles_;
  std::unique_ptr<ScratchFile> scratch_;
  Box extent_;
};

}  // namespace roofyield
