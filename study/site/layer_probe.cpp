#include "study/site/layer_probe.hpp"

#include "geo/ground.hpp"

namespace roofyield {

LayerProbe::Probe::Probe(Layer given, const SamplingRules& rules)
    : layer(std::move(given)),
      projector(Crs::wgs84(), layer.grid().crs()),
      placer(Crs::wgs84(), layer.grid()),
      sampler({&layer, 1}, rules, std::array{Statistic::parse("median")}) {}

LayerProbe::LayerProbe(const std::vector<Layer>& layers) {
  for (Layer layer : layers) {
    layer.assume_crs(Crs::wgs84());
    slots_.emplace_back(layer.name);
    probes_.emplace_back(std::move(layer), *rules_);
  }
}

const Summary& LayerProbe::summary(std::size_t layer, const Shape& lon_lat) {
  Probe& probe = probes_[layer];
  probe.projector.project(lon_lat, moved_);
  const PlacedZone zone = probe.placer.place(lon_lat, moved_);
  probe.sampler.summarise(zone.shape, probe.sampler.cover(zone));
  return probe.sampler.summary(0);
}

Site LayerProbe::site_of(const Shape& lon_lat) {
  const Point place = location_of(lon_lat);
  Site site{place.x, {.latitude_deg = place.y}};
  for (std::size_t i = 0; i < slots_.size(); ++i) slots_[i].put(site.climate, summary(i, lon_lat).plain.mean());
  return site;
}

Shape point_shape(Point point) {
  Shape shape{.points = {point}};
  shape.measure();
  return shape;
}

}  // namespace roofyield
