#include "raster/heights/height_model.hpp"

#include <cpl_conv.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/interrupt.hpp"
#include "core/vector_math.hpp"

namespace roofyield {
namespace {

constexpr float gap = std::numeric_limits<float>::quiet_NaN();
constexpr std::size_t most_open_files = 32;
/// No ground lies outside these, so a value that does is a nodata marker that its file did not declare.
constexpr double lowest_m = -500, highest_m = 9000;

/// A whole number of the file's blocks near 256 cells, but no more than `most`.
int slab_side(int block_side, int most) { return std::min(block_side * std::max(256 / block_side, 1), most); }

template <class Value>
void decode_heights(const HeightTile& tile, const Window& window, std::vector<float>& heights_m) {
  std::vector<Value> raw(static_cast<std::size_t>(window.width) * window.height);
  tile.file->read(0, window, raw.data());
  heights_m.resize(raw.size());
  for (std::size_t i = 0; i < raw.size(); ++i) {
    const double height_m = raw[i] * tile.scale_m + tile.offset_m;
    heights_m[i] = height_m > lowest_m && height_m < highest_m ? static_cast<float>(height_m) : gap;
  }
}

ROOFYIELD_VECTORISED void fill_gaps_from(const float* from, int count, float* to) {
#pragma omp simd
  for (int i = 0; i < count; ++i) to[i] = std::isnan(to[i]) ? from[i] : to[i];
}

}  // namespace

void HeightModel::note_open(const RasterFile& file) const {
  const std::lock_guard lock(mutex_);
  std::erase(open_files_, &file);
  open_files_.push_back(&file);
  if (open_files_.size() <= most_open_files) return;
  open_files_.front()->close_idle();
  open_files_.pop_front();
}

std::shared_ptr<const HeightModel::Slab> HeightModel::slab_at(const HeightTile& tile, const Window& window) const {
  std::shared_ptr<Slab> slab;
  {
    const std::lock_guard lock(mutex_);
    const SlabKey key{&tile, window.column, window.row};
    if (const auto found = by_key_.find(key); found != by_key_.end()) {
      by_use_.splice(by_use_.begin(), by_use_, found->second);
    } else {
      by_use_.push_front({key, sizeof(float) * window.width * window.height, std::make_shared<Slab>()});
      by_key_[key] = by_use_.begin();
      held_bytes_ += by_use_.front().bytes;
    }
    slab = by_use_.front().slab;
    while (held_bytes_ > cache_bytes_ && by_use_.size() > 1) {
      held_bytes_ -= by_use_.back().bytes;
      by_key_.erase(by_use_.back().key);
      by_use_.pop_back();
    }
  }

  const std::lock_guard lock(slab->mutex);
  if (!slab->heights_m.empty()) return slab;
  throw_if_interrupted();
  const CPLConfigOptionSetter no_listing("GDAL_DISABLE_READDIR_ON_OPEN", "TRUE", false);  // The tile may be reopened.
  if (tile.file->bands()[0].fits_float) {
    decode_heights<float>(tile, window, slab->heights_m);
  } else {
    decode_heights<double>(tile, window, slab->heights_m);
  }
  note_open(*tile.file);
  return slab;
}

void HeightModel::read(std::size_t mosaic, const Window& window, std::vector<float>& heights_m) const {
  const std::vector<std::size_t> tiles = mosaics_[mosaic].tiles_in(window);
  // Where each cell has exactly one tile, which is usual, rows are copied whole.
  const bool is_covered_once = mosaics_[mosaic].cover_once(tiles, window);
  heights_m.resize(static_cast<std::size_t>(window.width) * window.height);
  if (!is_covered_once) std::ranges::fill(heights_m, gap);
  for (const std::size_t index : tiles) {
    const HeightTile& tile = mosaics_[mosaic].tiles()[index];
    const Window whole{0, 0, tile.file->grid().width(), tile.file->grid().height()};
    const Window wanted{window.column - tile.first_column, window.row - tile.first_row, window.width, window.height};
    const Window present = overlap_of(wanted, whole);
    const BandInfo& band = tile.file->bands()[0];
    const int slab_width = slab_side(band.block_width, 8192);
    const int slab_height = slab_side(band.block_height, slab_width > 2048 ? 64 : 1024);
    for (int top = present.row / slab_height * slab_height; top < present.row + present.height; top += slab_height) {
      for (int left = present.column / slab_width * slab_width; left < present.column + present.width;
           left += slab_width) {
        const Window place = overlap_of({left, top, slab_width, slab_height}, whole);
        const std::shared_ptr<const Slab> slab = slab_at(tile, place);
        const Window part = overlap_of(place, present);
        for (std::size_t row = part.row; row < static_cast<std::size_t>(part.row + part.height); ++row) {
          const float* from = &slab->heights_m[(row - place.row) * place.width + (part.column - place.column)];
          float* to = &heights_m[(row - wanted.row) * wanted.width + (part.column - wanted.column)];
          if (is_covered_once) {
            std::copy_n(from, part.width, to);
          } else {
            fill_gaps_from(from, part.width, to);
          }
        }
      }
    }
  }
}

HeightReader::HeightReader(const HeightModel& model) : model_(model) {
  for (const Mosaic& mosaic : model.mosaics()) from_lon_lat_.emplace_back(Crs::wgs84(), mosaic.grid().crs());
}

std::optional<CellFrame> HeightReader::cells_in(std::size_t mosaic, const LocalFrame& frame, double reach_m) {
  constexpr double step_m = 10;
  const Grid& grid = model_.mosaics()[mosaic].grid();
  std::array places{frame.to_lon_lat({0, 0}), frame.to_lon_lat({step_m, 0}), frame.to_lon_lat({0, step_m})};
  if (!from_lon_lat_[mosaic].apply(places)) return std::nullopt;
  for (Point& place : places) {
    if (const double turn = grid.crs().full_turn(); turn > 0)
      place.x -= turn * std::round((place.x - grid.extent().centre().x) / turn);
    place = grid.to_cell(place) - Point{0.5, 0.5};
  }
  // This frame goes from metres to cells, so its inverse is the one that is wanted.
  const CellFrame inverse{places[0], 1 / step_m * (places[1] - places[0]), 1 / step_m * (places[2] - places[0])};
  const CellFrame cells{inverse.to_cell({0, 0}), inverse.steps_in({1, 0}), inverse.steps_in({0, 1})};
  const Box all_cells{0, 0, static_cast<double>(grid.width()), static_cast<double>(grid.height())};
  if (!cells.to_cells({-reach_m, -reach_m, reach_m, reach_m}).touches(all_cells)) return std::nullopt;
  return cells;
}

void HeightReader::read(std::size_t mosaic, const CellFrame& cells, const Box& metres, HeightPatch& patch) const {
  const Box box = cells.to_cells(metres);
  patch.first_column = static_cast<int>(std::floor(box.min_x));
  patch.first_row = static_cast<int>(std::floor(box.min_y));
  patch.width = static_cast<int>(std::ceil(box.max_x)) - patch.first_column + 1;
  patch.height = static_cast<int>(std::ceil(box.max_y)) - patch.first_row + 1;
  patch.cells = {cells.to_metres(patch.first_column, patch.first_row), cells.column_step, cells.row_step};
  model_.read(mosaic, {patch.first_column, patch.first_row, patch.width, patch.height}, patch.heights_m);
  patch.find_highest();
}

}  // namespace roofyield
