#pragma once

#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "raster/raster_file.hpp"

namespace roofyield {

/// One file of a surface or terrain model.
struct HeightTile {
  std::shared_ptr<const RasterFile> file;
  double scale_m, offset_m;             ///< From a raw value to metres.
  int first_column = 0, first_row = 0;  ///< In its mosaic.
};

/// Tiles that share a CRS and a cell size, as one grid.
class Mosaic {
 public:
  Mosaic(const Crs& crs, std::vector<HeightTile> tiles);

  const Grid& grid() const { return grid_; }
  const std::vector<HeightTile>& tiles() const { return tiles_; }
  /// The positions of the tiles that touch a window, in the order in which they were given.
  std::vector<std::size_t> tiles_in(const Window& window) const;
  /// True when each cell of the window lies in exactly one of those tiles.
  bool cover_once(std::span<const std::size_t> tiles, const Window& window) const;

 private:
  static constexpr int bucket_side = 1024;
  template <class Visit>
  static void each_bucket(const Window& window, const Visit& visit);

  void warn_of_double_cover() const;

  std::vector<HeightTile> tiles_;
  Grid grid_;
  std::unordered_map<std::int64_t, std::vector<std::size_t>> buckets_;
};

/// The rasters that a path stands for: itself, or those at any depth in a folder, in order of name.
std::vector<std::string> height_files_in(const std::string& path);

/// Opens each file and groups them, in order of first appearance. A file without a CRS is taken to be in `usual_crs`.
std::vector<Mosaic> open_mosaics(const std::vector<std::string>& paths, const std::vector<double>& more_nodata,
                                 const Crs& usual_crs, int threads);

}  // namespace roofyield
