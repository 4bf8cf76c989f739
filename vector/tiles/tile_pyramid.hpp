#pragma once

#include <string>
#include <vector>

#include "core/scratch_file.hpp"
#include "vector/tiles/cell_sums.hpp"
#include "vector/tiles/tile_archive.hpp"

namespace roofyield {

/// A tile of a lower zoom has 2 to this power of cells along its side.
inline constexpr int cell_bits = 5;
inline constexpr std::string_view cells_layer = "cells";

/// The name of the layer that holds a table's features.
inline std::string features_layer(const std::string& table_name) {
  return table_name.empty() || table_name == cells_layer ? "roofs" : table_name;
}

/// Where a packed feature lies, on the map and in the scratch file.
struct StoredFeature {
  WorldPoint least, most;
  std::uint64_t offset;
  std::uint32_t size;
};

/// The deepest zoom up to `wanted` at which large polygons, such as districts, are not cut into too many tiles.
int affordable_zoom(const std::vector<StoredFeature>& features, int wanted);

/// Adds the tiles of the zoom that lies `cell_bits` above that of the cells. The first key is the count, and the rest
/// are sums.
void add_cell_tiles(const CellSums& cells, const std::vector<std::string>& keys, int threads, TileArchive& archive);

void add_feature_tiles(const std::vector<StoredFeature>& features, const ScratchFile& store, int zoom,
                       const std::string& layer_name, const std::vector<std::string>& keys, int threads,
                       TileArchive& archive);

}  // namespace roofyield
