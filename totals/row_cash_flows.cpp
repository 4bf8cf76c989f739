#include "totals/row_cash_flows.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

#include "core/error.hpp"
#include "finance/past_result.hpp"
#include "settings/recorded_cases.hpp"

namespace roofyield {
namespace {

bool shapes_money(std::string_view key) {
  return shapes_cash_flow(key) || key == "load.self_consumption" || key == "tariff.export" ||
         key == "tariff.export_price_per_kwh";
}

Settings money_settings_of(const Json& recorded) {
  Json wanted = Json::object();
  for (const Setting& setting : all_settings()) {
    const Json& value = member_at(recorded, "/" + setting.key);
    if (shapes_money(setting.key) && !value.is_null()) wanted[setting.key] = value;
  }
  Settings settings;
  settings.apply_json(wanted, "the input's record");
  return settings;
}

/// One set for most inputs, one for each case in a table of hotspots, and none without a record that is ours.
std::vector<Settings> recorded_money_settings(const std::string& record) {
  if (record.empty()) return {};
  try {
    const Json whole = parse_reply(record);
    std::vector<Settings> all;
    for (const Json& own : settings_by_case(whole)) all.push_back(money_settings_of(own));
    if (all.empty()) all.push_back(money_settings_of(member_at(whole, "/settings")));
    return all;
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

bool shapes_cash_flow(std::string_view key) {
  return key.starts_with("finance.") || key == "tariff.escalation" || key == "tariff.export_escalation" ||
         key == "system.degradation";
}

RowCashFlows::RowCashFlows(const Plan& plan)
    : capacity_(plan.schema, "capacity_kwp"),
      coverage_(plan.schema, "yield_coverage"),
      battery_(plan.schema, "battery_kwh"),
      capex_(plan.schema, "capex"),
      savings_(plan.schema, "savings_year1"),
      npv_(plan.schema, "npv"),
      roi_(plan.schema, "roi") {
  const std::vector<Settings> recorded =
      plan.used_settings ? std::vector<Settings>() : recorded_money_settings(plan.schema.record);
  for (const Settings& settings : recorded) add_origin(settings, plan.schema);
  add_origin(plan.settings, plan.schema);
  knows_exports_ = ((recorded.size() == 1 && !plan.schema.has_mixed_records) || plan.used_settings) &&
                   (recorded.empty() ? plan.settings : recorded[0]).entry("tariff.export").column.empty();
}

void RowCashFlows::add_origin(const Settings& settings, const Schema& schema) {
  const Parameters parameters = settings.parameters();
  Origin& origin = origins_.emplace_back(Origin{parameters, CashFlowModel(parameters.finance)});
  for (const Setting& setting : all_settings()) {
    const auto column = schema.find(settings.entry(setting.key).column);
    if (column && setting.is_numeric() && shapes_money(setting.key))
      origin.from_columns.emplace_back(&setting, *column);
  }
  const bool has_one_life = settings.entry("finance.lifetime_years").column.empty();
  length_ = std::max<std::size_t>(length_, (has_one_life ? parameters.finance.lifetime_years : longest_life_years) + 1);
}

double RowCashFlows::rebuild(const Batch& batch, std::size_t row, std::span<double> flows, const Visitor& visit) const {
  // In a total, the roofs without a yield have a capacity but no costs.
  const double capacity_kwp = capacity_.at(batch, row) * value_or(coverage_.at(batch, row), 1);
  const PastResult result{capacity_kwp,        battery_.at(batch, row), capex_.at(batch, row), savings_.at(batch, row),
                          npv_.at(batch, row), roi_.at(batch, row)};
  for (const Origin& origin : origins_) {
    std::optional<CashFlowModel> own_model;
    std::optional<Parameters> own_parameters;
    if (!origin.from_columns.empty()) {
      Parameters& parameters = own_parameters.emplace(origin.parameters);
      for (const auto& [setting, column] : origin.from_columns) {
        const double value = batch.columns[column].to_number(row).value_or(missing);
        if (setting->accepts(value)) setting->assign(parameters, {value});
      }
      own_model.emplace(parameters.finance);
    }
    const CashFlowModel& model = own_model ? *own_model : origin.model;
    std::ranges::fill(flows, 0);
    const std::optional<Project> project = rebuild_flows(model, result, flows);
    if (!project) continue;
    if (visit) visit(model, *project, own_parameters ? *own_parameters : origin.parameters);
    return model.terms().discount_rate;
  }
  return missing;
}

}  // namespace roofyield
