#include "totals/row_cash_flows.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "finance/cash_flow.hpp"
#include "totals/case_columns.hpp"
#include "totals/declarations.hpp"
#include "totals/undeclared_results.hpp"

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
  const Json whole = parse_record(record);
  if (whole.is_null()) return {};
  try {
    std::vector<Settings> all;
    for (const Json& own : settings_by_case(whole)) all.push_back(money_settings_of(own));
    if (all.empty()) all.push_back(money_settings_of(member_at(whole, "/settings")));
    return all;
  } catch (const Error&) {
    return {};
  }
}

/// False when the flows do not give a result's own NPV and ROI, so that other terms must have made it.
bool gives_result(std::span<const double> flows, double discount_rate, double capex, double npv, double roi) {
  const double margin = 1e-6 * (capex + std::abs(npv));
  const double gained = std::accumulate(flows.begin(), flows.end(), 0.0);
  const bool has_its_roi = !exists(roi) || std::abs(gained + roi * flows[0]) <= margin;
  return has_its_roi && std::abs(net_present_value(flows, discount_rate) - npv) <= margin;
}

}  // namespace

bool shapes_cash_flow(std::string_view key) {
  return key.starts_with("finance.") || key == "tariff.escalation" || key == "tariff.export_escalation" ||
         key == "system.degradation";
}

RowCashFlows::RowCashFlows(const Results& results)
    : capacity_(results.schema, "capacity_kwp"),
      coverage_(results.schema, "yield_coverage"),
      battery_(results.schema, "battery_kwh"),
      capex_(results.schema, "capex"),
      savings_(results.schema, "savings_year1"),
      feed_in_(results.schema, "feed_in_year1"),
      npv_(results.schema, "npv"),
      roi_(results.schema, "roi") {
  const std::vector<Settings> recorded =
      results.settings_made_them ? std::vector<Settings>() : recorded_money_settings(results.schema.record);
  for (const Settings& settings : recorded) add_origin(settings, results.schema);
  add_origin(results.settings, results.schema);
  knows_exports_ = ((recorded.size() == 1 && !results.schema.has_mixed_records) || results.settings_made_them) &&
                   (recorded.empty() ? results.settings : recorded[0]).entry("tariff.export").column.empty();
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
  Project project{.capacity_kwp = capacity_.at(batch, row) * value_or(coverage_.at(batch, row), 1),
                  .savings = savings_.at(batch, row),
                  .battery_kwh = value_or(battery_.at(batch, row), 0),
                  .capex = capex_.at(batch, row)};
  const double npv = npv_.at(batch, row);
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
    const FinanceTerms& terms = model.terms();
    const auto fits_with = [&](double feed_in) {
      project.feed_in = feed_in;
      std::ranges::fill(flows, 0);
      model.flows_of(project, flows);
      return exists(feed_in) && gives_result(flows.first(terms.lifetime_years + 1), terms.discount_rate, project.capex,
                                             npv, roi_.at(batch, row));
    };
    const bool grows_alike = terms.export_escalation == terms.escalation;
    // Release 0.2 writes no feed_in_year1, and leaves one from an earlier run as it is.
    if (!fits_with(grows_alike ? 0 : feed_in_.at(batch, row)) &&
        (grows_alike || !fits_with(feed_in_behind(model, project, npv))))
      continue;
    if (visit) visit(model, project, own_parameters ? *own_parameters : origin.parameters);
    return terms.discount_rate;
  }
  return missing;
}

}  // namespace roofyield
