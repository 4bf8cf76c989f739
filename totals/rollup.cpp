#include "totals/rollup.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "study/result_fields.hpp"

namespace roofyield {
namespace {

/// What zonal adds, when it comes back as an input.
void recognise_statistic(const Schema& schema, Field& field) {
  const std::string& name = field.name;
  const std::string layer = name.substr(0, name.rfind('_'));
  if (layer.empty()) return;
  // A user's column may end so too. The first is a count in a Shapefile.
  const bool is_beside_mean = (name.ends_with("_n") || name.ends_with("_area")) && schema.find(layer + "_mean");
  if (name.ends_with("_count") || name.ends_with("_sum") || is_beside_mean) field.total = {Total::Rule::sum};
  if (!name.ends_with("_mean")) return;
  // A weighted_mean has no total, since its weights are not kept. In a file, its name is also that of a plain mean.
  if (field.short_name.ends_with("_wavg")) return;
  if (field.role != Role::result && layer.ends_with("_weighted") && !schema.find(layer + "_count")) {
    const std::string stem = layer.substr(0, layer.rfind('_'));
    if (schema.find(stem + "_count")) return;  // Then the layer is that stem, since every layer would have its count.
    warn(
        fmt::format("{} is totalled as the plain mean of a layer called {}. If it is the statistic weighted_mean, its "
                    "total ignores --weights; run zonal on the zones instead",
                    name, layer));
  }
  field.total.weight = "roofs";
  for (const std::string& weight : {layer + "_count", layer + "_n", std::string("area_m2")}) {
    if (!schema.find(weight)) continue;
    field.total.weight = weight;
    return;
  }
}

/// The column whose presence says that a mean describes a row, and the one that says what share of a total has it.
struct Anchor {
  std::string column, coverage;
};

Anchor anchor_of(const Schema& schema, const Field& rate) {
  if (rate.total.weight == "capacity_kwp" && schema.find("yield_kwh_kwp")) return {"yield_kwh_kwp", "yield_coverage"};
  if (rate.name == "curtailment_rate") return {rate.name, ""};  // Energy that is all curtailed has no LCOE.
  if (rate.total.weight == "energy_kwh" && schema.find("lcoe")) return {"lcoe", "lcoe_coverage"};
  if (rate.name.ends_with("_mean") && !rate.total.weight.ends_with("_count") && !rate.total.weight.ends_with("_n"))
    return {rate.name, rate.name.substr(0, rate.name.size() - 4) + "coverage"};
  return {rate.name, ""};
}

/// Their totals come last, so that those of release 0.1 keep their positions.
bool is_energy_flow(const Field& field) {
  constexpr std::array<std::string_view, 5> names{"curtailed_kwh", "curtailment_rate", "exported_kwh", "imported_kwh",
                                                  "grid_charged_kwh"};
  return std::ranges::count(names, field.name) > 0;
}

}  // namespace

Rollup::Rollup(const Plan& plan, const std::vector<std::string>& more_amounts)
    : of_totals_(holds_totals(plan.schema)), most_lcoe_(plan.settings.parameters().economic_lcoe) {
  const Schema& schema = plan.schema;
  add_output(result_field("roofs"), {Output::Kind::count, add_terms(1)});
  for (const std::string_view status : status_names)
    add_output(result_field(fmt::format("roofs_{}", status)), {Output::Kind::count, add_terms(1)});
  for (const Field& field : fields_) counts_.emplace_back(schema, field.name);

  std::vector<std::pair<Field, Output>> coverages;
  const auto add_total = [&](const Field& field) {
    if (field.is_amount()) {
      add_amount(schema, field);
    } else if (!add_return(plan, field) && !field.total.weight.empty()) {
      add_mean(schema, field, coverages);
    }
  };
  // A column of the user's may have the name of one flow, but hardly of them all.
  const bool has_flows = schema.find("curtailment_rate") && schema.find("grid_charged_kwh");
  std::vector<Field> flows;
  for (const std::size_t index : schema.written()) {
    Field field = described(schema.fields[index]);
    const bool is_count = field.name.starts_with("roofs") && is_result_name(field.name);
    if (is_count || field.name == "system_roofs" || field.name == "system_bill_before" || field.type == Type::json)
      continue;
    if (schema.is_from_a_run || of_totals_ || field.role == Role::result) recognise_statistic(schema, field);
    if (field.name == "feed_in_year1") continue;
    if (!is_energy_flow(field)) {
      add_total(field);
    } else if (has_flows || field.name == "curtailed_kwh") {
      flows.push_back(field);
    }
  }
  for (const std::string& name : more_amounts) {
    const Field& field = schema.fields[schema.require(name, "--sum")];
    if (std::ranges::count(fields_, field.name, &Field::name) == 0 &&
        std::ranges::count(flows, field.name, &Field::name) == 0)
      add_amount(schema, {.name = field.name, .total = {Total::Rule::sum}});
  }
  add_economic_test(schema);
  for (const auto& [field, output] : coverages) add_output(field, output);
  if (schema.find("capacity_kwp")) add_ranges(plan);
  for (const Field& field : flows) add_total(field);
  add_systems(schema);
  if (schema.find("feed_in_year1")) add_amount(schema, result_field("feed_in_year1"));

  if (!plan.settings.parameters().skip_overlaps) return;
  overlap_ = {schema, "overlap_share"};
  if (!overlap_ && !of_totals_)
    throw UsageError(
        "aggregate.skip_overlaps needs the column overlap_share; run estimate with --set roof.overlaps=yes");
}

std::size_t Rollup::add_terms(std::size_t count) { return std::exchange(width_, width_ + count); }

void Rollup::add_output(Field field, Output output) {
  field.type = output.kind == Output::Kind::count ? Type::int64 : Type::real;
  field.width = field.precision = 0;
  fields_.push_back(std::move(field));
  outputs_.push_back(output);
}

void Rollup::add_amount(const Schema& schema, const Field& field) {
  amounts_.push_back({{schema, field.name}, add_terms(1)});
  add_output(field, {field.name == "economic_roofs" ? Output::Kind::count : Output::Kind::sum, amounts_.back().term});
}

void Rollup::add_mean(const Schema& schema, const Field& field, std::vector<std::pair<Field, Output>>& coverages) {
  const bool by_roofs = field.total.weight == "roofs";
  if (!by_roofs && !schema.find(field.total.weight)) return;
  const Anchor anchor = anchor_of(schema, field);
  const std::size_t term = add_terms(Mean::term_count);
  means_.push_back({.value = {schema, field.name},
                    .anchor = {schema, anchor.column},
                    .weight = {schema, by_roofs ? "" : field.total.weight},
                    .left_out = {schema, anchor.column == "lcoe" ? "curtailed_kwh" : ""},
                    .coverage = {schema, of_totals_ ? anchor.coverage : ""},
                    .term = term});
  add_output(field, {Output::Kind::mean, term});
  if (field.name == anchor.column && !anchor.coverage.empty())
    coverages.push_back({described({.name = anchor.coverage, .unit = "fraction"}), {Output::Kind::coverage, term}});
}

/// False for a field that is not a return.
bool Rollup::add_return(const Plan& plan, const Field& field) {
  static const std::map<std::string, Output::Kind> kinds{{"irr", Output::Kind::irr},
                                                         {"payback_years", Output::Kind::payback},
                                                         {"roi", Output::Kind::roi},
                                                         {"return_multiple", Output::Kind::return_multiple}};
  const auto kind = kinds.find(field.name);
  if (kind == kinds.end() || !plan.schema.find("capex")) return false;
  if (!returns_) returns_term_ = add_terms(returns_.emplace(plan, of_totals_).width());
  add_output(field, {kind->second, returns_term_});
  return true;
}

void Rollup::add_economic_test(const Schema& schema) {
  if (of_totals_) {
    if (exists(most_lcoe_) && schema.find("economic_roofs"))
      warn(
          "aggregate.max_lcoe cannot be applied to rows that are already totals, so the input's economic potential is "
          "kept");
    return;
  }
  economic_test_ = {schema, exists(most_lcoe_) ? "lcoe" : "npv"};
  if (!economic_test_) return;
  capacity_ = {schema, "capacity_kwp"};
  energy_ = {schema, "energy_kwh"};
  economic_term_ = add_terms(3);
  add_output(result_field("economic_roofs"), {Output::Kind::count, economic_term_});
  add_output(result_field("economic_capacity_kwp"), {Output::Kind::sum, economic_term_ + 1});
  add_output(result_field("economic_energy_kwh"), {Output::Kind::sum, economic_term_ + 2});
}

void Rollup::add_systems(const Schema& schema) {
  const bool has_loads = schema.find("pv_to_load") || schema.find("bill_before");
  if (!schema.find("capex") || !(of_totals_ ? schema.find("system_roofs").has_value() : has_loads)) return;
  capex_ = {schema, "capex"};
  system_roofs_ = {schema, of_totals_ ? "system_roofs" : ""};
  bill_ = {schema, of_totals_ ? "system_bill_before" : "bill_before"};
  systems_term_ = add_terms(3);
  add_output(result_field("system_roofs"), {Output::Kind::system_roofs, systems_term_});
  add_output(result_field("system_bill_before"), {Output::Kind::system_bill, systems_term_});
}

void Rollup::add_ranges(const Plan& plan) {
  ranges_term_ = add_terms(ranges_.emplace(plan, of_totals_).width());
  for (const std::string_view name : ranges_->names())
    add_output(result_field(name), {Output::Kind::range, ranges_term_});
  const auto p90 = std::ranges::find(fields_, "energy_p90_kwh", &Field::name);
  if (p90 != fields_.end() && ranges_->has_roof_errors())
    outputs_[p90 - fields_.begin()] = {Output::Kind::range, ranges_term_};
}

bool Rollup::leaves_out(const Batch& batch, std::size_t row) const {
  return overlap_.at(batch, row) >= overlapping_share;
}

void Rollup::read(const Batch& batch, std::size_t row, std::vector<double>& all_terms) const {
  all_terms.resize(all_terms.size() + width_, missing);
  const std::span<double> terms = std::span(all_terms).last(width_);
  read_counts(batch, row, terms);
  const double roofs = terms[0];
  if (leaves_out(batch, row)) {
    // It still counts in `roofs`, so also in the whole weight of a mean that goes by them.
    for (const Mean& mean : means_) {
      if (!mean.weight) terms[mean.term + Mean::whole_weight] = roofs;
    }
    return;
  }

  for (const Amount& amount : amounts_) terms[amount.term] = amount.value.at(batch, row);
  for (const Mean& mean : means_) {
    const std::span<double> own = terms.subspan(mean.term);
    const double weight = mean.weight ? mean.weight.at(batch, row) - value_or(mean.left_out.at(batch, row), 0) : roofs;
    own[Mean::whole_weight] = weight;
    if (!(weight > 0) || !exists(mean.anchor.at(batch, row))) continue;
    const double value = mean.value.at(batch, row);
    own[Mean::covered_weight] = weight * value_or(mean.coverage.at(batch, row), 1);
    own[Mean::weighted_value] = value * own[Mean::covered_weight];
    own[Mean::rows_lacking] = exists(value) ? 0 : 1;
  }
  if (returns_) returns_->read(batch, row, terms.subspan(returns_term_, returns_->width()));
  if (ranges_) ranges_->read(batch, row, terms.subspan(ranges_term_, ranges_->width()));
  if (economic_test_) read_economic(batch, row, terms.subspan(economic_term_));
  if (capex_.at(batch, row) > 0) {
    const std::span<double> own = terms.subspan(systems_term_);
    own[SystemTerms::roofs] = of_totals_ ? system_roofs_.at(batch, row) : 1;
    own[SystemTerms::bill] = bill_.at(batch, row);
    own[SystemTerms::rows_lacking] = exists(own[SystemTerms::roofs]) ? 0 : 1;
  }
}

void Rollup::read_counts(const Batch& batch, std::size_t row, std::span<double> terms) const {
  if (of_totals_) {
    for (std::size_t i = 0; i < counts_.size(); ++i) terms[i] = counts_[i].at(batch, row);
  } else {
    terms[0] = 1;
    terms[1 + static_cast<std::size_t>(batch.status[row])] = 1;
  }
}

void Rollup::read_economic(const Batch& batch, std::size_t row, std::span<double> terms) const {
  const double test = economic_test_.at(batch, row);
  const bool is_economic = exists(most_lcoe_) ? test < most_lcoe_ : test > 0;
  const double energy_kwh = energy_.at(batch, row);
  if (is_economic) {
    terms[0] = 1;
    terms[1] = capacity_.at(batch, row);
    terms[2] = energy_kwh;
  } else if (exists(energy_kwh)) {  // A group in which no roof has energy has an unknown potential, and not one of 0.
    terms[1] = 0;
    terms[2] = 0;
  }
}

void Rollup::add(std::span<const double> terms, Sums& sums) {
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (exists(terms[i])) sums[i] = value_or(sums[i], 0) + terms[i];
  }
}

std::vector<double> Rollup::values(const Sums& sums) const {
  ReturnTotals::Returns returns;
  if (returns_) returns = ReturnTotals::returns_of(std::span(sums).subspan(returns_term_, returns_->width()));
  const auto value_of = [&](const Output& output, const Field& field) {
    const double* own = &sums[output.term];
    switch (output.kind) {
      case Output::Kind::count: return value_or(*own, 0);
      case Output::Kind::sum: return *own;
      case Output::Kind::mean:
        return own[Mean::rows_lacking] > 0 ? missing : own[Mean::weighted_value] / own[Mean::covered_weight];
      case Output::Kind::coverage: return value_or(own[Mean::covered_weight], 0) / own[Mean::whole_weight];
      case Output::Kind::system_roofs:
        return own[SystemTerms::rows_lacking] > 0 ? missing : value_or(own[SystemTerms::roofs], 0);
      case Output::Kind::system_bill: return own[SystemTerms::rows_lacking] > 0 ? missing : own[SystemTerms::bill];
      case Output::Kind::irr: return returns.irr;
      case Output::Kind::payback: return returns.payback_years;
      case Output::Kind::roi: return returns.roi;
      case Output::Kind::return_multiple: return returns.roi + 1;
      case Output::Kind::range: return ranges_->value_of(field.name, std::span(sums).subspan(output.term));
    }
    return missing;
  };
  std::vector<double> all(outputs_.size());
  std::ranges::transform(outputs_, fields_, all.begin(), value_of);
  return all;
}

void Rollup::report() const {
  if (returns_) returns_->report();
}

}  // namespace roofyield
