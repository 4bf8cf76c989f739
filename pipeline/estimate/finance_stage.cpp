#include "pipeline/estimate/finance_stage.hpp"

#include "pipeline/engine/result_fields.hpp"

namespace roofyield {
namespace {

std::vector<Field> numbers_named(std::initializer_list<const char*> names) {
  std::vector<Field> fields;
  for (const char* name : names) fields.push_back({name, std::string_view(name) == "year" ? Type::int32 : Type::real});
  return fields;
}

void put(Batch& batch, std::size_t row, const std::vector<std::size_t>& columns, std::initializer_list<double> values) {
  for (std::size_t i = 0; i < columns.size(); ++i) batch.columns[columns[i]].set_real(row, values.begin()[i]);
}

}  // namespace

struct FinanceStage::State {
  RowParameters parameters;
  YieldModel yields;
  MoneyModel money;
  Hourly hours{};
  std::vector<Candidate> tried{};
};

FinanceStage::FinanceStage(Plan& plan, const EstimateSpec& spec, const RowSettingsStage& settings,
                           const RoofStage& roof, const EnergyStage& energy)
    : settings_(settings),
      roof_(roof.columns()),
      energy_(energy),
      sources_(plan.settings),
      sizing_(spec.find_size),
      strict_(plan.strict) {
  plan.run.sources.insert(plan.run.sources.end(), sources_.files().begin(), sources_.files().end());
  const Destinations& destinations = plan.run.destinations;
  Schema& schema = plan.schema;
  money_ = add_results(schema, {"capex", "savings_year1", "npv", "irr", "payback_years", "lcoe", "lcoe_nominal", "roi",
                                "return_multiple"});
  if (sizing_ || sources_.has_load()) {
    customer_ = add_results(
        schema, {"battery_kwh", "load_kwh", "bill_before", "self_consumption", "self_sufficiency", "pv_to_load"});
  }
  if (sources_.inverters() != nullptr) inverters_ = add_result(schema, "inverters");
  if (sizing_) {
    if (plan.settings.entry("battery.kwh").by_user) warn("size does not use battery.kwh; set size.battery_kwh_per_kwp");
    roof_capacity_ = add_result(schema, "roof_kwp");
    limit_ = add_result(schema, "size_limit");
  }
  if (!spec.cash_flow_path.empty()) {
    cash_flows_.emplace(plan, destinations.at(spec.cash_flow_path), "cash_flow",
                        numbers_named({"year", "energy_kwh", "savings", "running_costs", "replacements", "interest",
                                       "principal", "depreciation", "tax", "cash_flow", "cumulative"}));
  }
  if (!spec.candidates_path.empty()) {
    candidates_.emplace(plan, destinations.at(spec.candidates_path), "candidates",
                        numbers_named({"capacity_kwp", "battery_kwh", "energy_kwh", "self_consumption", "capex",
                                       "savings_year1", "npv", "irr", "payback_years", "roi"}));
  }
}

Stage::Step FinanceStage::step(Work& /*work*/) {
  return step_with(*this, std::make_shared<State>(State{RowParameters(settings_), YieldModel(energy_.sources(), true),
                                                        MoneyModel(sources_)}));
}

void FinanceStage::run(Work& work, State& state) {
  Batch& batch = work.batch;
  for (const auto* columns : {&money_, &customer_}) {
    for (const std::size_t column : *columns) batch.fill(column);
  }
  if (roof_capacity_) batch.columns[*roof_capacity_] = batch.columns[roof_.capacity];
  for (std::size_t row = 0; row < batch.size(); ++row) {
    const bool has_size = sizing_ || exists(batch.columns[roof_.capacity].real(row));
    if (has_size && exists(energy_.yield_of(batch, row))) appraise(work, row, state);
    if (sizing_ && batch.columns[*limit_].size() == row) energy_.resize(batch, row, missing, missing);
    for (const auto label : {limit_, inverters_}) {
      if (label && batch.columns[*label].size() == row) batch.columns[*label].push_null();
    }
  }
}

void FinanceStage::appraise(Work& work, std::size_t row, State& state) {
  Batch& batch = work.batch;
  const Parameters& parameters = state.parameters.of(batch, row);
  MoneyModel& money = state.money;
  if (money.needs_hours()) energy_.hours_of(work, row, parameters, state.yields, state.hours);
  const double latitude_deg = value_or(batch.columns[roof_.latitude].real(row), state.yields.latitude_deg());
  const std::string fault = money.settle(parameters, latitude_deg, batch.columns[roof_.area].real(row),
                                         energy_.yield_of(batch, row), &state.hours);
  if (!fault.empty()) {
    if (strict_) throw DataError("feature {}: {}", batch.row_numbers[row] + 1, fault);
    batch.status[row] = Status::invalid;
    faults_.add(batch.row_numbers[row], [&] { return std::string(fault); });
    return;
  }

  const double roof_kwp = batch.columns[roof_.capacity].real(row);
  state.tried.clear();
  const Sizing sizing =
      sizing_ ? money.best_size(roof_kwp, candidates_ ? &state.tried : nullptr) : Sizing{money.as_given(roof_kwp)};
  const auto& [size, year] = sizing.best;
  if (limit_) batch.columns[*limit_].push_bytes(size_limit_names[static_cast<std::size_t>(sizing.limit)]);
  if (inverters_ && size.pv_kwp > 0) {
    const InverterChoice choice = choose_inverters(*sources_.inverters(), size.pv_kwp, parameters.system.dc_ac_ratio);
    batch.columns[*inverters_].push_bytes(choice.describe());
    energy_.clip_months(batch, row, clip_hours(state.hours, static_cast<float>(choice.ac_kw() / size.pv_kwp)));
  }
  if (sizing_ || inverters_) energy_.resize(batch, row, size.pv_kwp, year.energy_kwh);
  if (!exists(size.pv_kwp)) return without_size_.add(batch.row_numbers[row]);

  const Appraisal result = money.cash_flow().appraise(sizing.best.project());
  put(batch, row, money_,
      {result.capex, year.savings, result.npv, result.irr, result.payback_years, result.lcoe, result.lcoe_nominal,
       result.roi, result.return_multiple});
  const double load_kwh = money.first_year().load_kwh();
  put(batch, row, customer_,
      {size.battery_kwh, load_kwh, money.first_year().bill_before(), year.used_kwh / year.energy_kwh,
       std::max(1 - year.import_kwh / load_kwh, 0.0), year.energy_kwh / load_kwh});
  write_tables(work, row, sizing.best, state);
}

void FinanceStage::write_tables(Work& work, std::size_t row, const Candidate& chosen, State& state) {
  const std::int64_t number = work.batch.row_numbers[row];
  const CashFlowModel& model = state.money.cash_flow();
  if (cash_flows_) {
    work.commits.emplace_back([this, number, years = model.table(chosen.project())] {
      double year = 0;
      double cumulative = 0;
      for (const CashYear& cash : years) {
        cumulative += cash.flow;
        cash_flows_->add(number, {year++, cash.energy_kwh, cash.savings, cash.running_costs, cash.replacements,
                                  cash.interest, cash.principal, cash.depreciation, cash.tax, cash.flow, cumulative});
      }
    });
  }
  if (!candidates_) return;
  std::vector<Appraisal> results;
  results.reserve(state.tried.size());
  for (const Candidate& candidate : state.tried) results.push_back(model.appraise(candidate.project()));
  work.commits.emplace_back([this, number, tried = state.tried, results = std::move(results)] {
    for (std::size_t i = 0; i < tried.size(); ++i) {
      const auto& [size, year] = tried[i];
      candidates_->add(
          number, {size.pv_kwp, size.battery_kwh, year.energy_kwh, year.used_kwh / year.energy_kwh, results[i].capex,
                   year.savings, results[i].npv, results[i].irr, results[i].payback_years, results[i].roi});
    }
  });
}

void FinanceStage::finish() {
  faults_.report("invalid, for its tariff or load");
  without_size_.report("no best size, since larger always pays more; give a load, an area or size.max_kwp");
  if (cash_flows_) cash_flows_->close();
  if (candidates_) candidates_->close();
}

}  // namespace roofyield
