#include "pipeline/estimate/estimate_stage.hpp"

#include "core/error.hpp"
#include "geo/wkb.hpp"
#include "pipeline/estimate/roof_sources.hpp"
#include "pipeline/stages/zonal_stage.hpp"
#include "roof/footprint_flags.hpp"
#include "roof/layout/module_groups.hpp"
#include "roof/shade/terrain.hpp"
#include "settings/deciding_assumptions.hpp"
#include "study/result_fields.hpp"

namespace roofyield {
namespace {

void copy_roof(const Roof& roof, const Calibration& calibration, RoofResult& result) {
  result.usable_m2 = roof.usable_m2;
  result.roof_kwp = roof.capacity_kwp;
  result.roof_method = name_of(roof.method);
  if (roof.method != RoofMethod::unknown) result.roof_source = roof_source_names[static_cast<std::size_t>(roof.source)];
  result.roof_fit = roof.fit;
  if (roof.calibration_class == no_index) return;
  const RoofClass& own = calibration.classes[roof.calibration_class];
  result.calibration_class = roof.calibration_class + 1;
  result.relative_yield = own.relative_yield;
  result.shared_error = own.energy.shared;
  result.own_error = own.energy.own;
  result.capacity_shared_error = own.capacity.shared;
  result.capacity_own_error = own.capacity.own;
}

void copy_energy(const ArrayOutput& output, double uncertainty, RoofResult& result) {
  const Yield& yield = output.yield;
  result.capacity_kwp = output.capacity_kwp;
  result.tilt_deg = output.plane.tilt_deg;
  result.azimuth_deg = output.plane.azimuth_deg;
  result.poa_kwh_m2 = yield.poa_kwh_m2;
  result.yield_kwh_kwp = yield.kwh_kwp;
  result.energy_kwh = output.energy_kwh();
  result.energy_p90_kwh = result.energy_kwh * p90_share(uncertainty);
  result.shade_loss = output.shade_loss;
  for (std::size_t month = 0; month < 12 && yield.kwh_kwp > 0; ++month)
    result.month_shares[month] = yield.months[month] / yield.kwh_kwp;
}

void copy_money(const Assessment& assessment, const FirstYearModel& customer, RoofResult& result) {
  const Appraisal& appraisal = assessment.appraisal;
  const FirstYear& year = assessment.chosen.year;
  result.capex = appraisal.capex;
  result.savings_year1 = year.savings;
  result.feed_in_year1 = year.feed_in;
  result.npv = appraisal.npv;
  result.irr = appraisal.irr;
  result.payback_years = appraisal.payback_years;
  result.lcoe = appraisal.lcoe;
  result.lcoe_nominal = appraisal.lcoe_nominal;
  result.roi = appraisal.roi;
  result.return_multiple = appraisal.return_multiple;
  result.battery_kwh = assessment.chosen.size.battery_kwh;
  result.load_kwh = customer.load_kwh();
  result.bill_before = customer.bill_before();
  result.self_consumption = year.used_kwh / year.energy_kwh;
  result.self_sufficiency = std::max(1 - year.import_kwh / result.load_kwh, 0.0);
  result.curtailed_kwh = year.curtailed_kwh;
  result.curtailment_rate = year.curtailed_kwh / year.energy_kwh;
  result.exported_kwh = year.export_kwh;
  result.imported_kwh = year.import_kwh;
  result.grid_charged_kwh = year.grid_charged_kwh;
  result.peak_load_kw = customer.peak_load_kw();
  result.pv_to_load = year.energy_kwh / result.load_kwh;
}

}  // namespace

/// One thread's models.
class EstimateStage::Worker {
 public:
  Worker(EstimateStage& stage, Work& work)
      : stage_(stage),
        work_(work),
        lon_lat_(work.footprints.frame(Crs::wgs84())),
        parameters_(stage.settings_),
        sources_(stage.roof_options_, stage.heights_.surface.get(),
                 stage.buildings_.has_roof_models() ? &stage.crs_ : nullptr,
                 stage.neighbours_ ? &*stage.neighbours_ : nullptr, work.footprints.geos(),
                 stage.tables_->wants_faces()),
        yields_(stage.yield_sources_.basis, stage.wants_months_),
        designer_(stage.classes_, designer_sources()),
        array_(yields_, stage.money_sources_.inverters()),
        customers_(stage.money_sources_),
        money_(stage.tables_->wants_hours()) {
    if (!stage.heights_.terrain) return;
    terrain_.emplace(*stage.heights_.terrain);
    atlas_cells_.emplace(stage.yield_sources_.layers);
  }

  void run() {
    Batch& batch = work_.batch;
    const std::span<const Shape> shapes = work_.footprints.in(lon_lat_);
    for (row_ = 0; row_ < batch.size(); ++row_) {
      RoofResult result;
      if (stage_.takes_roofs_) flag_table_note(result);
      if (status() < Status::no_geometry) estimate(stage_.has_geometry_ ? &shapes[row_] : nullptr, result);
      stage_.columns_->append(result, batch);
    }
  }

 private:
  Status& status() { return work_.batch.status[row_]; }
  std::int64_t number() const { return work_.batch.row_numbers[row_]; }

  void flag_table_note(RoofResult& result) {
    const TableNotes& notes = stage_.table_notes_;
    const std::string_view kind = notes.kind_of(work_.batch, row_);
    if (kind.empty()) return;
    if (stage_.has_geometry_ && !notes.is_sum_of_places(work_.footprints.as_given()[row_])) {
      if (status() < Status::no_geometry) stage_.warnings_.named_total.add(number());
      return;
    }
    result.roof_flag = kind;
    status() = Status::invalid;
    stage_.warnings_.table_notes.add(number());
  }

  RoofDesigner::Sources designer_sources() {
    RoofDesigner::Sources sources = sources_.for_designer;
    if (stage_.heights_.terrain)
      sources.set_surroundings = [this](const Building& building, const Roof& roof) { add_terrain(building, roof); };
    return sources;
  }

  void estimate(const Shape* lon_lat, RoofResult& result) {
    const Parameters& parameters = parameters_.of(work_.batch, row_);
    std::optional<Building> building = stage_.buildings_.read(work_.batch, row_, lon_lat, parameters);
    if (!building) {
      status() = Status::invalid;
      stage_.warnings_.off_earth.add(number(), [&] { return describe(work_.footprints.as_given()[row_].box); });
      return;
    }
    if (sources_.neighbours) meet_neighbours(*building, result);

    const bool has_yield = go_to_site(building->place, parameters);
    const Roof& roof = designer_.design(*building, parameters.roof, parameters.system, has_yield ? &array_ : nullptr);
    stage_.warnings_.note_roof(number(), roof, designer_.remarks());
    copy_roof(roof, parameters.roof.calibration, result);
    result.area_m2 = building->area_m2;
    if (stage_.takes_roofs_) result.roof_flag = footprint_flag(*building, parameters.roof.implausible_m2);
    stage_.warnings_.note_flag(number(), result.roof_flag, building->area_m2);
    if (!has_yield) {
      if (!stage_.sizing_) result.capacity_kwp = roof.capacity_kwp;
      return add_geometry(roof, nullptr);
    }

    const ArrayOutput& output = choose_system(*building, roof, parameters, result);
    copy_energy(output, yields_.uncertainty(), result);
    if (yields_.has_terrain()) result.terrain_loss = array_.terrain_loss();
    if (stage_.wants_relative_yield_ && roof.source != RoofSource::calibrated)
      result.relative_yield = result.yield_kwh_kwp / designer_.best_kwh_kwp(yields_);
    // A calibrated roof has the mean yield of many planes, and neither a plane nor a horizon of its own.
    if (roof.source == RoofSource::calibrated) result.tilt_deg = result.azimuth_deg = result.shade_loss = missing;
    result.method = yields_.method_name();
    if (output.inverters) result.inverters = inverter_names_ = output.inverters->describe();
    if (exists(output.capacity_kwp) && stage_.tables_->wants_hours()) {
      stage_.tables_->add_hours(work_, number(), array_.hours(), output.capacity_kwp, std::move(flows_));
      stage_.warnings_.note_hours(yields_);
    }
    add_geometry(roof, &output);
  }

  void meet_neighbours(Building& building, RoofResult& result) {
    const Shape& shape = *building.lon_lat;
    if (!can_be_building(shape)) return;
    if (stage_.roof_options_.shade && !exists(building.height_m) && !building.tags.has_no_roof) {
      stage_.warnings_.without_height.add(number());
      building.height_m = stage_.roof_options_.default_height_m;
    }
    if (!stage_.roof_options_.overlaps || !shape.is_polygonal()) return;
    try {
      result.overlap_share = sources_.neighbours->overlap_share(shape, number(), work_.footprints.geos());
      if (result.overlap_share >= overlapping_share) stage_.warnings_.overlapping.add(number());
    } catch (const BadGeometry&) {  // Its share stays null.
    }
  }

  /// False when the row has no yield.
  bool go_to_site(Point place, const Parameters& parameters) {
    Site site{place.x, {.latitude_deg = place.y}};
    for (const auto& [column, slot] : stage_.climate_columns_)
      slot.put(site.climate, work_.batch.columns[column].real(row_));
    const YieldModel::Outcome outcome =
        yields_.set_site(site, parameters.system, parameters.energy, parameters.site.standard_offset_h());
    stage_.warnings_.note_site(number(), outcome, yields_, stage_.yield_sources_.basis, parameters.energy.region);
    const bool has_yield = outcome <= YieldModel::Outcome::far_from_source;
    if (!has_yield) worsen(status(), Status::no_data);
    const bool has_own_ghi = yields_.method() == Method::simple && exists(parameters.energy.ghi_kwh_m2_day);
    if (has_yield && has_own_ghi && status() == Status::no_data) status() = Status::partial;
    return has_yield;
  }

  void add_terrain(const Building& building, const Roof& roof) {
    const double height_m =
        roof.height_m > 0 ? roof.height_m : value_or(building.height_m, stage_.roof_options_.default_height_m);
    const Horizon horizon = exists(building.place.x) ? terrain_->at(building.place, height_m) : Horizon();
    if (horizon.empty()) {
      stage_.warnings_.off_terrain.add(number());
      return;
    }
    const std::optional<Box> cell = atlas_cells_->cell_at(building.place);
    yields_.set_terrain(horizon, cell ? terrain_->across(*cell) : std::span<const Horizon>());
  }

  /// False when the row's tariff or load is faulty.
  bool find_customer(const Building& building, const Parameters& parameters) {
    BillingCase billing;
    const double latitude_deg = value_or(building.place.y, yields_.latitude_deg());
    const std::string fault = customers_.find(parameters, latitude_deg, building.area_m2, yields_, billing);
    if (fault.empty()) {
      if (billing.customer->load() != nullptr && yields_.is_clock_guessed())
        stage_.warnings_.guessed_clock.add(number(), [&] { return fmt::format("UTC{:+g}", yields_.utc_offset_h()); });
      money_.set_case(billing, parameters.finance);
      return true;
    }
    if (stage_.strict_) throw DataError("feature {}: {}", number() + 1, fault);
    status() = Status::invalid;
    stage_.warnings_.billing_faults.add(number(), [&] { return std::string(fault); });
    return false;
  }

  /// The whole roof or the best part of it, with its money where that can be found.
  const ArrayOutput& choose_system(const Building& building, const Roof& roof, const Parameters& parameters,
                                   RoofResult& result) {
    DetailTables& tables = *stage_.tables_;
    flows_.clear();
    const bool has_size = stage_.sizing_ || exists(roof.capacity_kwp);
    if (!has_size || !find_customer(building, parameters))
      return array_.output(stage_.sizing_ ? missing : roof.capacity_kwp, tables.wants_hours());

    if (stage_.sizing_ && SearchRange(parameters.search, money_.first_year().peak_load_kw()).is_empty())
      stage_.warnings_.empty_range.add(number());
    tried_.clear();
    const RoofLimits limits{roof.capacity_kwp, array_.module_kwp(), parameters.roof.least_kwp};
    const bool is_left_empty =
        roof.capacity_kwp == 0 && roof.method != RoofMethod::given && roof.method != RoofMethod::share;
    const double battery_kwh = is_left_empty ? 0 : parameters.battery_kwh;
    const Assessment assessment = stage_.sizing_ ? money_.best_size(array_, parameters.search, limits,
                                                                    tables.wants_candidates() ? &tried_ : nullptr)
                                                 : money_.assess(array_, {roof.capacity_kwp, battery_kwh});
    if (assessment.limit) result.size_limit = size_limit_names[static_cast<std::size_t>(*assessment.limit)];
    // A size that the roof does not limit would be the same on a somewhat larger or smaller roof.
    if (roof.source == RoofSource::calibrated && assessment.limit.value_or(SizeLimit::roof) != SizeLimit::roof)
      result.shared_error = result.own_error = result.capacity_shared_error = result.capacity_own_error = 0;
    if (exists(assessment.chosen.size.pv_kwp)) {
      copy_money(assessment, money_.first_year(), result);
      tables.add_cash_flow(work_, number(), money_.cash_flow(), assessment.chosen);
      tables.add_candidates(work_, number(), money_.cash_flow(), tried_, array_);
      if (tables.wants_hours()) flows_ = money_.hourly_flows(array_, assessment.chosen.size);
    } else {
      stage_.warnings_.without_size.add(number());
    }
    return *assessment.output;
  }

  /// The roof's faces and modules. `output` is null for a roof without a yield.
  void add_geometry(const Roof& roof, const ArrayOutput* output) {
    DetailTables& tables = *stage_.tables_;
    const bool shows_whole_roof = output == nullptr && !stage_.sizing_;
    if (tables.wants_faces()) {
      std::vector<FaceYield> faces(roof.faces.size());
      if (output != nullptr) {
        if (roof.source != RoofSource::calibrated) find_face_irradiation(roof, designer_.system(), yields_, faces);
        share_among_faces(roof, array_, *output, faces);
      }
      if (shows_whole_roof) share_among_faces(roof, faces);
      tables.add_faces(work_, number(), roof, std::move(faces));
    }
    if (stage_.irradiation_ && output != nullptr && roof.surface != nullptr) {
      const HorizonTracer* tracer = sources_.measured_shade ? &sources_.measured_shade->tracer() : nullptr;
      stage_.irradiation_->add(work_, irradiate_cells(roof, tracer, designer_.system(), yields_));
    }
    if (!tables.wants_modules()) return;
    if (output != nullptr)
      tables.add_modules(work_, number(), roof, modules_by_field(roof, output->taken), array_.ranks());
    if (shows_whole_roof) tables.add_modules(work_, number(), roof, modules_by_field(roof), {});
  }

  EstimateStage& stage_;
  Work& work_;
  std::size_t row_ = 0;
  Footprints::Frame lon_lat_;
  RowParameters parameters_;
  RoofSources sources_;
  std::optional<TerrainHorizons> terrain_;
  std::optional<AtlasCells> atlas_cells_;
  YieldModel yields_;
  RoofDesigner designer_;
  PvArray array_;
  CustomerFinder customers_;
  MoneyModel money_;
  std::vector<Candidate> tried_;
  HourlyFlows flows_;
  std::string inverter_names_;
};

EstimateStage::EstimateStage(Plan& plan, const EstimateSpec& spec, const RowSettingsStage& settings)
    : settings_(settings),
      has_geometry_(plan.schema.has_geometry),
      sizing_(spec.find_size),
      strict_(plan.strict),
      roof_options_(plan.settings.parameters().roof),
      buildings_(plan, spec.ignore_roofs),
      table_notes_(plan.schema, plan.run.first_rows.first_place),
      takes_roofs_(!spec.ignore_roofs),
      classes_(roof_options_),
      warnings_(plan.settings, spec),
      yield_sources_(open_yield_sources(spec, plan.settings, plan.run.cache)),
      money_sources_(plan.settings),
      crs_(plan.crs),
      heights_(plan, spec) {
  const bool is_measured = heights_.surface || buildings_.has_roof_models();
  const bool has_model_shade = buildings_.has_roof_models() && roof_options_.measured_shade;
  if ((roof_options_.shade || roof_options_.overlaps || has_model_shade) && !spec.ignore_roofs)
    neighbours_.emplace(plan);
  const std::int64_t most_measured_rows = spec.irradiation_path.empty() ? 64 : 4;
  if (is_measured) plan.run.most_rows_in_batch = std::min(plan.run.most_rows_in_batch, most_measured_rows);
  if (is_measured) warn_of_unused_measurements(plan, buildings_.has_roof_models(), yield_sources_.basis.method);
  if (!yield_sources_.layers.empty()) {
    const ZonalStage& zonal = plan.add<ZonalStage>(yield_sources_.layers);
    for (Layer& layer : yield_sources_.layers) {
      layer.assume_crs(plan.crs);
      climate_columns_.emplace_back(zonal.mean_column(layer.name), ClimateSlot(layer.name));
    }
  }
  std::vector<std::string>& sources = plan.run.sources;
  sources.insert(sources.end(), spec.weather.begin(), spec.weather.end());
  sources.insert(sources.end(), money_sources_.files().begin(), money_sources_.files().end());
  if (sizing_ && plan.settings.entry("battery.kwh").by_user)
    warn("the size command does not use battery.kwh; set size.battery_kwh_per_kwp instead");

  for (const char* key : {"size.min_peak_share", "size.max_peak_share"}) {
    if (sizing_ && plan.settings.is_set(key) && !money_sources_.has_load())
      throw UsageError("{} needs a load; set load.file, or load.shape and load.yearly_kwh", key);
  }

  const bool has_catalogue = money_sources_.inverters() != nullptr;
  tables_.emplace(plan, spec, money_sources_.has_load(), has_catalogue);
  if (!spec.irradiation_path.empty()) {
    const Method method = yield_sources_.basis.method;
    if (method == Method::table || method == Method::given)
      throw UsageError(
          "--irradiation needs --atlas or --weather, since irradiation cannot be derived from a yield alone");
    if (method == Method::simple && !plan.settings.parameters().energy.tilt_correction)
      throw UsageError(
          "--irradiation needs a method that uses the tilt of each roof face; with energy.method=simple, set "
          "energy.tilt_correction=yes");
    irradiation_.emplace(plan, plan.run.destinations.at(spec.irradiation_path), heights_.surface.get());
  }
  wants_months_ = spec.monthly || money_sources_.has_load() || has_catalogue || tables_->wants_hours();
  const bool is_calibrated = takes_roofs_ && !roof_options_.calibration.classes.empty();
  wants_relative_yield_ = is_measured || is_calibrated;
  if (!plan.is_branch && takes_roofs_) plan.run.assumptions = deciding_assumptions(plan.settings);
  columns_.emplace(plan.schema,
                   ResultColumns::Wanted{.overlaps = neighbours_ && roof_options_.overlaps,
                                         .shade = roof_options_.shade || (is_measured && roof_options_.measured_shade),
                                         .months = spec.monthly,
                                         .load = money_sources_.has_load(),
                                         .inverters = has_catalogue,
                                         .sizing = sizing_,
                                         .curtailment = plan.settings.is_set("tariff.export_limit_kw"),
                                         .measured = is_measured,
                                         .surface = heights_.surface != nullptr,
                                         .terrain = heights_.terrain != nullptr,
                                         .calibrated = is_calibrated,
                                         .flags = takes_roofs_,
                                         .feed_in = needs_feed_in(plan.settings)});
}

void EstimateStage::start(const Plan& plan) {
  if (neighbours_) neighbours_->build(plan);
}

Stage::Step EstimateStage::step(Work& work) {
  return [worker = std::make_shared<Worker>(*this, work)](Work& /*work*/) { worker->run(); };
}

void EstimateStage::finish() {
  if (neighbours_) neighbours_->report();
  warnings_.report(yield_sources_.basis);
  tables_->close();
  if (irradiation_) irradiation_->close();
}

}  // namespace roofyield
