#include "raster/map_cells.hpp"

#include "core/units.hpp"

namespace roofyield {
namespace {

constexpr std::size_t tile_cells = std::size_t{MapCells::tile_side} * MapCells::tile_side;
constexpr std::uint64_t most_tiles_across = (std::uint64_t{1} << 31) / MapCells::tile_side;

}  // namespace

MapCells::MapCells(std::size_t width, std::size_t memory_bytes) : width_(width), memory_bytes_(memory_bytes) {}

void MapCells::add(int row, int column, int count, std::span<const double> values) {
  extent_.add(Box{column + 0.0, row + 0.0, static_cast<double>(column + count), row + 1.0});
  while (count > 0) {
    const int here = std::min(count, tile_side - column % tile_side);
    std::vector<double>& records = tiles_[{row / tile_side, column / tile_side}].records;
    records.push_back(static_cast<double>(here * tile_cells) + row % tile_side * tile_side + column % tile_side);
    records.insert(records.end(), values.begin(), values.end());
    held_bytes_ += (width_ + 1) * sizeof(double);
    column += here;
    count -= here;
  }
  if (held_bytes_ > memory_bytes_) spill();
}

void MapCells::spill() {
  if (!scratch_) scratch_ = std::make_unique<ScratchFile>();
  for (auto& [place, tile] : tiles_) {
    if (tile.records.empty()) continue;
    tile.spilled.emplace_back(scratch_->append(tile.records.data(), tile.records.size() * sizeof(double)),
                              tile.records.size());
    tile.records = std::vector<double>();
  }
  held_bytes_ = 0;
}

std::uint64_t MapCells::position_of(int row, int column) {
  const std::uint64_t tile = row / tile_side * most_tiles_across + column / tile_side;
  return (tile * tile_side + row % tile_side) * tile_side + column % tile_side;
}

Window MapCells::cell_at(std::uint64_t position) {
  const std::uint64_t tile = position / tile_cells;
  return {static_cast<int>(tile % most_tiles_across * tile_side + position % tile_side),
          static_cast<int>(tile / most_tiles_across * tile_side + position % tile_cells / tile_side), 1, 1};
}

Window MapCells::extent() const {
  if (extent_.empty()) return {};
  return {static_cast<int>(extent_.min_x), static_cast<int>(extent_.min_y), static_cast<int>(extent_.width()),
          static_cast<int>(extent_.height())};
}

void MapCells::replay(std::span<const double> records, std::vector<double>& sums) const {
  for (; !records.empty(); records = records.subspan(width_ + 1)) {
    const auto packed = static_cast<std::size_t>(records[0]);
    double* sum = &sums[packed % tile_cells * width_];
    for (std::size_t count = packed / tile_cells; count > 0; --count) {
      for (const double value : records.subspan(1, width_)) {
        if (exists(value)) *sum = value_or(*sum, 0) + value;
        ++sum;
      }
    }
  }
}

void MapCells::for_each_tile(const std::function<void(const Window&, std::span<const double>)>& visit) const {
  const Window whole = extent();
  std::vector<double> sums;
  std::vector<double> buffer;
  for (const auto& [place, tile] : tiles_) {
    sums.assign(tile_cells * width_, missing);
    for (const auto& [offset, size] : tile.spilled) {
      buffer.resize(size);
      scratch_->read(offset, buffer.data(), size * sizeof(double));
      replay(buffer, sums);
    }
    replay(tile.records, sums);

    const int top = place.first * tile_side;
    const int left = place.second * tile_side;
    Window window{std::max(left, whole.column), std::max(top, whole.row), 0, 0};
    window.width = std::min(left + tile_side, whole.column + whole.width) - window.column;
    window.height = std::min(top + tile_side, whole.row + whole.height) - window.row;
    buffer.clear();
    for (int row = window.row; row < window.row + window.height; ++row) {
      const std::size_t first = static_cast<std::size_t>(row - top) * tile_side + window.column - left;
      const auto line = std::span(sums).subspan(first * width_, window.width * width_);
      buffer.insert(buffer.end(), line.begin(), line.end());
    }
    visit(window, buffer);
  }
}

}  // namespace roofyield
