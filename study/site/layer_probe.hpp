#pragma once

#include <deque>

#include "energy/yield/sunshine.hpp"
#include "study/yield_sources.hpp"
#include "zonal/sampler.hpp"

namespace roofyield {

/// Samples layers under one shape at a time, for one thread. Shapes are valid, measured, and in longitude and latitude.
class LayerProbe {
 public:
  explicit LayerProbe(const std::vector<Layer>& layers);

  /// It lives until the next call.
  const Summary& summary(std::size_t layer, const Shape& lon_lat);
  /// The layers must be an atlas's.
  Site site_of(const Shape& lon_lat);

 private:
  struct Probe {
    Probe(Layer given, const SamplingRules& rules);

    Layer layer;  ///< In longitude and latitude, if it names no CRS.
    Projector projector;
    ZonePlacer placer;
    Sampler sampler;
  };

  std::unique_ptr<SamplingRules> rules_ = std::make_unique<SamplingRules>();
  std::deque<Probe> probes_;
  std::vector<ClimateSlot> slots_;
  Shape moved_;
};

Shape point_shape(Point point);

}  // namespace roofyield
