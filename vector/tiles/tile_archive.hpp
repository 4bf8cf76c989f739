#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "vector/tiles/tile_grid.hpp"

namespace roofyield {

struct TileSetInfo {
  std::string name, attribution;
  int least_zoom, deepest_zoom;
  Box lon_lat;
  std::string vector_layers;  ///< The JSON list of that name in TileJSON.
};

/// A file of vector tiles. Every failure is a DataError.
class TileArchive {
 public:
  virtual ~TileArchive() = default;
  /// By zoom, and then along the Hilbert curve.
  virtual void add(Tile tile, std::string_view gzipped) = 0;
  virtual void close(const TileSetInfo& info) = 0;
};

/// Version 3.
std::unique_ptr<TileArchive> create_pmtiles(const std::string& path);
std::unique_ptr<TileArchive> create_mbtiles(const std::string& path);

/// Any thread may call it.
std::string gzipped(std::string_view bytes);

}  // namespace roofyield
