#pragma once

#include <functional>
#include <string>
#include <vector>

#include "raster/layer.hpp"

namespace roofyield {

struct RasterSpec {
  std::vector<std::string> atlases{};
  std::vector<std::string> rasters{};  ///< NAME=PATH
  std::vector<std::string> nodata{};   ///< VALUE for every layer, or NAME=VALUE for one.

  bool has_any() const { return !atlases.empty() || !rasters.empty(); }
};

enum class RasterUse {
  own_values,   ///< `--raster` gives any raster, as it is.
  atlas_layers  ///< `--raster` names an atlas layer, whose units are detected. It replaces the atlas's own.
};

inline constexpr const char* weights_layer = "weights";
inline constexpr const char* surface_layer = "surface";
inline constexpr const char* terrain_layer = "terrain";

/// The values of `--nodata` for one layer. The weights take only those that name them.
std::vector<double> nodata_for(const RasterSpec& spec, const std::string& layer);

/// Opens the layers whose names pass `wanted`, atlas layers first.
std::vector<Layer> open_sources(const RasterSpec& spec, RasterUse use, const std::shared_ptr<CacheBudget>& cache,
                                const std::function<bool(const std::string&)>& wanted);

}  // namespace roofyield
