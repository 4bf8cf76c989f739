#include <nlohmann/json.hpp>

#include "core/log.hpp"
#include "core/text.hpp"
#include "pipeline/engine/destination.hpp"
#include "pipeline/engine/runner.hpp"
#include "pipeline/totals/total_stages.hpp"
#include "settings/setting_groups.hpp"
#include "study/result_fields.hpp"
#include "totals/declarations.hpp"
#include "totals/screening.hpp"

namespace roofyield {
namespace {

constexpr std::size_t most_hotspot_rows = 2'000'000;
/// Of the sized rows, before and after the screening's. The second come last so that those of release 0.1 keep their
/// positions.
constexpr std::array sized_columns{"capacity_kwp", "battery_kwh",      "size_limit", "energy_kwh",  "load_kwh",
                                   "pv_to_load",   "self_consumption", "capex",      "bill_before", "npv",
                                   "irr",          "payback_years",    "lcoe"};
constexpr std::array last_sized_columns{"self_sufficiency", "savings_year1", "roi", "feed_in_year1"};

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

struct CustomerCase {
  std::string preset, scheme;
  Settings settings;
  std::unique_ptr<Plan> plan{};
  Batch sized{};
  Screening screening{};

  /// The scheme as it was given, or else the one that the settings have.
  std::string scheme_label() const {
    if (!scheme.empty()) return scheme;
    const auto position = static_cast<std::size_t>(settings.parameters().tariff.exports.scheme);
    return all_settings()[setting_index("tariff.export")].choices[position];
  }
};

class HotspotsStage final : public Stage {
 public:
  HotspotsStage(Plan& plan, const HotspotsSpec& spec)
      : sizing_(!spec.classes.empty() || !spec.schemes.empty() || !plan.schema.find("pv_to_load") ||
                !plan.schema.find("capex")),
        is_whole_input_(plan.is_whole_input),
        input_columns_(plan.schema.fields.size()) {
    rows_.reset(plan.schema, 0, 0);
    for (const std::string& preset : spec.classes.empty() ? std::vector<std::string>(1) : spec.classes) {
      for (const std::string& scheme : spec.schemes.empty() ? std::vector<std::string>(1) : spec.schemes)
        add_case(plan, spec, preset, scheme);
    }
    Schema schema = plan.schema;
    const auto add_sized = [&](std::span<const char* const> names) {
      for (const char* name : names) {
        if (sizing_ &&
            std::ranges::any_of(cases_, [&](const auto& own) { return own->plan->schema.find(name).has_value(); }))
          sized_columns_.push_back(add_result(schema, name));
      }
    };
    if (sizing_) {
      for (Field& field : schema.fields) {
        if (field.role == Role::primary_key && cases_.size() > 1) field.role = Role::attribute;
      }
      for (const char* name : {"customer_class", "export_scheme"}) add_result(schema, name);
    }
    add_sized(sized_columns);
    first_screened_ = schema.fields.size();
    for (const char* name : Screening::columns) add_result(schema, name);
    add_sized(last_sized_columns);

    // The table rests on the cases' settings, so the steps after it take their record as they would an earlier run's.
    Plan source = plan_like(plan, plan.settings, plan.schema);
    if (sizing_) {
      source.used_settings = false;
      source.schema.record = record_of_cases(plan);
    } else {
      Screening& screening = cases_[0]->screening;
      screening.cases = CaseColumns(plan.schema);
      Json record = plan.used_settings ? Json() : parse_record(plan.schema.record);
      if (const AdoptionRules rules = take_adoption_rules(record, plan.settings); !rules.empty())
        screening.by_bill = rules;
      if (!record.is_null()) source.schema.record = to_text(record);
    }
    branch_ = plan_branch(source, cases_.size() == 1 ? cases_[0]->settings : plan.settings, schema, spec.then);
  }

  Step step(Work& /*work*/) override {
    return [this](Work& work) { keep_rows(work, rows_, cases_.size()); };
  }

  void finish() override {
    const auto uses_median = [](const auto& own) { return !own->settings.is_set("hotspots.early_months"); };
    if (!is_whole_input_ && std::ranges::any_of(cases_, uses_median))
      warn(
          "adoption is judged against the median of this shard alone, so shards disagree; set hotspots.early_months, "
          "or run hotspots on the combined shards");
    std::vector<Batch> tables;
    for (const auto& own : cases_) tables.push_back(table_of(*own));
    stream(tables, *branch_);
  }

 private:
  void add_case(const Plan& plan, const HotspotsSpec& spec, const std::string& preset, const std::string& scheme) {
    CustomerCase& own =
        *cases_.emplace_back(std::make_unique<CustomerCase>(CustomerCase{preset, scheme, plan.settings}));
    if (!preset.empty()) own.settings.apply_preset_beneath(preset);
    const std::string currency = own.settings.parameters().currency;
    if (const std::string first = cases_[0]->settings.parameters().currency; currency != first) {
      throw UsageError(
          "the class {} is in {} and {} is in {}, but a table has one currency; run hotspots once for each",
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
      if (!has_load(own.settings)) {
        throw UsageError(
            "hotspots needs a load. Give --class thailand-residential or another preset with one, set load.shape, or "
            "pass it the output of size");
      }
      EstimateSpec sizing = spec.sizing;
      sizing.find_size = sizing.ignore_roofs = true;
      own.plan = plan_branch(plan, own.settings, plan.schema, {{sizing}});
      own.plan->add<KeepStage>(own.sized);
    }
    const Parameters parameters = own.settings.parameters();
    own.screening = {.wealth = optional_column(plan.schema, spec.wealth, preset, "--wealth"),
                     .bill = optional_column(plan.schema, spec.bill, preset, "--bill"),
                     .by_bill = {{"", parameters.adoption_by_bill}},
                     .early_months = parameters.early_months};
  }

  /// The run's record, with the settings that the cases share. One that differs is null there, and is under `cases`.
  std::string record_of_cases(const Plan& plan) const {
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
    Json record = record_of(plan);
    record["settings"] = shared;
    record.erase("cases");
    if (cases_.size() > 1) record["cases"] = cases;
    return to_text(record);
  }

  /// Sizes the rows where they need it, and screens them.
  Batch table_of(const CustomerCase& own) const {
    if (sizing_) stream({rows_}, *own.plan);
    const Batch& sized = sizing_ ? own.sized : rows_;
    const Schema& schema = sizing_ ? own.plan->schema : branch_->schema;
    Batch out = sized;
    out.columns.resize(input_columns_);
    out.columns.resize(branch_->schema.fields.size(), Column(Type::text));
    std::ranges::move(own.screening.classify(schema, sized), &out.columns[first_screened_]);
    if (!sizing_) return out;

    const std::string scheme = own.scheme_label();
    for (std::size_t row = 0; row < sized.size(); ++row) {
      out.columns[input_columns_].push_bytes_or_null(own.preset);
      out.columns[input_columns_ + 1].push_bytes_or_null(scheme);
    }
    for (const std::size_t column : sized_columns_) {
      // Only some cases may have pay for exports.
      if (const auto from = schema.find(branch_->schema.fields[column].name); from >= input_columns_) {
        out.columns[column] = sized.columns[*from];
      } else {
        out.columns[column].reset(Type::real);
        out.fill(column);
      }
    }
    return out;
  }

  bool sizing_;
  bool is_whole_input_;
  std::size_t input_columns_, first_screened_ = 0;
  std::vector<std::size_t> sized_columns_;  ///< In the table that it makes.
  std::vector<std::unique_ptr<CustomerCase>> cases_;
  Batch rows_;
  std::unique_ptr<Plan> branch_;
};

}  // namespace

void add_hotspots_stage(Plan& plan, const HotspotsSpec& spec) { plan.add<HotspotsStage>(spec); }

}  // namespace roofyield
