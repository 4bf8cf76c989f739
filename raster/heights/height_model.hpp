#pragma once

#include <deque>
#include <list>
#include <map>
#include <mutex>
#include <optional>
#include <tuple>

#include "geo/height_patch.hpp"
#include "geo/local_frame.hpp"
#include "raster/heights/height_tiles.hpp"

namespace roofyield {

/// A surface or terrain model of any size, which any thread may read.
///
/// Its files are decoded in slabs, and the slabs used longest ago are dropped. So memory is bounded whatever the area
/// and the order of the roofs, though roofs in no order make it decode the same slabs again.
class HeightModel {
 public:
  HeightModel(std::vector<Mosaic> mosaics, std::size_t cache_bytes)
      : mosaics_(std::move(mosaics)), cache_bytes_(cache_bytes) {}

  const std::vector<Mosaic>& mosaics() const { return mosaics_; }
  /// Fills `heights_m`, row by row. Where tiles overlap, the first that has a value counts. Gaps are NaN.
  void read(std::size_t mosaic, const Window& window, std::vector<float>& heights_m) const;

 private:
  struct Slab {
    std::mutex mutex;
    std::vector<float> heights_m;
  };
  using SlabKey = std::tuple<const HeightTile*, int, int>;
  struct Entry {
    SlabKey key;
    std::size_t bytes;
    std::shared_ptr<Slab> slab;
  };

  /// `window` is in the tile's own cells.
  std::shared_ptr<const Slab> slab_at(const HeightTile& tile, const Window& window) const;
  void note_open(const RasterFile& file) const;

  std::vector<Mosaic> mosaics_;
  std::size_t cache_bytes_;
  mutable std::mutex mutex_;
  mutable std::list<Entry> by_use_;  ///< The latest first.
  mutable std::map<SlabKey, std::list<Entry>::iterator> by_key_;
  mutable std::size_t held_bytes_ = 0;
  mutable std::deque<const RasterFile*> open_files_;
};

/// Finds places in a height model, for one thread.
class HeightReader {
 public:
  explicit HeightReader(const HeightModel& model);

  const HeightModel& model() const { return model_; }
  /// Where a mosaic's cells lie round the origin of a frame. Nothing when that is not within `reach_m` of the mosaic.
  std::optional<CellFrame> cells_in(std::size_t mosaic, const LocalFrame& frame, double reach_m);
  /// Cuts out the cells that cover a box of `cells`'s frame.
  void read(std::size_t mosaic, const CellFrame& cells, const Box& metres, HeightPatch& patch) const;

 private:
  const HeightModel& model_;
  std::vector<Transform> from_lon_lat_;
};

}  // namespace roofyield
