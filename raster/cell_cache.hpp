#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <vector>

#include "core/scratch_file.hpp"
#include "core/units.hpp"
#include "raster/cell_source.hpp"

namespace roofyield {

/// The memory that the decoded cells of one run may take, and the scratch file that takes the rest.
class CacheBudget {
 public:
  static constexpr std::size_t default_mb = 256;

  explicit CacheBudget(std::size_t megabytes = default_mb) : free_bytes_(static_cast<std::int64_t>(megabytes << 20)) {}

  /// Takes `bytes` of the budget, if that much is left.
  bool take(std::size_t bytes);
  ScratchFile& scratch();

 private:
  std::atomic<std::int64_t> free_bytes_;
  std::once_flag created_;
  std::unique_ptr<ScratchFile> scratch_;
};

/// The decoded cells of one band, shared by all threads.
///
/// The band is cut into slabs that follow the file's blocks. A slab is decoded once, when first needed, and never
/// evicted: it stays in memory while the budget lasts and goes to the scratch file after that. Either way it is
/// stored as small square tiles, so a roof costs one short read however wide the file's strips are.
class CellCache {
 public:
  CellCache(CellSource source, std::shared_ptr<CacheBudget> budget);

  const CellSource& source() const { return source_; }
  const Grid& grid() const { return source_.grid; }
  const BandInfo& info() const { return source_.info; }
  std::int64_t cells_decoded() const { return cells_decoded_; }

 private:
  friend class CellReader;
  static constexpr int tile_bits = 4;
  static constexpr int tile_side = 1 << tile_bits;

  enum class Place : std::uint8_t { unread, memory, scratch, all_empty };
  struct Slab {
    std::atomic<Place> place{Place::unread};
    int tiles_across = 0;
    std::uint64_t offset = 0;
    std::vector<std::byte> tiles;
    std::mutex mutex;
  };

  Slab& slab_at(int column, int row) {
    return slabs_[static_cast<std::size_t>(row >> row_bits_) * slabs_across_ + (column >> column_bits_)];
  }
  /// Returns false at once if another thread is decoding it and `wait` is false.
  bool load(int column, int row, bool wait);
  template <class Value>
  void decode(Slab& slab, const Window& window);

  CellSource source_;
  std::shared_ptr<CacheBudget> budget_;
  bool floats_;
  std::size_t tile_bytes_;
  int column_bits_, row_bits_;
  std::size_t slabs_across_;
  std::vector<Slab> slabs_;
  std::atomic<std::int64_t> cells_decoded_{0};
};

/// One thread's access to a cache. Values come as `raw * scale + offset`, and `missing` for empty cells.
class CellReader {
 public:
  CellReader(CellCache& cache, double scale, double offset);

  /// The cell must be inside the grid.
  double at(int column, int row) {
    const std::uint64_t key =
        static_cast<std::uint64_t>(row >> CellCache::tile_bits) << 32 | (column >> CellCache::tile_bits);
    if (key != key_) find_tile(column, row, key);
    constexpr int within = CellCache::tile_side - 1;
    const std::size_t index = (row & within) << CellCache::tile_bits | (column & within);
    return (floats_ ? value<float>(index) : value<double>(index)) * scale_ + offset_;
  }

 private:
  template <class Value>
  double value(std::size_t index) const {
    Value raw;
    std::memcpy(&raw, tile_ + index * sizeof(Value), sizeof(Value));
    return raw;
  }
  void find_tile(int column, int row, std::uint64_t key);

  static constexpr std::uint64_t no_key = ~std::uint64_t{0};

  CellCache* cache_;
  double scale_, offset_;
  bool floats_;
  std::uint64_t key_ = no_key;
  const std::byte* tile_ = nullptr;
  std::vector<std::uint64_t> spilled_keys_;  ///< Tiles fetched from the scratch file, direct-mapped.
  std::vector<std::byte> spilled_tiles_;
};

}  // namespace roofyield
