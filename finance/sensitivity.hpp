#pragma once

#include <array>
#include <span>

#include "finance/cash_flow.hpp"
#include "finance/tariff.hpp"

namespace roofyield {

/// The capacity whose NPV stays above zero when one assumption at a time is changed. No system is sized again.
struct Sensitivity {
  static constexpr std::array factors{0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5};
  static constexpr std::array shares{0.2, 0.4, 0.6, 0.8, 1.0};

  /// kWp, with each factor on the cost, on all electricity prices, and on the discount rate.
  std::array<double, factors.size()> by_cost{}, by_price{}, by_discount_rate{};
  /// kWp, at each share of self-consumption.
  std::array<double, shares.size()> by_self_consumption{};

  /// `project` must have its capex, and `flows` are its own.
  void add(const CashFlowModel& model, const Project& project, std::span<const double> flows);
  /// For a project whose savings came from that share, which must be above 0, and not from a load.
  void add_shares(const CashFlowModel& model, const Project& project, double self_consumption,
                  const ExportTerms& exports);
  void add(const Sensitivity& other);
};

}  // namespace roofyield
