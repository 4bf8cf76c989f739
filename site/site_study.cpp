#include "site/site_study.hpp"

#include <ctime>

#include "core/log.hpp"
#include "site/site_warnings.hpp"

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
                       .system_cost = parameters.finance.capex_fixed + parameters.finance.capex_per_kwp * capacity_kwp,
                       .interest = std::max(parameters.finance.discount_rate, 0.0),
                       .lifetime_years = parameters.finance.lifetime_years};
  if (system.optimize != Optimize::both)
    request.plane.azimuth_deg = value_or(system.plane.azimuth_deg, towards_equator_deg(lon_lat.y));
  return request;
}

}  // namespace

void SiteStudy::use_model(YieldModel& model, const Site& site, const Parameters& parameters, bool with_hours,
                          SiteAnswer& answer) {
  const YieldModel::Outcome outcome = model.settle(site, parameters);
  if (outcome > YieldModel::Outcome::far_from_source) {
    const auto& layers = sources_.local.layers;
    throw DataError("there is no solar data at latitude {}, longitude {}{}", site.climate.latitude_deg,
                    site.longitude_deg,
                    layers.empty() ? "" : "; the atlas covers the land within " + describe(layers[0].grid().extent()));
  }
  if (outcome == YieldModel::Outcome::far_from_source)
    answer.source_note = "The source is for a place far from this one.";
  if (const std::string& region = model.region_taken(); !region.empty()) {
    answer.source_note += fmt::format("{}The yield is that of {}, the nearest region of the table.",
                                      answer.source_note.empty() ? "" : " ", region);
  }
  const PvSystem system = model.system();
  answer.yield = model.yield_of(system);
  answer.method = model.method();
  answer.deviation = model.uncertainty();
  if (with_hours) model.hours_of(system, answer.yield.months, hours_);
}

void SiteStudy::use_weather(const Weather& weather, const Parameters& parameters, bool with_hours, SiteAnswer& answer) {
  const YieldSources sources{.method = Method::hourly,
                             .weather = {WeatherYears(weather, parameters.energy.sky, parameters.energy.split_ghi)}};
  YieldModel model(sources, true);
  use_model(model, {}, parameters, with_hours, answer);
}

void SiteStudy::use_pvcalc(PvgisRequest request, const Parameters& parameters, bool with_hours, SiteAnswer& answer) {
  const PvgisYear year = sources_.pvgis.pvcalc(request);
  const double kwh_kwp = year.kwh_year / request.capacity_kwp * parameters.energy.calibration;
  if (with_hours) {
    // One real year gives the hours their shape, and PVcalc's many years their level.
    Parameters own = parameters;
    own.system.plane.tilt_deg = request.plane.tilt_deg = value_or(year.tilt_deg, 0);
    own.system.plane.azimuth_deg = request.plane.azimuth_deg =
        value_or(year.azimuth_deg, towards_equator_deg(request.latitude_deg));
    own.system.horizon_deg.clear();
    use_weather(sources_.pvgis.series(request, static_cast<int>(value_or(parameters.service.year, last_pvgis_year))),
                own, true, answer);
    scale_months(hours_, scaled_to(year.kwh, kwh_kwp), std::numeric_limits<float>::infinity());
  }
  answer.yield = {scaled_to(year.kwh, kwh_kwp), kwh_kwp, year.poa_kwh_m2, {year.tilt_deg, year.azimuth_deg}};
  answer.method = "pvcalc";
  answer.deviation = value_or(parameters.energy.uncertainty, year.deviation_kwh / year.kwh_year);
  answer.deviation_is_measured = !exists(parameters.energy.uncertainty);
  answer.pvgis_json = year.json;
}

void SiteStudy::add_terrain(const SiteQuestion& question, Parameters& parameters, SiteAnswer& answer) const {
  const auto add_warning = [&](const char* text) {
    answer.warnings.push_back({"service.fetch_horizon", fmt::format("service.fetch_horizon {}.", text)});
  };
  const bool is_local = question.source == Source::local;
  if (question.source == Source::pvgis) {
    add_warning("is not used: PVGIS counts the terrain itself, as service.pvgis_terrain says");
  } else if (is_local && !sources_.local.layers.empty()) {
    add_warning("is not used: the atlas already allows for the terrain");
  } else if (!parameters.system.horizon_deg.empty()) {
    add_warning("is not used: system.horizon_deg is the horizon");
  } else {
    parameters.system.horizon_deg = sources_.pvgis.horizon(question.lon_lat.y, question.lon_lat.x).heights_deg;
    if (is_local && !sources_.local.weather.empty())
      add_warning("counts the terrain twice if the weather file has it already, as PVGIS's and measured ones do");
  }
}

void SiteStudy::find_yield(const SiteQuestion& question, Parameters& parameters, double capacity_kwp, bool with_hours,
                           SiteAnswer& answer) {
  const Point place = question.lon_lat;
  if (parameters.service.fetch_horizon) add_terrain(question, parameters, answer);
  if (question.source == Source::pvgis) {
    answer.source = "pvgis";
    answer.credit = Pvgis::credit;
    if (parameters.service.pvgis_product == PvgisProduct::pvcalc) {
      parameters.system.losses.temperature = missing;  // PVGIS counts heat itself.
      return use_pvcalc(pvgis_request(place, parameters, capacity_kwp), parameters, with_hours, answer);
    }
    const PvgisRequest request = pvgis_request(place, parameters, capacity_kwp);
    parameters.system.horizon_deg.clear();  // PVGIS has applied it.
    return use_weather(sources_.pvgis.typical_year(request), parameters, with_hours, answer);
  }
  if (question.source == Source::open_meteo) {
    answer.source = "open-meteo";
    answer.credit = OpenMeteo::credit;
    const int year = static_cast<int>(
        value_or(parameters.service.year, date_time(static_cast<double>(std::time(nullptr))).year - 1));
    const OpenMeteo::Year found = sources_.open_meteo.year(place.y, place.x, year);
    answer.source_note = fmt::format("The year {} alone, with an assumed temperature and wind.", year);
    if (found.model == OpenMeteo::reanalysis)
      answer.source_note += " It is from reanalysis, since no satellite covers this place for that whole year.";
    return use_weather(found.weather, parameters, with_hours, answer);
  }
  const YieldSources& local = sources_.local;
  answer.source = !local.layers.empty()    ? "atlas"
                  : !local.weather.empty() ? "weather"
                  : local.table            ? "table"
                                           : "given";
  if (!local.layers.empty()) answer.credit = local.layers[0].credit;
  use_model(local_, probe_.site_of(point_shape(place)), parameters, with_hours, answer);
}

SiteAnswer SiteStudy::answer(const SiteQuestion& question, const Settings& settings) {
  Parameters parameters = settings.parameters();
  const MoneySources money_sources(settings);
  MoneyModel money(money_sources);
  const double roof_kwp =
      value_or(parameters.system.capacity_kwp, capacity_by_share(parameters.roof, parameters.system.efficiency));
  const double capacity_kwp = value_or(roof_kwp, 1);

  SiteAnswer answer;
  answer.warnings = unhonoured_settings(question.source, settings, money.needs_hours());
  find_yield(question, parameters, question.find_size || capacity_kwp == 0 ? 1 : capacity_kwp, money.needs_hours(),
             answer);
  answer.system_loss = 1 - parameters.system.losses.factor();
  const auto settle = [&](MoneyModel& model) {
    if (const std::string fault =
            model.settle(parameters, question.lon_lat.y, parameters.roof.area_m2, answer.yield.kwh_kwp, &hours_);
        !fault.empty())
      throw UsageError("{}", fault);
  };
  settle(money);
  if (question.find_size) {
    const Sizing sizing = money.best_size(roof_kwp);
    if (!exists(sizing.best.size.pv_kwp))
      throw UsageError("the best size has no bound; give a load, or system.capacity_kwp as a limit");
    answer.chosen = sizing.best;
    answer.size_limit = sizing.limit;
    answer.pvgis_json.clear();
  } else {
    answer.chosen = money.as_given(capacity_kwp);
  }
  if (const double kwp = answer.chosen.size.pv_kwp; money_sources.inverters() != nullptr && kwp > 0) {
    const double ac_kw = choose_inverters(*money_sources.inverters(), kwp, parameters.system.dc_ac_ratio).ac_kw();
    const Monthly lost = clip_hours(hours_, static_cast<float>(ac_kw / kwp));
    for (std::size_t month = 0; month < 12; ++month) answer.yield.months[month] -= lost[month];
  }
  answer.load_kwh = money.first_year().load_kwh();
  answer.appraisal = money.cash_flow().appraise(answer.chosen.project());
  answer.years = money.cash_flow().table(answer.chosen.project());

  for (const double share : {0.3, 0.5, 0.7}) {
    const Candidate candidate{{answer.chosen.size.pv_kwp, 0},
                              money.first_year().at_share(answer.chosen.year.energy_kwh, share)};
    answer.scenarios.push_back({share, candidate.year.savings, money.cash_flow().appraise(candidate.project())});
  }
  return answer;
}

}  // namespace roofyield
