#include "vector/tiles/tile_pyramid.hpp"

#include <algorithm>
#include <functional>

#include "core/ordered.hpp"
#include "core/units.hpp"
#include "vector/tiles/tile_feature.hpp"

namespace roofyield {
namespace {

/// Puts one item, such as a cell or a feature, into a tile's layer. `geometry` has been started on the tile.
using AddItem = std::function<void(std::size_t item, TileGeometry& geometry, TileLayer& layer)>;

/// Makes and compresses tiles in parallel. Items must be in the order of their tiles' positions on the Hilbert curve.
void add_tiles(int zoom, std::size_t items, const std::function<std::uint64_t(std::size_t)>& position_of,
               const AddItem& add_item, const std::string& name, const std::vector<std::string>& keys, int threads,
               TileArchive& archive) {
  constexpr std::size_t items_in_task = 4096;
  std::size_t next = 0;
  run_ordered(threads, [&]() -> Task {
    if (next == items) return nullptr;
    const std::size_t first = next;
    next = std::min(first + items_in_task, items);
    while (next < items && position_of(next) == position_of(next - 1)) ++next;
    return [&, first, end = next](int /*thread*/) -> Commit {
      TileLayer layer(name, keys);
      TileGeometry geometry;
      std::vector<std::pair<Tile, std::string>> tiles;
      for (std::size_t item = first; item < end;) {
        const std::uint64_t position = position_of(item);
        const Tile tile = hilbert_tile(zoom, position);
        for (; item < end && position_of(item) == position; ++item) {
          geometry.start(tile);
          add_item(item, geometry, layer);
        }
        if (const std::string& bytes = layer.finish(); !bytes.empty()) tiles.emplace_back(tile, gzipped(bytes));
      }
      return [&archive, tiles = std::move(tiles)] {
        for (const auto& [tile, bytes] : tiles) archive.add(tile, bytes);
      };
    };
  });
}

}  // namespace

int affordable_zoom(const std::vector<StoredFeature>& features, int wanted) {
  const std::uint64_t most_pieces = 4 * features.size() + 16384;
  for (int zoom = wanted; zoom > 0; --zoom) {
    std::uint64_t pieces = 0;
    for (const StoredFeature& feature : features) {
      const Tile first = tile_at(feature.least, zoom);
      const Tile last = tile_at(feature.most, zoom);
      pieces += std::uint64_t{last.x - first.x + 1} * (last.y - first.y + 1);
    }
    if (pieces <= most_pieces) return zoom;
  }
  return 0;
}

void add_cell_tiles(const CellSums& cells, const std::vector<std::string>& keys, int threads, TileArchive& archive) {
  const auto add_cell = [&](std::size_t item, TileGeometry& geometry, TileLayer& layer) {
    constexpr int across = 1 << cell_bits;
    constexpr int side = TileGeometry::extent / across;
    const Tile cell = hilbert_tile(cells.zoom(), cells.positions()[item]);
    geometry.add_square(static_cast<int>(cell.x % across) * side, static_cast<int>(cell.y % across) * side, side);
    std::string message;
    for (std::uint32_t key = 0; key < keys.size(); ++key) {
      const double sum = cells.sums(item)[key];
      if (!exists(sum)) continue;
      message.clear();
      if (key == 0) {
        append_tile_value(message, static_cast<std::int64_t>(sum));
      } else {
        append_tile_value(message, sum);
      }
      layer.add_value(key, message);
    }
    layer.add_feature(cells.positions()[item] % (across * across) + 1, geometry);
  };
  add_tiles(
      cells.zoom() - cell_bits, cells.positions().size(),
      [&](std::size_t item) { return cells.positions()[item] >> 2 * cell_bits; }, add_cell, std::string(cells_layer),
      keys, threads, archive);
}

void add_feature_tiles(const std::vector<StoredFeature>& features, const ScratchFile& store, int zoom,
                       const std::string& layer_name, const std::vector<std::string>& keys, int threads,
                       TileArchive& archive) {
  // A tile's position, and a feature whose box touches it.
  std::vector<std::pair<std::uint64_t, std::size_t>> pieces;
  for (std::size_t i = 0; i < features.size(); ++i) {
    const Tile first = tile_at(features[i].least, zoom);
    const Tile last = tile_at(features[i].most, zoom);
    for (std::uint32_t y = first.y; y <= last.y; ++y) {
      for (std::uint32_t x = first.x; x <= last.x; ++x) pieces.emplace_back(hilbert_position({zoom, x, y}), i);
    }
  }
  std::ranges::sort(pieces);
  const auto add_piece = [&](std::size_t item, TileGeometry& geometry, TileLayer& layer) {
    const StoredFeature& feature = features[pieces[item].second];
    std::string packed(feature.size, 0);
    store.read(feature.offset, packed.data(), packed.size());
    unpack_feature(packed, geometry, layer);
  };
  add_tiles(
      zoom, pieces.size(), [&](std::size_t item) { return pieces[item].first; }, add_piece, layer_name, keys, threads,
      archive);
}

}  // namespace roofyield
