#include "pipeline/estimate/estimate_stage.hpp"

#include "pipeline/engine/result_fields.hpp"
#include "pipeline/estimate/arranged_yield.hpp"
#include "pipeline/stages/zonal_stage.hpp"

namespace roofyield {

struct EnergyStage::State {
  RowParameters parameters;
  YieldModel model;
  ModulePlacer::State placer;
};

EnergyStage::EnergyStage(Plan& plan, const EstimateSpec& spec, const RowSettingsStage& settings, const RoofStage& roof)
    : settings_(settings),
      roof_(roof.columns()),
      sources_(open_yield_sources(spec, plan.settings, plan.run.cache)),
      placer_(plan, spec, roof) {
  if (!sources_.layers.empty()) {
    const ZonalStage& zonal = plan.add<ZonalStage>(sources_.layers);
    for (const Layer& layer : sources_.layers)
      climate_.emplace_back(zonal.mean_column(layer.name), ClimateSlot(layer.name));
  }
  plan.run.sources.insert(plan.run.sources.end(), spec.weather.begin(), spec.weather.end());
  results_ = add_results(plan.schema,
                         {"tilt_deg", "azimuth_deg", "poa_kwh_m2", "yield_kwh_kwp", "energy_kwh", "energy_p90_kwh"});
  method_ = add_result(plan.schema, "method");
  if (plan.settings.parameters().roof.shade) shade_ = add_result(plan.schema, "shade_loss");
  for (int month = 0; month < 12 && spec.monthly; ++month)
    results_.push_back(add_result(plan.schema, monthly_energy_name(month)));
  for (std::size_t i = p90; i < results_.size(); ++i) shares_.push_back(plan.schema.add_internal("share"));
}

Site EnergyStage::site_of(const Batch& batch, std::size_t row) const {
  Site site{batch.columns[roof_.longitude].real(row), {.latitude_deg = batch.columns[roof_.latitude].real(row)}};
  for (const auto& [column, slot] : climate_) slot.put(site.climate, batch.columns[column].real(row));
  return site;
}

Stage::Step EnergyStage::step(Work& work) {
  return step_with(*this, std::make_shared<State>(State{RowParameters(settings_),
                                                        YieldModel(sources_, results_.size() > first_month),
                                                        {work.footprints.frame(Crs::wgs84())}}));
}

bool EnergyStage::settle(Batch& batch, std::size_t row, const Parameters& parameters, YieldModel& model) {
  using Outcome = YieldModel::Outcome;
  const Outcome outcome = model.settle(site_of(batch, row), parameters);
  if (outcome == Outcome::far_from_source) far_.add(batch.row_numbers[row]);
  if (!model.region_taken().empty()) nearest_region_.add(batch.row_numbers[row], [&] { return model.region_taken(); });
  if (model.took_fallback())
    fallback_region_.add(batch.row_numbers[row], [&] { return sources_.table->fallback()->name; });
  if (outcome == Outcome::unknown_region) {
    unknown_region_.add(batch.row_numbers[row], [&] { return sources_.table->complaint(parameters.energy.region); });
  }
  if (outcome > Outcome::far_from_source) worsen(batch.status[row], Status::no_data);
  return outcome <= Outcome::far_from_source;
}

void EnergyStage::run(Work& work, State& state) {
  Batch& batch = work.batch;
  for (const auto* columns : {&results_, &shares_}) {
    for (const std::size_t column : *columns) batch.fill(column);
  }

  if (shade_) batch.fill(*shade_);

  for (std::size_t row = 0; row < batch.size(); ++row) {
    const Parameters& parameters = state.parameters.of(batch, row);
    const Arrangement& arrangement = work.arrangements[row];
    if (batch.status[row] >= Status::no_geometry || !settle(batch, row, parameters, state.model)) {
      if (arrangement.wants_layout) placer_.place(work, row, parameters, nullptr, nullptr, state.placer);
      batch.columns[method_].push_null();
      continue;
    }
    const PvSystem system = state.model.system();
    if (arrangement.wants_layout) {
      placer_.place(work, row, parameters, &state.model, &system, state.placer);
    } else if (parameters.roof.row_loss && !exists(parameters.system.capacity_kwp)) {
      Plane plane = system.plane;
      const double share = batch.columns[roof_.usable].real(row) / batch.columns[roof_.area].real(row);
      plane.ground_cover = ground_cover_by_share(plane.tracking, share);
      work.arrangements[row].parts[work.arrangements[row].part_count++] = {plane, 1};
    }
    const Yield yield = arranged_yield(state.model, system, arrangement);
    if (shade_) {
      const double open = arrangement.skylines.empty()
                              ? yield.kwh_kwp
                              : arranged_yield(state.model, system, arrangement, false).kwh_kwp;
      batch.columns[*shade_].set_real(row, std::max(1 - yield.kwh_kwp / open, 0.0));
    }
    const double capacity = batch.columns[roof_.capacity].real(row);
    batch.columns[method_].push_bytes(state.model.method());
    for (const auto& [result, value] : {std::pair(tilt, yield.plane.tilt_deg),
                                        {azimuth, yield.plane.azimuth_deg},
                                        {poa, yield.poa_kwh_m2},
                                        {specific, yield.kwh_kwp}}) {
      batch.columns[results_[result]].set_real(row, value);
    }
    batch.columns[shares_[0]].set_real(row, p90_share(state.model.uncertainty()));
    for (std::size_t i = 1; i < shares_.size(); ++i)
      batch.columns[shares_[i]].set_real(row, yield.kwh_kwp > 0 ? yield.months[i - 1] / yield.kwh_kwp : 0);
    resize(batch, row, capacity, yield.kwh_kwp * capacity);
  }
}

void EnergyStage::resize(Batch& batch, std::size_t row, double capacity_kwp, double energy_kwh) const {
  batch.columns[roof_.capacity].set_real(row, capacity_kwp);
  if (capacity_kwp > 0 && energy_kwh != capacity_kwp * yield_of(batch, row))
    batch.columns[results_[specific]].set_real(row, energy_kwh / capacity_kwp);
  batch.columns[results_[energy]].set_real(row, energy_kwh);
  for (std::size_t i = 0; i < shares_.size(); ++i)
    batch.columns[results_[p90 + i]].set_real(row, energy_kwh * batch.columns[shares_[i]].real(row));
}

void EnergyStage::clip_months(Batch& batch, std::size_t row, const Monthly& lost) const {
  const double before = yield_of(batch, row);
  const double after = before - total(lost);
  for (std::size_t month = 0; month + 1 < shares_.size() && after > 0; ++month) {
    Column& shares = batch.columns[shares_[month + 1]];
    shares.set_real(row, (shares.real(row) * before - lost[month]) / after);
  }
}

void EnergyStage::hours_of(const Work& work, std::size_t row, const Parameters& parameters, YieldModel& model,
                           Hourly& hours) const {
  model.settle(site_of(work.batch, row), parameters);
  arranged_hours(model, work.arrangements[row], hours);
}

void EnergyStage::finish() {
  placer_.finish();
  nearest_region_.report("no energy.region, so the yield is that of the table's nearest region");
  fallback_region_.report("no energy.region or coordinates, so the yield is the table's fallback");
  far_.report(sources_.table ? "outside the area of the yield table, or over 200 km from its nearest region"
                             : "over 200 km from the nearest weather file");
  unknown_region_.report("no yield");
}

}  // namespace roofyield
