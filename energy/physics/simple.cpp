#include "energy/physics/simple.hpp"

#include <cmath>

namespace roofyield {

Monthly seasonal_factors(double latitude_deg) {
  constexpr Monthly northern{0.85, 0.90, 1.05, 1.10, 1.15, 1.20, 1.15, 1.10, 1.05, 0.95, 0.90, 0.85};
  const double away = std::abs(latitude_deg);
  const double strength = away < 15 ? 0.05 : away < 30 ? 0.10 : away < 45 ? 0.15 : 0.20;
  Monthly factors{};
  for (int month = 0; month < 12; ++month)
    factors[month] = 1 + strength * (northern[(month + (latitude_deg < 0 ? 6 : 0)) % 12] - 1);
  return scaled_to(factors, 12);
}

Monthly months_by_latitude(double yearly, double latitude_deg) {
  Monthly months = seasonal_factors(latitude_deg);
  for (int month = 0; month < 12; ++month) months[month] *= days_in_month[month];
  return scaled_to(months, yearly);
}

}  // namespace roofyield
