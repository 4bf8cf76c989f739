#include "energy/yield/sky_sunshine.hpp"

#include <cmath>

namespace roofyield {

SkySunshine::SkySunshine(const SunshineSource& source, const Site& site, const Climate& climate, SkyModel sky,
                         const SystemOptions& system, const EnergyOptions& energy, SkyModels& models)
    : Sunshine(source, site, system, energy),
      models_(models),
      number_(++models.sites_made),
      climate_(climate),
      sky_(sky),
      terrain_in_rasters_(site.terrain_in_rasters.begin(), site.terrain_in_rasters.end()) {}

ClimateModel& SkySunshine::sky_model() const {
  if (std::exchange(models_.site_in_hand, number_) != number_) models_.climate.set_climate(climate_, sky_);
  return models_.climate;
}

const Yield& SkySunshine::terrain_gains(const Plane& plane) const {
  for (const auto& [known, gains] : terrain_gains_) {
    if (known == plane) return gains;
  }
  ClimateModel& model = sky_model();
  PvSystem reference = atlas_system(0, 0);
  reference.plane = plane;
  const PlaneYear open = model.year_of(reference);
  Yield lost{.kwh_kwp = 0, .poa_kwh_m2 = 0};
  const auto count = static_cast<double>(terrain_in_rasters_.size());
  for (const Horizon& horizon : terrain_in_rasters_) {
    reference.horizon = horizon;
    const PlaneYear hidden = model.year_of(reference);
    lost.poa_kwh_m2 += (open.poa_kwh_m2 - hidden.poa_kwh_m2) / count;
    for (std::size_t month = 0; month < 12; ++month)
      lost.months[month] += (open.kwh_kwp[month] - hidden.kwh_kwp[month]) / count;
  }
  reference.horizon = terrain();
  const PlaneYear own = model.year_of(reference);
  // To divide by what the cell's terrain leaves would blow up a month in which the cell has no sun.
  const auto gain = [](double cell_loss, double at_site) { return at_site > 0 ? 1 + cell_loss / at_site : 1; };
  Yield gains{.poa_kwh_m2 = gain(lost.poa_kwh_m2, own.poa_kwh_m2)};
  for (std::size_t month = 0; month < 12; ++month) gains.months[month] = gain(lost.months[month], own.kwh_kwp[month]);
  return terrain_gains_.emplace_back(plane, gains).second;
}

double SkySunshine::relative_irradiation(const PvSystem& system) const {
  if (!yearly_sky_) yearly_sky_ = std::make_unique<YearlySky>(sky_model().yearly_sky());
  return models_.simulation.irradiation(*yearly_sky_, system);
}

void SkySunshine::hours_of(const PvSystem& system, const PlaneYield& /*plane*/, Clock clock, Hourly& year) const {
  const ClimateModel& model = sky_model();
  const double longitude_deg = source().longitude_deg;
  const double ahead_h = exists(longitude_deg) ? std::remainder(clock.utc_offset_h - longitude_deg / 15, 24) : 0;
  models_.synthetic.make({source().latitude_deg, ahead_h, model.air_c(), sky_}, model.mix(), system, year);
}

}  // namespace roofyield
