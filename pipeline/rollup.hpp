#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/batch.hpp"
#include "core/log.hpp"
#include "pipeline/stage.hpp"

namespace roofyield {

/// A column as numbers, whatever its type; all missing when there is no such column.
class NumberColumn {
 public:
  NumberColumn() = default;
  NumberColumn(const Schema& schema, std::string_view name) : index_(schema.find(name)), name_(name) {}

  explicit operator bool() const { return index_.has_value(); }
  /// Text that is no number is a DataError, since a total without it would be wrong.
  double at(const Batch& batch, std::size_t row) const;

 private:
  std::optional<std::size_t> index_;
  std::string name_;
};

/// How rows add up: counts by status, sums of amounts, weighted means of rates, and the economic potential.
/// Rows that are themselves totals add up to the same as their roofs would.
class Rollup {
 public:
  using Sums = std::vector<double>;

  /// `more_amounts` are columns of the input's own to add up.
  explicit Rollup(const Plan& plan, const std::vector<std::string>& more_amounts = {});

  const std::vector<Field>& fields() const { return fields_; }
  std::size_t width() const { return width_; }
  Sums empty() const { return Sums(width_, missing); }

  /// Appends a row's `width` terms.
  void read(const Batch& batch, std::size_t row, std::vector<double>& terms) const;
  static void add(std::span<const double> terms, Sums& sums);
  /// One value for each field.
  std::vector<double> values(const Sums& sums) const;

  /// "NPV above zero", or the like.
  std::string economic_rule() const;

 private:
  struct Part {
    NumberColumn value, weight;
    bool is_rate;
  };

  void add_part(const Schema& schema, Field field);

  std::vector<Field> fields_;
  std::size_t width_ = 0;
  bool of_totals_;
  std::vector<NumberColumn> counts_;
  std::vector<Part> parts_;
  double most_lcoe_;
  NumberColumn test_, capacity_, energy_, left_out_;
};

}  // namespace roofyield
