#include "site/layer_probe.hpp"

#include "geo/ground.hpp"

namespace roofyield {

LayerProbe::Probe::Probe(const Layer& layer, const SamplingRules& rules)
    : projector(Crs::wgs84(), layer.grid().crs()),
      sampler({&layer, 1}, rules, std::array{Statistic::parse("median")}) {}

LayerProbe::LayerProbe(const std::vector<Layer>& layers) : layers_(layers) {
  for (const Layer& layer : layers) {
    probes_.emplace_back(layer, *rules_);
    slots_.emplace_back(layer.name);
  }
}

const Summary& LayerProbe::summary(std::size_t layer, const Shape& lon_lat) {
  probes_[layer].projector.project(lon_lat, moved_);
  probes_[layer].sampler.sample(moved_);
  return probes_[layer].sampler.summary(0);
}

Site LayerProbe::site_of(const Shape& lon_lat) {
  const Point place = location_of(lon_lat);
  Site site{place.x, {.latitude_deg = place.y}};
  for (std::size_t i = 0; i < layers_.size(); ++i) slots_[i].put(site.climate, summary(i, lon_lat).plain.mean());
  return site;
}

Shape point_shape(Point point) {
  Shape shape{.points = {point}};
  shape.measure();
  return shape;
}

}  // namespace roofyield
