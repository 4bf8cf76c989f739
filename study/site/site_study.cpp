#include "study/site/site_study.hpp"

#include <ctime>

#include "core/log.hpp"
#include "core/text.hpp"
#include "geo/ground.hpp"
#include "study/site/site_warnings.hpp"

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

void add_source_note(SiteAnswer& answer, const std::string& sentence) {
  if (!answer.source_note.empty()) answer.source_note += ' ';
  answer.source_note += sentence;
}

bool takes_losses(Method method, const EnergyOptions& energy) {
  if (method == Method::table || method == Method::given) return energy.apply_losses;
  return method != Method::simple;
}

std::vector<SiteAnswer::Scenario> scenarios_of(const Candidate& chosen, PvArray& array, MoneyModel& money) {
  std::vector<SiteAnswer::Scenario> scenarios;
  for (const double share : {0.3, 0.5, 0.7}) {
    const Candidate candidate = money.with_self_consumption(array, chosen, share);
    // A load that is smaller than this share of the energy cannot take all of it.
    const double reached = std::fmin(share, money.first_year().load_kwh() / candidate.year.energy_kwh);
    scenarios.push_back({reached, candidate.year.savings, money.cash_flow().appraise(candidate.project())});
  }
  return scenarios;
}

/// A cost that is the same at every size does not move the peak of the NPV, but may leave no size that pays.
Assessment with_yearly_cost(const Assessment& best, double yearly_cost, const Parameters& parameters,
                            const BillingCase& billing, PvArray& array, MoneyModel& money, SiteAnswer& answer) {
  const SystemSize size = best.chosen.size;
  FinanceTerms terms = parameters.finance;
  terms.om_per_kwp += yearly_cost / size.pv_kwp;
  money.set_case(billing, terms);
  Assessment charged = money.assess(array, size);
  charged.limit = best.limit;
  if (parameters.search.objective != Objective::npv) {
    answer.warnings.push_back({"size.objective",
                               "The yearly running cost is charged, but the size was chosen without it, since "
                               "size.objective is not npv."});
  } else if (charged.appraisal.npv <= 0) {
    money.set_case(billing, parameters.finance);
    charged = money.assess(array, {0, 0});
    charged.limit = SizeLimit::zero;
  }
  return charged;
}

void note_empty_range(const SearchRange& range, double roof_kwp, SiteAnswer& answer) {
  answer.has_empty_range = range.is_empty(roof_kwp);
  if (!answer.has_empty_range) return;
  answer.warnings.push_back(
      {"size.min_kwp", fmt::format("The smallest size to try, {:.5g} kWp (size.min_kwp or size.min_peak_share), is "
                                   "above the largest, {:.5g} kWp (size.max_kwp, size.max_peak_share or the roof).",
                                   range.least_kwp, std::fmin(range.most_kwp, roof_kwp))});
}

}  // namespace

YieldModel& SiteStudy::go_to_site(YieldModel& model, const Site& site, const Parameters& parameters,
                                  SiteAnswer& answer) const {
  const YieldModel::Outcome outcome =
      model.set_site(site, parameters.system, parameters.energy, parameters.site.standard_offset_h());
  if (outcome > YieldModel::Outcome::far_from_source &&
      !(exists(site.climate.latitude_deg) && exists(site.longitude_deg)))
    throw UsageError(
        "this source needs a location: give a latitude and longitude, or set energy.region to a region of the yield "
        "table");
  if (outcome == YieldModel::Outcome::unknown_region)
    throw UsageError("the yield table has no region {}", quote(parameters.energy.region));
  if (outcome > YieldModel::Outcome::far_from_source) {
    const auto& layers = sources_.local.layers;
    throw DataError("there is no solar data at latitude {}, longitude {}{}", site.climate.latitude_deg,
                    site.longitude_deg,
                    layers.empty() ? "" : "; the atlas covers the land within " + describe(layers[0].grid().extent()));
  }
  if (outcome == YieldModel::Outcome::far_from_source)
    answer.source_note = "The solar data is for a location far from this one.";
  if (const std::string& region = model.region_taken(); !region.empty())
    add_source_note(answer, fmt::format("The yield is that of {}, the nearest region of the table.", region));
  answer.months_of = model.months_of();
  answer.method = model.method_name();
  answer.deviation = model.uncertainty();
  return model;
}

YieldModel& SiteStudy::service_model(YieldBasis basis) {
  service_.reset();
  service_basis_ = std::move(basis);
  return service_.emplace(service_basis_, true);
}

YieldModel& SiteStudy::local_model(const YieldBasis* basis) {
  return basis != nullptr ? by_basis_.try_emplace(basis, *basis, true).first->second : local_;
}

YieldModel& SiteStudy::use_local(const SiteQuestion& question, const Parameters& parameters, SiteAnswer& answer) {
  const Point place = question.lon_lat;
  const YieldBasis& basis = question.basis != nullptr ? *question.basis : sources_.local.basis;
  YieldModel& model = local_model(question.basis);
  if (question.basis == nullptr && !sources_.local.layers.empty() && exists(place.x)) {
    answer.source = "atlas";
    answer.credit = sources_.local.layers[0].credit;
    return go_to_site(model, probe_.site_of(point_shape(place)), parameters, answer);
  }
  answer.source = !basis.weather.empty() ? "weather" : basis.table ? "table" : "given";
  go_to_site(model, {place.x, {.latitude_deg = place.y}}, parameters, answer);
  if (model.took_fallback() && exists(place.y)) {
    add_source_note(answer, fmt::format("The yield is that of {}.", basis.table->fallback()->name));
    answer.warnings.push_back({"energy.region",
                               "The latitude is not used: it cannot choose a region of this yield table alone. Give "
                               "the longitude too, or name a region."});
  } else if (model.took_fallback()) {
    add_source_note(answer, fmt::format("No location or region was given, so the yield is that of {}.",
                                        basis.table->fallback()->name));
  }
  if (answer.source == "given" && !exists(place.y))
    add_source_note(
        answer,
        "No latitude was given, so the yield is spread over the months and hours as it would be at the equator.");
  return model;
}

YieldModel& SiteStudy::use_weather(const Weather& weather, const Parameters& parameters, SiteAnswer& answer) {
  const WeatherYears years(weather, parameters.energy.sky, parameters.energy.split_ghi);
  return go_to_site(service_model({Method::hourly, {years}}), {}, parameters, answer);
}

YieldModel& SiteStudy::use_pvcalc(PvgisRequest request, const Parameters& parameters, bool with_hours,
                                  SiteAnswer& answer) {
  const PvgisYear year = sources_.pvgis.pvcalc(request);
  if (with_hours) {
    // One real year gives the hours their shape, and PVcalc's many years their level.
    Parameters on_its_plane = parameters;
    on_its_plane.system.plane.tilt_deg = request.plane.tilt_deg = value_or(year.tilt_deg, 0);
    on_its_plane.system.plane.azimuth_deg = request.plane.azimuth_deg =
        value_or(year.azimuth_deg, towards_equator_deg(request.latitude_deg));
    on_its_plane.system.horizon_deg.clear();
    const int series_year = static_cast<int>(value_or(parameters.service.year, last_pvgis_year));
    YieldModel& series = use_weather(sources_.pvgis.series(request, series_year), on_its_plane, answer);
    const PvSystem system = series.system();
    series.hours_of(system, series.plane_yield(system), service_hours_);
  }
  const Site site{request.longitude_deg, {.latitude_deg = request.latitude_deg}};
  YieldModel& model = go_to_site(service_model({Method::supplied}), site, parameters, answer);
  const double kwh_kwp = year.kwh_year / request.capacity_kwp * parameters.energy.calibration;
  model.supply({scaled_to(year.kwh, kwh_kwp), kwh_kwp, year.poa_kwh_m2}, &service_hours_);
  answer.plane = {year.tilt_deg, year.azimuth_deg};
  answer.method = "pvcalc";
  answer.deviation = value_or(parameters.energy.uncertainty, year.deviation_kwh / year.kwh_year);
  answer.deviation_is_measured = !exists(parameters.energy.uncertainty);
  answer.pvgis_json = year.json;
  return model;
}

void SiteStudy::add_terrain(const SiteQuestion& question, Parameters& parameters, SiteAnswer& answer) const {
  const auto add_warning = [&](const char* text) {
    answer.warnings.push_back({"service.fetch_horizon", fmt::format("service.fetch_horizon {}.", text)});
  };
  const bool is_local = question.source == Source::local;
  if (question.source == Source::pvgis) {
    add_warning("is not used: PVGIS applies its own terrain horizon, which service.pvgis_terrain turns on or off");
  } else if (is_local && question.basis == nullptr && !sources_.local.layers.empty()) {
    add_warning("is not used: the atlas already includes shading by the terrain");
  } else if (!parameters.system.horizon_deg.empty()) {
    add_warning("is not used: system.horizon_deg already gives the horizon");
  } else {
    parameters.system.horizon_deg = sources_.pvgis.horizon(question.lon_lat.y, question.lon_lat.x).heights_deg;
    if (is_local && !sources_.local.basis.weather.empty())
      add_warning(
          "counts the terrain twice if the weather file already includes its shade, as PVGIS files and measured data "
          "do");
  }
}

YieldModel& SiteStudy::model_for(const SiteQuestion& question, Parameters& parameters, double capacity_kwp,
                                 bool with_hours, SiteAnswer& answer) {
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
    return use_weather(sources_.pvgis.typical_year(request), parameters, answer);
  }
  if (question.source == Source::open_meteo) {
    answer.source = "open-meteo";
    answer.credit = OpenMeteo::credit;
    const int year = static_cast<int>(
        value_or(parameters.service.year, date_time(static_cast<double>(std::time(nullptr))).year - 1));
    const OpenMeteo::Year found = sources_.open_meteo.year(place.y, place.x, year);
    answer.source_note =
        fmt::format("The irradiance is for the year {} alone, and the temperature and wind speed are assumed.", year);
    if (found.model == OpenMeteo::reanalysis)
      answer.source_note +=
          " The irradiance is from reanalysis, since no satellite covers this place for that whole year.";
    return use_weather(found.weather, parameters, answer);
  }
  return use_local(question, parameters, answer);
}

double capacity_without_footprint(const Parameters& parameters) {
  const ShareClasses classes(parameters.roof);
  const Building building{.area_m2 = parameters.roof.area_m2};
  return RoofDesigner(classes, {}).design(building, parameters.roof, parameters.system, nullptr).capacity_kwp;
}

const Roof& SiteStudy::roof_of(const Shape& lon_lat, const YieldBasis* basis, const Parameters& parameters) {
  const Building building{.place = location_of(lon_lat), .lon_lat = &lon_lat, .area_m2 = ground_area_m2(lon_lat)};
  const Site site =
      basis != nullptr ? Site{building.place.x, {.latitude_deg = building.place.y}} : probe_.site_of(lon_lat);
  YieldModel& model = local_model(basis);
  const YieldModel::Outcome outcome =
      model.set_site(site, parameters.system, parameters.energy, parameters.site.standard_offset_h());
  const ShareClasses classes(parameters.roof);
  PvArray array(model, nullptr);
  const bool has_yield = outcome <= YieldModel::Outcome::far_from_source;
  roof_ = RoofDesigner(classes, {}).design(building, parameters.roof, parameters.system, has_yield ? &array : nullptr);
  return roof_;
}

SiteAnswer SiteStudy::answer(const SiteQuestion& question, const Settings& settings) {
  Parameters parameters = settings.parameters();
  const MoneySources money_sources(settings, question.load);
  const bool needs_hours = money_sources.has_load() || money_sources.inverters() != nullptr;
  const Building building{.place = question.lon_lat, .area_m2 = parameters.roof.area_m2};
  const ShareClasses classes(parameters.roof);
  RoofDesigner designer(classes, {});
  // Without a footprint the capacity does not depend on the yield, and PVGIS has to be told it.
  const double roof_kwp = capacity_without_footprint(parameters);
  const double capacity_kwp = value_or(roof_kwp, 1);

  SiteAnswer answer;
  answer.warnings = unhonoured_settings(question.source, settings, needs_hours);
  const double asked_kwp = question.find_size || capacity_kwp == 0 ? 1 : capacity_kwp;
  YieldModel& yields = model_for(question, parameters, asked_kwp, needs_hours, answer);
  answer.system_loss = 1 - parameters.system.losses.factor();
  answer.losses_apply = takes_losses(yields.method(), parameters.energy);
  answer.latitude_deg = value_or(question.lon_lat.y, yields.latitude_deg());
  PvArray array(yields, money_sources.inverters());
  const Roof& roof = designer.design(building, parameters.roof, parameters.system, &array);
  if (roof.source == RoofSource::calibrated) {
    add_source_note(answer,
                    fmt::format("The roof is calibrated: its yield is {:.0f}% of the yield at the optimal tilt and "
                                "azimuth, which are the angles shown.",
                                100 * parameters.roof.calibration.classes[roof.calibration_class].relative_yield));
  }

  BillingCase billing;
  const std::string fault =
      CustomerFinder(money_sources).find(parameters, answer.latitude_deg, building.area_m2, yields, billing);
  if (!fault.empty()) throw UsageError("{}", fault);
  MoneyModel money;
  money.set_case(billing, parameters.finance);
  Assessment assessment = question.find_size ? money.best_size(array, parameters.search, {roof_kwp})
                                             : money.assess(array, {capacity_kwp, parameters.battery_kwh});
  if (!exists(assessment.chosen.size.pv_kwp))
    throw UsageError(
        "there is no best size, since a larger system always pays more; give a load, or set system.capacity_kwp as an "
        "upper limit");
  if (question.yearly_cost > 0 && assessment.chosen.size.pv_kwp > 0)
    assessment = with_yearly_cost(assessment, question.yearly_cost, parameters, billing, array, money, answer);

  answer.yield = assessment.output->yield;
  answer.monthly_poa_kwh_m2 = yields.monthly_irradiation(array.main_system(), answer.yield);
  if (assessment.output->inverters) answer.inverters = assessment.output->inverters->describe();
  if (yields.method() != Method::supplied) answer.plane = assessment.output->plane;
  answer.chosen = assessment.chosen;
  answer.size_limit = assessment.limit;
  answer.load_kwh = money.first_year().load_kwh();
  answer.peak_load_kw = money.first_year().peak_load_kw();
  answer.flows = money.hourly_flows(array, answer.chosen.size);
  answer.appraisal = assessment.appraisal;
  answer.years = money.cash_flow().table(answer.chosen.project());
  answer.scenarios = scenarios_of(answer.chosen, array, money);
  if (question.find_size) note_empty_range(SearchRange(parameters.search, answer.peak_load_kw), roof_kwp, answer);
  return answer;
}

}  // namespace roofyield
