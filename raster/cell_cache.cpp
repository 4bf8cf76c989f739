#include "raster/cell_cache.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/interrupt.hpp"

namespace roofyield {
namespace {

int bits_to_hold(int cells) { return static_cast<int>(std::bit_width(static_cast<unsigned>(cells - 1))); }

/// All bits set is a NaN both as a float and as a double.
constexpr std::byte empty_byte{0xFF};

}  // namespace

bool CacheBudget::take(std::size_t bytes) {
  const auto wanted = static_cast<std::int64_t>(bytes);
  return free_bytes_.fetch_sub(wanted) >= wanted;
}

ScratchFile& CacheBudget::scratch() {
  std::call_once(created_, [&] { scratch_ = std::make_unique<ScratchFile>(); });
  return *scratch_;
}

CellCache::CellCache(CellSource source, std::shared_ptr<CacheBudget> budget)
    : source_(std::move(source)),
      budget_(std::move(budget)),
      floats_(info().fits_float),
      tile_bytes_((floats_ ? sizeof(float) : sizeof(double)) * tile_side * tile_side),
      column_bits_(std::clamp(bits_to_hold(info().block_width), 8, 20)),
      row_bits_(std::max(bits_to_hold(info().block_height), tile_bits)) {
  constexpr int least_cell_bits = 16;
  constexpr int most_cell_bits = 22;
  constexpr std::size_t most_slabs = 1 << 18;
  row_bits_ = std::clamp(row_bits_, least_cell_bits - column_bits_, std::max(most_cell_bits - column_bits_, tile_bits));
  const Grid& grid = source_.grid;
  const auto count = [](int cells, int bits) { return static_cast<std::size_t>((cells - 1) >> bits) + 1; };
  while (count(grid.width(), column_bits_) * count(grid.height(), row_bits_) > most_slabs) {
    ++(column_bits_ < row_bits_ ? column_bits_ : row_bits_);
  }
  slabs_across_ = count(grid.width(), column_bits_);
  slabs_ = std::vector<Slab>(slabs_across_ * count(grid.height(), row_bits_));
}

bool CellCache::load(int column, int row, bool wait) {
  Slab& slab = slab_at(column, row);
  std::unique_lock lock(slab.mutex, std::try_to_lock);
  if (!lock && !wait) return false;
  if (!lock) lock.lock();
  if (slab.place != Place::unread) return true;
  throw_if_interrupted();

  Window window{column >> column_bits_ << column_bits_, row >> row_bits_ << row_bits_, 0, 0};
  window.width = std::min(1 << column_bits_, grid().width() - window.column);
  window.height = std::min(1 << row_bits_, grid().height() - window.row);
  if (floats_) {
    decode<float>(slab, window);
  } else {
    decode<double>(slab, window);
  }
  cells_decoded_ += static_cast<std::int64_t>(window.width) * window.height;
  return true;
}

template <class Value>
void CellCache::decode(Slab& slab, const Window& window) {
  std::vector<Value> values(static_cast<std::size_t>(window.width) * window.height);
  source_.read(window, values.data());
  if (std::ranges::all_of(values, [](Value value) { return std::isnan(value); })) {
    slab.place = Place::all_empty;
    return;
  }

  slab.tiles_across = (window.width + tile_side - 1) / tile_side;
  const std::size_t tiles_down = (window.height + tile_side - 1) / tile_side;
  std::vector<std::byte> tiles(tiles_down * slab.tiles_across * tile_bytes_);
  for (std::size_t row = 0; row < static_cast<std::size_t>(window.height); ++row) {
    std::byte* to =
        &tiles[row / tile_side * slab.tiles_across * tile_bytes_ + row % tile_side * tile_side * sizeof(Value)];
    for (int column = 0; column < window.width; column += tile_side) {
      std::memcpy(to + column / tile_side * tile_bytes_, &values[row * window.width + column],
                  std::min(tile_side, window.width - column) * sizeof(Value));
    }
  }
  if (budget_->take(tiles.size())) {
    slab.tiles = std::move(tiles);
    slab.place = Place::memory;
  } else {
    slab.offset = budget_->scratch().append(tiles.data(), tiles.size());
    slab.place = Place::scratch;
  }
}

CellReader::CellReader(CellCache& cache, double scale, double offset)
    : cache_(&cache), scale_(scale), offset_(offset), floats_(cache.floats_) {}

void CellReader::find_tile(int column, int row, std::uint64_t key) {
  using Place = CellCache::Place;
  CellCache& cache = *cache_;
  CellCache::Slab& slab = cache.slab_at(column, row);
  if (slab.place == Place::unread && !cache.load(column, row, false)) {
    // Threads on neighbouring rows want the same slab. Rather than idle, decode the one they will want next.
    const int next_row = row + (1 << cache.row_bits_);
    if (next_row < cache.grid().height()) {
      try {
        cache.load(column, next_row, false);
      } catch (const DataError&) {  // Only a slab that is really needed may fail the run.
      }
    }
    cache.load(column, row, true);
  }

  const std::size_t tile_row = (row & ((1 << cache.row_bits_) - 1)) >> CellCache::tile_bits;
  const std::size_t tile_column = (column & ((1 << cache.column_bits_) - 1)) >> CellCache::tile_bits;
  const std::size_t offset = (tile_row * slab.tiles_across + tile_column) * cache.tile_bytes_;
  key_ = no_key;
  if (slab.place == Place::memory) {
    tile_ = &slab.tiles[offset];
  } else if (slab.place == Place::all_empty) {
    static const std::vector<std::byte> empty_tile(sizeof(double) << (2 * CellCache::tile_bits), empty_byte);
    tile_ = empty_tile.data();
  } else {
    // One whole row of tiles fits, so a wide zone fetches each tile once and not once for each of its rows.
    const std::size_t slots =
        std::bit_ceil<std::size_t>(std::clamp(cache.grid().width() >> CellCache::tile_bits, 256, 16384));
    spilled_keys_.resize(slots, no_key);
    spilled_tiles_.resize(slots * cache.tile_bytes_);
    const std::size_t slot = (key + (key >> 32) * 17) & (slots - 1);
    std::byte* copy = &spilled_tiles_[slot * cache.tile_bytes_];
    if (spilled_keys_[slot] != key) {
      spilled_keys_[slot] = no_key;
      cache.budget_->scratch().read(slab.offset + offset, copy, cache.tile_bytes_);
      spilled_keys_[slot] = key;
    }
    tile_ = copy;
  }
  key_ = key;
}

}  // namespace roofyield
