#pragma once

#include <memory>

#include "raster/heights/height_model.hpp"
#include "study/estimate_spec.hpp"

namespace roofyield {

/// The surface and terrain models of a run, which its threads share. Either may be null.
struct HeightSources {
  HeightSources() = default;
  /// A file without a CRS is taken to be in `usual_crs`.
  HeightSources(const EstimateSpec& spec, const Crs& usual_crs, int cache_mb, int threads);

  std::unique_ptr<HeightModel> surface, terrain;
  std::vector<std::string> tiles, credits;  ///< Of both.
};

}  // namespace roofyield
