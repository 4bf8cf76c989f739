#include "study/site/site_question.hpp"

#include <ctime>

namespace roofyield {
namespace {

/// The last that every PVGIS 5.3 database holds.
constexpr int last_pvgis_year = 2023;

PvgisRequest pvgis_request(Point lon_lat, const Parameters& parameters, double capacity_kwp) {
  const SystemOptions& system = parameters.system;
  PvgisRequest request{.latitude_deg = lon_lat.y,
                       .longitude_deg = lon_lat.x,
                       .capacity_kwp = capacity_kwp,
                       .loss = 1 - system.losses.factor(),
                       .plane = system.plane,
                       .technology = system.technology,
                       .building_mounted = system.mounting == Mounting::flush,
                       .use_terrain = parameters.service.pvgis_terrain,
                       .horizon_deg = system.horizon_deg,
                       .database = parameters.service.pvgis_database,
                       .system_cost = parameters.finance.pv_cost(capacity_kwp),
                       .interest = std::max(parameters.finance.discount_rate, 0.0),
                       .lifetime_years = parameters.finance.lifetime_years};
  if (system.optimize != Optimize::both)
    request.plane.azimuth_deg = value_or(system.plane.azimuth_deg, towards_equator_deg(lon_lat.y));
  return request;
}

/// The hourly method on a service's weather, which is for the very site.
class ServiceWeather final : public YieldMethod {
 public:
  ServiceWeather(const Weather& weather, const EnergyOptions& energy)
      : weather_{WeatherYears(weather, energy.sky, energy.split_ghi)}, hourly_(hourly_method(weather_)) {}

  std::unique_ptr<Sunshine> at(const Site& site, const SystemOptions& system, const EnergyOptions& energy) override {
    return hourly_->at({.terrain = site.terrain, .yield_share = site.yield_share}, system, energy);
  }

 private:
  std::vector<WeatherYears> weather_;
  std::unique_ptr<YieldMethod> hourly_;
};

/// A yield that PVGIS has worked out for one system.
class PvcalcSunshine final : public Sunshine {
 public:
  /// `series` is null when no hours are needed.
  PvcalcSunshine(const SunshineSource& source, const Site& site, const SystemOptions& system,
                 const EnergyOptions& energy, const Yield& yield, std::unique_ptr<Sunshine> series)
      : Sunshine(source, site, system, energy), yield_(yield), series_(std::move(series)) {}

  PlaneYield plane_yield(const PvSystem& /*system*/) const override { return adjusted(PlaneYield{yield_}); }

  /// One real year gives the hours their shape, and PVcalc's many years their level.
  void hours_of(const PvSystem& /*system*/, const PlaneYield& /*plane*/, Clock clock, Hourly& year) const override {
    const PvSystem system = series_->system();
    series_->hours_of(system, series_->plane_yield(system), clock, year);
  }

 private:
  Yield yield_;
  std::unique_ptr<Sunshine> series_;
};

class PvcalcMethod final : public YieldMethod {
 public:
  PvcalcMethod(const Pvgis& pvgis, PvgisRequest request, const Parameters& parameters, bool with_hours)
      : year_(pvgis.pvcalc(request)), capacity_kwp_(request.capacity_kwp), on_its_plane_(parameters.system) {
    if (!with_hours) return;
    on_its_plane_.plane.tilt_deg = request.plane.tilt_deg = value_or(year_.tilt_deg, 0);
    on_its_plane_.plane.azimuth_deg = request.plane.azimuth_deg =
        value_or(year_.azimuth_deg, towards_equator_deg(request.latitude_deg));
    on_its_plane_.horizon_deg.clear();
    const int series_year = static_cast<int>(value_or(parameters.service.year, last_pvgis_year));
    series_.emplace(pvgis.series(request, series_year), parameters.energy);
  }

  const PvgisYear& year() const { return year_; }

  std::unique_ptr<Sunshine> at(const Site& site, const SystemOptions& system, const EnergyOptions& energy) override {
    const SunshineSource source{.method = "pvcalc",
                                .uncertainty = year_.deviation_kwh / year_.kwh_year,
                                .latitude_deg = site.climate.latitude_deg,
                                .longitude_deg = site.longitude_deg,
                                .planes = PlaneEffect::none,
                                .takes_dc_ac_ratio = false};
    const double kwh_kwp = year_.kwh_year / capacity_kwp_;
    return std::make_unique<PvcalcSunshine>(source, site, system, energy,
                                            Yield{scaled_to(year_.kwh, kwh_kwp), kwh_kwp, year_.poa_kwh_m2},
                                            series_ ? series_->at({}, on_its_plane_, energy) : nullptr);
  }

 private:
  PvgisYear year_;
  double capacity_kwp_;
  SystemOptions on_its_plane_;
  std::optional<ServiceWeather> series_;
};

std::unique_ptr<YieldMethod> ask_pvgis(const Pvgis& pvgis, Point place, const ServiceNeeds& needs,
                                       Parameters& parameters, SiteAnswer& answer) {
  answer.source = "pvgis";
  answer.credit = Pvgis::credit;
  if (parameters.service.pvgis_product == PvgisProduct::pvcalc) {
    parameters.system.losses.temperature = missing;  // PVGIS counts heat itself.
    auto method = std::make_unique<PvcalcMethod>(pvgis, pvgis_request(place, parameters, needs.capacity_kwp),
                                                 parameters, needs.hours);
    answer.plane = {method->year().tilt_deg, method->year().azimuth_deg};
    answer.deviation_is_measured = !exists(parameters.energy.uncertainty);
    answer.pvgis_json = method->year().json;
    return method;
  }
  PvgisRequest request = pvgis_request(place, parameters, needs.capacity_kwp);
  if (needs.terrain) {
    // The terrain and the user's horizon are applied here instead, so that neither counts twice.
    request.use_terrain = false;
    request.horizon_deg.clear();
  } else {
    parameters.system.horizon_deg.clear();  // PVGIS applies it.
  }
  return std::make_unique<ServiceWeather>(pvgis.typical_year(request), parameters.energy);
}

}  // namespace

std::unique_ptr<YieldMethod> ask_service(const SiteSources& sources, const SiteQuestion& question,
                                         const ServiceNeeds& needs, Parameters& parameters, SiteAnswer& answer) {
  const Point place = question.lon_lat;
  if (question.source == Source::pvgis) return ask_pvgis(sources.pvgis, place, needs, parameters, answer);
  answer.source = "open-meteo";
  answer.credit = OpenMeteo::credit;
  const int year =
      static_cast<int>(value_or(parameters.service.year, date_time(static_cast<double>(std::time(nullptr))).year - 1));
  const OpenMeteo::Year found = sources.open_meteo.year(place.y, place.x, year);
  answer.source_note =
      fmt::format("The irradiance is for the year {} alone, and the temperature and wind speed are assumed.", year);
  if (found.model == OpenMeteo::reanalysis)
    answer.source_note +=
        " The irradiance is from reanalysis, since no satellite covers this place for that whole year.";
  return std::make_unique<ServiceWeather>(found.weather, parameters.energy);
}

}  // namespace roofyield
