#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pipeline/engine/stage.hpp"
#include "totals/number_column.hpp"
#include "totals/range_totals.hpp"
#include "totals/return_totals.hpp"

namespace roofyield {

/// How rows add up: counts by status, sums of amounts, weighted means of rates, returns, and the economic potential.
/// Rows that are themselves totals add up to the same as their roofs would.
///
/// Threads turn rows into terms with `read`. Commits then add the terms to a group's sums, in row order.
class Rollup {
 public:
  /// A sum to which no row has added anything is missing.
  using Sums = std::vector<double>;

  /// `more_amounts` are columns of the input's own to add up.
  explicit Rollup(const Plan& plan, const std::vector<std::string>& more_amounts = {});

  const std::vector<Field>& fields() const { return fields_; }
  std::size_t width() const { return width_; }
  Sums empty() const { return Sums(width_, missing); }

  bool is_of_totals() const { return of_totals_; }
  /// True for a row that lies in another and is not to be counted twice.
  bool leaves_out(const Batch& batch, std::size_t row) const;
  /// Appends a row's `width` terms.
  void read(const Batch& batch, std::size_t row, std::vector<double>& terms) const;
  std::span<const double> terms_of_row(std::span<const double> terms, std::size_t row) const {
    return terms.subspan(row * width_, width_);
  }
  static void add(std::span<const double> terms, Sums& sums);
  static double roofs_in(const Sums& sums) { return value_or(sums[0], 0); }
  /// One value for each field.
  std::vector<double> values(const Sums& sums) const;

  /// Warns of what could not be added up.
  void report() const;

 private:
  /// A field's value, and where its terms start.
  struct Output {
    enum class Kind : std::uint8_t {
      count,
      sum,
      mean,
      coverage,
      irr,
      payback,
      roi,
      return_multiple,
      range,
      system_roofs,
      system_bill
    };
    Kind kind;
    std::size_t term;
  };
  struct Amount {
    NumberColumn value;
    std::size_t term;
  };
  /// Totals from release 0.2 lack these, and so does any total that includes one.
  struct SystemTerms {
    enum Term : std::uint8_t { roofs, bill, rows_lacking };
  };
  /// A mean describes the rows that have its anchor, such as a yield. If one of those lacks the value, it is unknown.
  struct Mean {
    enum Term : std::uint8_t { weighted_value, covered_weight, whole_weight, rows_lacking, term_count };
    NumberColumn value, anchor;
    NumberColumn weight;    ///< Without one, each roof counts the same.
    NumberColumn left_out;  ///< The part of that weight that does not count.
    NumberColumn coverage;  ///< In a row of totals, the share of its weight that has the anchor.
    std::size_t term;
  };

  /// Returns the first of `count` new terms.
  std::size_t add_terms(std::size_t count);
  void add_output(Field field, Output output);
  void add_amount(const Schema& schema, const Field& field);
  void add_mean(const Schema& schema, const Field& field, std::vector<std::pair<Field, Output>>& coverages);
  bool add_return(const Plan& plan, const Field& field);
  void add_economic_test(const Schema& schema);
  /// The roofs that have a system and their bills, among which `hotspots` shares the capex.
  void add_systems(const Schema& schema);
  void add_ranges(const Plan& plan);

  void read_counts(const Batch& batch, std::size_t row, std::span<double> terms) const;
  void read_economic(const Batch& batch, std::size_t row, std::span<double> terms) const;

  std::vector<Field> fields_;
  std::vector<Output> outputs_;
  std::size_t width_ = 0;
  bool of_totals_;
  std::vector<NumberColumn> counts_;
  std::vector<Amount> amounts_;
  std::vector<Mean> means_;
  std::optional<ReturnTotals> returns_;
  std::optional<RangeTotals> ranges_;
  std::size_t ranges_term_ = 0, returns_term_ = 0, economic_term_ = 0, systems_term_ = 0;
  double most_lcoe_;
  NumberColumn economic_test_, capacity_, energy_, overlap_, capex_, bill_, system_roofs_;
};

}  // namespace roofyield
