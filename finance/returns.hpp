#pragma once

#include <span>

namespace roofyield {

/// Measures of yearly cash flows, the first of which falls at the start. Each is `missing` when it does not exist.

double net_present_value(std::span<const double> flows, double rate);

/// The rate at which the net present value is zero. It agrees with the value at `discount_rate`: it is the nearest such
/// rate above when that value is positive, and the nearest below when it is negative.
double internal_rate_of_return(std::span<const double> flows, double discount_rate);

/// When the running total first climbs back to zero, with each year's flow spread evenly over it. It is 0 if the total
/// is never below zero, and missing if it ends there.
double payback_years(std::span<const double> flows);

}  // namespace roofyield
