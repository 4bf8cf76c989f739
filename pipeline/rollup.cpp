#include "pipeline/rollup.hpp"

#include "core/error.hpp"
#include "core/text.hpp"
#include "pipeline/result_fields.hpp"

namespace roofyield {
namespace {

constexpr std::size_t count_fields = 1 + status_names.size();

/// What zonal adds, when it comes back as an input.
void recognise_statistic(const Schema& schema, Field& field) {
  const std::string& name = field.name;
  if (name.starts_with('_') || name.find("weighted") != std::string::npos) return;
  if (name.ends_with("_count") || name.ends_with("_sum")) field.measure = Measure::amount;
  if (!name.ends_with("_mean")) return;
  const std::string count = name.substr(0, name.size() - 4) + "count";
  field.weighted_by = schema.find(count) ? count : schema.find("area_m2") ? "area_m2" : "roofs";
}

}  // namespace

double NumberColumn::at(const Batch& batch, std::size_t row) const {
  if (!index_) return missing;
  const Column& column = batch.columns[*index_];
  if (column.type() == Type::real) return std::isinf(column.real(row)) ? missing : column.real(row);
  const auto number = column.to_number(row);
  if (!number)
    throw DataError("feature {}: {} in the column {} {}", batch.row_numbers[row] + 1, quote(column.bytes(row)),
                    quote(name_), why_no_number(column.bytes(row)));
  return *number;
}

Rollup::Rollup(const Plan& plan, const std::vector<std::string>& more_amounts)
    : of_totals_(plan.schema.find("roofs") && plan.schema.find("roofs_ok")),
      most_lcoe_(plan.settings.parameters().economic_lcoe) {
  const Schema& schema = plan.schema;
  for (std::size_t i = 0; i < count_fields; ++i) {
    fields_.push_back(result_field(i == 0 ? "roofs" : fmt::format("roofs_{}", status_names[i - 1])));
    counts_.emplace_back(schema, fields_.back().name);
  }
  width_ = count_fields;
  for (const std::size_t index : schema.written()) {
    Field field = described(schema.fields[index]);
    if (field.name == "roofs" || field.name.starts_with("roofs_") || field.type == Type::json) continue;
    if (plan.schema.is_from_a_run || field.role == Role::result) recognise_statistic(schema, field);
    if (field.measure == Measure::amount || !field.weighted_by.empty()) add_part(schema, field);
  }
  for (const std::string& name : more_amounts) {
    const Field& field = schema.fields[schema.require(name, "--sum")];
    if (std::ranges::count(fields_, field.name, &Field::name) == 0)
      add_part(schema, {.name = field.name, .measure = Measure::amount});
  }
  left_out_ = {schema, plan.settings.parameters().skip_overlaps ? "overlap_share" : ""};
  if (plan.settings.parameters().skip_overlaps && !left_out_ && !of_totals_) {
    throw UsageError(
        "aggregate.skip_overlaps needs the column overlap_share; run estimate with --set roof.overlaps=yes");
  }
  if (of_totals_) return;
  test_ = {schema, exists(most_lcoe_) ? "lcoe" : "npv"};
  capacity_ = {schema, "capacity_kwp"};
  energy_ = {schema, "energy_kwh"};
  if (!test_) return;
  for (const char* name : {"economic_roofs", "economic_capacity_kwp", "economic_energy_kwh"})
    fields_.push_back(result_field(name));
  width_ += 3;
}

void Rollup::add_part(const Schema& schema, Field field) {
  const bool is_rate = field.measure == Measure::rate;
  const NumberColumn weight(schema, field.weighted_by);
  if (is_rate && !weight && field.weighted_by != "roofs") return;
  parts_.push_back({{schema, field.name}, weight, is_rate});
  width_ += is_rate ? 2 : 1;
  field.type = field.name == "economic_roofs" ? Type::int64 : Type::real;
  field.width = field.precision = 0;
  fields_.push_back(std::move(field));
}

void Rollup::read(const Batch& batch, std::size_t row, std::vector<double>& terms) const {
  const std::size_t start = terms.size();
  terms.resize(start + width_, missing);
  double* term = &terms[start];
  for (std::size_t i = 0; i < count_fields; ++i) {
    *term++ = of_totals_                                                       ? counts_[i].at(batch, row)
              : i == 0 || i - 1 == static_cast<std::size_t>(batch.status[row]) ? 1
                                                                               : 0;
  }
  if (left_out_.at(batch, row) >= overlapping_share) return;
  for (const Part& part : parts_) {
    const double value = part.value.at(batch, row);
    const double weight = !part.is_rate || !part.weight ? 1 : part.weight.at(batch, row);
    *term++ = value * weight;
    if (part.is_rate) *term++ = exists(value) ? weight : missing;
  }
  if (!test_) return;
  const double test = test_.at(batch, row);
  const bool economic = exists(most_lcoe_) ? test < most_lcoe_ : test > 0;
  const double energy = energy_.at(batch, row);
  *term++ = economic ? 1 : 0;
  *term++ = economic ? capacity_.at(batch, row) : 0 * energy;
  *term = economic ? energy : 0 * energy;
}

void Rollup::add(std::span<const double> terms, Sums& sums) {
  for (std::size_t i = 0; i < terms.size(); ++i)
    sums[i] = !exists(terms[i]) ? sums[i] : value_or(sums[i], 0) + terms[i];
}

std::vector<double> Rollup::values(const Sums& sums) const {
  std::vector<double> all;
  const double* sum = sums.data();
  for (const Field& field : fields_) {
    const bool is_rate = field.measure == Measure::rate;
    all.push_back(is_rate ? sum[0] / sum[1] : is_integer(field.type) ? value_or(*sum, 0) : *sum);
    sum += is_rate ? 2 : 1;
  }
  return all;
}

std::string Rollup::economic_rule() const {
  return exists(most_lcoe_) ? fmt::format("LCOE under {:g}", most_lcoe_) : "NPV above zero";
}

}  // namespace roofyield
