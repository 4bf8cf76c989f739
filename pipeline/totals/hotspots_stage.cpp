#include "pipeline/totals/hotspots_stage.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "finance/hotspots.hpp"
#include "pipeline/engine/destination.hpp"
#include "pipeline/engine/runner.hpp"
#include "settings/recorded_cases.hpp"
#include "study/result_fields.hpp"
#include "totals/screening.hpp"

namespace roofyield {
namespace {

constexpr std::size_t most_hotspot_rows = 2'000'000;
constexpr std::array sized_columns{"capacity_kwp", "battery_kwh",      "size_limit", "energy_kwh",  "load_kwh",
                                   "pv_to_load",   "self_consumption", "capex",      "bill_before", "npv",
                                   "irr",          "payback_years",    "lcoe"};
/// These come last, so that the columns of release 0.1 keep their positions.
constexpr std::array last_sized_columns{"self_sufficiency", "savings_year1", "roi"};

/// Each row will become one for each of the `cases`, so too many are refused before any is sized.
void keep_rows(Work& work, Batch& rows, std::size_t cases) {
  work.commits.emplace_back([&rows, cases, batch = work.batch] {
    const std::size_t most_input_rows = most_hotspot_rows / cases;
    if (rows.size() + batch.size() > most_input_rows) {
      throw UsageError(
          "hotspots writes at most {} rows, one for each class and scheme, so this run takes at most {} input rows; "
          "aggregate the roofs to zones first",
          grouped(most_hotspot_rows), grouped(static_cast<double>(most_input_rows)));
    }
    for (std::size_t row = 0; row < batch.size(); ++row) rows.push_from(batch, row);
  });
}

class KeepStage final : public Stage {
 public:
  KeepStage(Plan& plan, Batch& rows) : rows_(rows) { rows.reset(plan.schema, 0, 0); }
  Step step(Work& /*work*/) override {
    return [this](Work& work) { keep_rows(work, rows_, 1); };
  }

 private:
  Batch& rows_;
};

/// {class} stands for the last word of the preset's name, such as mgs.
std::string for_class(std::string column, const std::string& preset) {
  if (const std::size_t at = column.find("{class}"); at != std::string::npos)
    column.replace(at, 7, preset.substr(preset.rfind('-') + 1));
  return column;
}

NumberColumn optional_column(const Schema& schema, const std::string& pattern, const std::string& preset,
                             const char* option) {
  if (!pattern.empty() && for_class(pattern, preset) == pattern) schema.require(pattern, option);
  const std::string name = for_class(pattern, preset);
  if (!name.empty() && !schema.find(name))
    warn(fmt::format("{}: there is no column {}, so the modelled bill is used for {}", option, quote(name), preset));
  return {schema, name};
}

}  // namespace

struct HotspotsStage::Case {
  std::string preset, scheme;
  Settings settings;
  std::unique_ptr<Plan> plan{};
  Batch sized{};
  NumberColumn wealth{}, bill{}, pv_to_load{};
  SystemOwners owners{};

  /// The scheme as it was given, or else the one that the settings have.
  std::string scheme_label() const {
    if (!scheme.empty()) return scheme;
    const auto position = static_cast<std::size_t>(settings.parameters().tariff.exports.scheme);
    return all_settings()[setting_index("tariff.export")].choices[position];
  }
};

HotspotsStage::HotspotsStage(Plan& plan, const HotspotsSpec& spec)
    : sizing_(!spec.classes.empty() || !spec.schemes.empty() || !plan.schema.find("pv_to_load") ||
              !plan.schema.find("capex")),
      is_whole_input_(plan.is_whole_input),
      input_columns_(plan.schema.fields.size()),
      earlier_cases_(plan.schema) {
  rows_.reset(plan.schema, 0, 0);
  for (const std::string& preset : spec.classes.empty() ? std::vector<std::string>(1) : spec.classes) {
    for (const std::string& scheme : spec.schemes.empty() ? std::vector<std::string>(1) : spec.schemes)
      add_case(plan, spec, preset, scheme);
  }
  Schema schema = plan.schema;
  if (sizing_) {
    for (Field& field : schema.fields) {
      if (field.role == Role::primary_key && cases_.size() > 1) field.role = Role::attribute;
    }
    add_results(schema, {"customer_class", "export_scheme"});
    for (const char* name : sized_columns) add_result(schema, name);
  }
  add_results(schema, {"capital_to_expenditure", "capital_to_bill", "adoption", "impact"});
  if (sizing_) {
    for (const char* name : last_sized_columns) add_result(schema, name);
  }
  // The table rests on the cases' settings, so the steps after it take their record as they would an earlier run's.
  Plan source{.run = plan.run,
              .settings = plan.settings,
              .input_name = plan.input_name,
              .schema = plan.schema,
              .crs = plan.crs,
              .strict = plan.strict,
              .is_whole_input = plan.is_whole_input,
              .used_settings = plan.used_settings && !sizing_};
  if (sizing_) source.schema.record = record_of_cases(plan);
  if (!sizing_ && !plan.used_settings) source.schema.record = take_recorded_rule(plan);
  branch_ = plan_branch(source, cases_.size() == 1 ? cases_[0]->settings : plan.settings, schema, spec.then);
}

std::string HotspotsStage::record_of_cases(const Plan& plan) const {
  std::vector<Json> used;
  Json cases = Json::array();
  for (const auto& own : cases_) {
    used.push_back(recorded_settings(own->settings));
    cases.push_back({{"customer_class", own->preset.empty() ? Json() : Json(own->preset)},
                     {"export_scheme", own->scheme_label()},
                     {"settings", Json::object()}});
  }
  Json shared = Json::object();
  for (const auto& item : used[0].items()) {
    const std::string& key = item.key();
    const bool is_shared = std::ranges::all_of(used, [&](const Json& other) { return other[key] == item.value(); });
    shared[key] = is_shared ? item.value() : Json();
    if (is_shared) continue;
    for (std::size_t i = 0; i < used.size(); ++i) cases[i]["settings"][key] = used[i][key];
  }
  Json record = parse_reply(provenance_of(plan).json);
  record["settings"] = shared;
  record.erase("cases");
  if (cases_.size() > 1) record["cases"] = cases;
  return to_text(record);
}

std::string HotspotsStage::take_recorded_rule(const Plan& plan) {
  Json record = input_record(plan);
  if (!member_at(record, "/settings").is_object()) return plan.schema.record;

  const std::string by_bill = "hotspots.adoption_by_bill";
  std::vector<std::string> replaced{"hotspots.early_months"};
  if (const Settings::Entry& entry = plan.settings.entry(by_bill); entry.by_user || entry.by_preset) {
    replaced.push_back(by_bill);
  } else {
    Json cases = settings_by_case(record);
    cases[""] = record["settings"];
    for (const auto& item : cases.items())
      recorded_by_bill_[item.key()] = text_at(item.value(), "/" + by_bill) == "yes";
  }
  const Json own = plan.settings.to_json();
  for (const std::string& key : replaced) {
    record["settings"][key] = own[key];
    if (!record.contains("cases")) continue;
    for (Json& item : record["cases"]) {
      if (member_at(item, "/settings").is_object()) item["settings"].erase(key);
    }
  }
  return to_text(record);
}

bool HotspotsStage::is_judged_by_bill(const Parameters& parameters, const std::string& case_name) const {
  if (recorded_by_bill_.empty()) return parameters.adoption_by_bill;
  return recorded_by_bill_.at(recorded_by_bill_.contains(case_name) ? case_name : "");
}

HotspotsStage::~HotspotsStage() = default;

void HotspotsStage::add_case(const Plan& plan, const HotspotsSpec& spec, const std::string& preset,
                             const std::string& scheme) {
  Case& own = *cases_.emplace_back(std::make_unique<Case>(Case{preset, scheme, plan.settings}));
  if (!preset.empty()) own.settings.apply_preset_beneath(preset);
  const std::string currency = own.settings.parameters().currency;
  if (const std::string first = cases_[0]->settings.parameters().currency; currency != first) {
    throw UsageError("the class {} is in {} and {} is in {}, but a table has one currency; run hotspots once for each",
                     cases_[0]->preset, first, preset, currency);
  }
  for (std::size_t i = 0; i < all_settings().size(); ++i) {
    const std::string column = own.settings.entry(i).column;
    if (!column.empty()) own.settings.set(all_settings()[i].key, "@" + for_class(column, preset));
  }
  if (!scheme.empty()) {
    const std::vector<std::string> parts = split(scheme, ':');
    own.settings.set("tariff.export", parts[0] == "self-consumption" ? "none" : parts[0]);
    if (parts.size() > 1) own.settings.set("tariff.export_price_per_kwh", parts[1]);
  }
  if (sizing_) {
    if (!own.settings.is_set("load.shape") && !own.settings.is_set("load.file")) {
      throw UsageError(
          "hotspots needs a load. Give --class thailand-residential or another preset with one, set load.shape, or "
          "pass it the output of size");
    }
    EstimateSpec sizing = spec.sizing;
    sizing.find_size = sizing.ignore_roofs = true;
    own.plan = plan_branch(plan, own.settings, plan.schema, {{sizing}});
    own.plan->add<KeepStage>(own.sized);
  }
  own.wealth = optional_column(plan.schema, spec.wealth, preset, "--wealth");
  own.bill = optional_column(plan.schema, spec.bill, preset, "--bill");
  const Schema& schema = sizing_ ? own.plan->schema : plan.schema;
  own.pv_to_load = {schema, "pv_to_load"};
  own.owners = SystemOwners(schema);
}

Stage::Step HotspotsStage::step(Work& /*work*/) {
  return [this](Work& work) { keep_rows(work, rows_, cases_.size()); };
}

Batch HotspotsStage::classify(const Case& own, const Batch& sized) const {
  Batch out = sized;
  out.columns.resize(input_columns_);
  const Parameters parameters = own.settings.parameters();
  if (sizing_) {
    for (const std::string& label : {own.preset, own.scheme_label()}) {
      Column& column = out.columns.emplace_back(Type::text);
      for (std::size_t row = 0; row < sized.size(); ++row)
        label.empty() ? column.push_null() : column.push_bytes(label);
    }
    for (const char* name : sized_columns)
      out.columns.push_back(sized.columns[own.plan->schema.require(name, "hotspots")]);
  }

  std::array<Column, 4> results{Column(Type::real), Column(Type::real), Column(Type::text), Column(Type::text)};
  Tally unknown_owners;
  std::vector<double> months;
  std::vector<std::string> case_names;
  std::map<std::string, std::vector<double>> months_by_case;
  for (std::size_t row = 0; row < sized.size(); ++row) {
    const SystemOwners::Owner owner = own.owners.mean_of(sized, row);
    const double capex = owner.capex;
    const auto in_months = [&](double monthly) { return monthly > 0 ? capex / monthly : missing; };
    results[0].push_real(in_months(own.wealth.at(sized, row)));
    results[1].push_real(in_months(own.bill ? own.bill.at(sized, row) : owner.yearly_bill / 12));
    if (owner.is_unknown_capex || (owner.is_unknown_bill && !own.bill)) unknown_owners.add(sized.row_numbers[row]);
    const std::string& case_name = case_names.emplace_back(sizing_ ? "" : earlier_cases_.name_of(sized, row));
    const bool by_bill = !own.wealth || is_judged_by_bill(parameters, case_name);
    // Where no system is worth having, nobody adopts, early or late.
    months.push_back(capex > 0 ? results[by_bill ? 1 : 0].real(row) : missing);
    months_by_case[case_name].push_back(months.back());
  }
  unknown_owners.report(
      "the totals lack system_roofs and system_bill_before, so the months that depend on which roofs have a system "
      "are null; aggregate the roofs again");
  std::map<std::string, double> early_limits;
  for (const auto& [name, all] : months_by_case) early_limits[name] = value_or(parameters.early_months, median_of(all));
  for (std::size_t row = 0; row < sized.size(); ++row) {
    const double early_months = early_limits[case_names[row]];
    const double pv_to_load = own.pv_to_load.at(sized, row);
    exists(months[row]) ? results[2].push_bytes(adoption(months[row], early_months)) : results[2].push_null();
    exists(pv_to_load) ? results[3].push_bytes(utility_impact(pv_to_load)) : results[3].push_null();
  }
  out.columns.insert(out.columns.end(), results.begin(), results.end());
  if (!sizing_) return out;
  for (const char* name : last_sized_columns)
    out.columns.push_back(sized.columns[own.plan->schema.require(name, "hotspots")]);
  return out;
}

void HotspotsStage::finish() {
  const auto uses_median = [](const auto& own) { return !own->settings.is_set("hotspots.early_months"); };
  if (!is_whole_input_ && std::ranges::any_of(cases_, uses_median))
    warn(
        "adoption is judged against the median of this shard alone, so shards disagree; set hotspots.early_months, or "
        "run hotspots on the combined shards");
  std::vector<Batch> tables;
  for (const auto& own : cases_) {
    if (sizing_) stream({rows_}, *own->plan);
    tables.push_back(classify(*own, sizing_ ? own->sized : rows_));
  }
  stream(tables, *branch_);
}

}  // namespace roofyield
