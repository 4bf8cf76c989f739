#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pipeline/engine/stage.hpp"
#include "totals/number_column.hpp"

namespace roofyield {

/// The P90 and P10 of a group's capacity and energy, and the shares of it that were measured, calibrated and assumed.
///
/// Errors that roofs share add up as they are, and independent ones as squares. All roofs share the resource's error,
/// and the roofs of a calibration's class share the error of its mean.
class RangeTotals {
 public:
  /// With `of_totals`, the rows are themselves totals.
  RangeTotals(const Plan& plan, bool of_totals);

  /// The columns that this input can have, in order.
  const std::vector<std::string_view>& names() const { return names_; }
  /// False when only the resource is uncertain, so that the P90 of the energy is the sum of the rows' own.
  bool has_roof_errors() const { return energy_.shared_error || exists(assumed_error_); }

  /// The number of terms that a row adds to its group's sums.
  std::size_t width() const { return first_quantity + 2 * quantity_width(); }
  void read(const Batch& batch, std::size_t row, std::span<double> terms) const;
  /// One of `names`, or energy_p90_kwh.
  double value_of(std::string_view name, std::span<const double> sums) const;

 private:
  enum Term : std::uint8_t { measured_kwp, calibrated_kwp, resource_kwh, first_quantity };
  /// The terms of the capacity, and then the same of the energy.
  enum QuantityTerm : std::uint8_t { amount, own_variance, first_shared };
  struct Spread {
    double amount, shared, own;  ///< The last two are standard deviations.
  };

  std::size_t quantity_width() const { return first_shared + shared_errors_; }
  Spread spread_of(std::span<const double> sums, bool of_energy) const;

  bool of_totals_;
  double assumed_error_;
  std::optional<std::size_t> source_;
  struct Quantity {
    NumberColumn amount, shared_error, own_error;
  };
  Quantity capacity_, energy_;
  NumberColumn energy_p90_, class_, resource_error_, measured_share_, calibrated_share_;
  std::size_t shared_errors_;  ///< One for the assumed roofs or the subtotals, and the rest for the classes.
  std::vector<std::string_view> names_;
};

}  // namespace roofyield
