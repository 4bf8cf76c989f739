#include "totals/range_totals.hpp"

#include <algorithm>
#include <cmath>

#include "energy/yield/sunshine.hpp"

namespace roofyield {
namespace {

/// Further classes count as sharing the errors of earlier ones, which can only widen a range.
constexpr std::size_t most_independent_classes = 32;

}  // namespace

RangeTotals::RangeTotals(const Plan& plan, bool of_totals)
    : of_totals_(of_totals),
      assumed_error_(of_totals ? missing : plan.settings.parameters().assumed_error),
      source_(of_totals ? std::nullopt : plan.schema.find("roof_source")),
      capacity_{
          {plan.schema, "capacity_kwp"}, {plan.schema, "capacity_shared_error"}, {plan.schema, "capacity_own_error"}},
      energy_{{plan.schema, "energy_kwh"}, {plan.schema, "shared_error"}, {plan.schema, "own_error"}},
      energy_p90_(plan.schema, "energy_p90_kwh"),
      class_(plan.schema, of_totals ? "" : "calibration_class"),

      resource_error_(plan.schema, "resource_error"),
      measured_share_(plan.schema, "measured_share"),
      calibrated_share_(plan.schema, "calibrated_share"),
      shared_errors_(class_ ? 1 + most_independent_classes : 1),
      names_{"capacity_p90_kwp", "capacity_p10_kwp"} {
  if (of_totals && exists(plan.settings.parameters().assumed_error))
    warn("aggregate.assumed_error cannot be applied to rows that are already totals, so the input's errors are kept");
  if (energy_.amount && energy_p90_) names_.emplace_back("energy_p10_kwh");
  names_.insert(names_.end(), {"measured_share", "calibrated_share", "assumed_share"});
  if (has_roof_errors())
    names_.insert(names_.end(),
                  {"shared_error", "own_error", "capacity_shared_error", "capacity_own_error", "resource_error"});
}

void RangeTotals::read(const Batch& batch, std::size_t row, std::span<double> terms) const {
  const double capacity = capacity_.amount.at(batch, row);
  const double energy = energy_.amount.at(batch, row);
  std::string source;
  if (source_) batch.columns[*source_].append_text(source, row);
  const bool is_measured = source == "surface" || source == "model";
  const bool is_calibrated = source == "calibrated";
  if (of_totals_) {
    terms[measured_kwp] = capacity * measured_share_.at(batch, row);
    terms[calibrated_kwp] = capacity * calibrated_share_.at(batch, row);
  } else if (is_measured || is_calibrated) {
    terms[is_measured ? measured_kwp : calibrated_kwp] = capacity;
  }
  terms[resource_kwh] =
      value_or(energy * resource_error_.at(batch, row), (energy - energy_p90_.at(batch, row)) / deviations_to_p90);

  const double number = class_.at(batch, row);
  const std::size_t shared_with =
      number >= 1 ? 1 + static_cast<std::size_t>(std::fmod(number, most_independent_classes)) : 0;
  std::span<double> own = terms.subspan(first_quantity);
  for (const Quantity* quantity : {&capacity_, &energy_}) {
    const double value = quantity->amount.at(batch, row);
    const double shared_error = of_totals_ || is_calibrated ? quantity->shared_error.at(batch, row)
                                : is_measured               ? 0
                                                            : assumed_error_;
    own[amount] = value;
    own[own_variance] = std::pow(value * quantity->own_error.at(batch, row), 2);
    own[first_shared + shared_with] = value * shared_error;
    own = own.subspan(quantity_width());
  }
}

RangeTotals::Spread RangeTotals::spread_of(std::span<const double> sums, bool of_energy) const {
  const std::span<const double> own =
      sums.subspan(first_quantity + (of_energy ? quantity_width() : 0), quantity_width());
  double shared_variance = 0;
  for (const double deviation : own.subspan(first_shared)) shared_variance += std::pow(value_or(deviation, 0), 2);
  return {own[amount], std::sqrt(shared_variance), std::sqrt(value_or(own[own_variance], 0))};
}

double RangeTotals::value_of(std::string_view name, std::span<const double> sums) const {
  const Spread capacity = spread_of(sums, false);
  const Spread energy = spread_of(sums, true);
  const double capacity_margin = deviations_to_p90 * std::hypot(capacity.shared, capacity.own);
  const double energy_margin = deviations_to_p90 * std::hypot(energy.shared, energy.own, sums[resource_kwh]);
  const double measured = value_or(sums[measured_kwp], 0) / capacity.amount;
  const double calibrated = value_or(sums[calibrated_kwp], 0) / capacity.amount;

  // A missing value is the first argument of std::max, and so stays missing.
  if (name == "capacity_p90_kwp") return std::max(capacity.amount - capacity_margin, 0.0);
  if (name == "capacity_p10_kwp") return capacity.amount + capacity_margin;
  if (name == "energy_p90_kwh") return std::max(energy.amount - energy_margin, 0.0);
  if (name == "energy_p10_kwh") return energy.amount + energy_margin;
  if (name == "measured_share") return measured;
  if (name == "calibrated_share") return calibrated;
  if (name == "assumed_share") return 1 - measured - calibrated < 1e-12 ? 0 : 1 - measured - calibrated;
  const Spread& spread = name.starts_with("capacity") ? capacity : energy;
  if (name.ends_with("shared_error")) return spread.shared / spread.amount;
  if (name.ends_with("own_error")) return spread.own / spread.amount;
  return sums[resource_kwh] / energy.amount;
}

}  // namespace roofyield
