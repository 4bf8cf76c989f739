#pragma once

#include <span>

namespace roofyield {

/// Measures of yearly cash flows, the first of which falls at the start. Each is `missing` when it does not exist.

double net_present_value(std::span<const double> flows, double rate);

/// The rate at which the net present value is zero; of several, the one nearest to zero.
double internal_rate_of_return(std::span<const double> flows);

/// When the running total first climbs back to zero, with each year's flow spread evenly over it. It is 0 if the total
/// is never below zero, and missing if it ends there.
double payback_years(std::span<const double> flows);

}  // namespace roofyield
