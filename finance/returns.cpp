#include <algorithm>
#include <cmath>
#include <utility>

#include "core/units.hpp"
#include "finance/cash_flow.hpp"

namespace roofyield {
namespace {

constexpr double lowest_rate = -0.9999;
constexpr double highest_rate = 1e6;

/// Of the polynomial whose coefficients are the flows. Even and odd years are summed side by side, which halves the
/// wait.
std::pair<double, double> value_and_slope(std::span<const double> flows, double x) {
  const double square = x * x;
  double even = flows.size() % 2 == 1 ? flows.back() : 0;
  double odd = 0;
  double even_slope = 0;
  double odd_slope = 0;
  for (std::size_t pair = flows.size() / 2; pair-- > 0;) {
    even_slope = even_slope * square + even;
    odd_slope = odd_slope * square + odd;
    even = even * square + flows[2 * pair];
    odd = odd * square + flows[2 * pair + 1];
  }
  return {even + x * odd, odd + 2 * x * (even_slope + x * odd_slope)};
}

/// Newton's method on the discount factor, kept inside a bracket whose `low` end has the sign of `value_at_low`.
double root_between(std::span<const double> flows, double low, double high, double value_at_low, double guess) {
  double near = 1 / (1 + low);
  double far = 1 / (1 + high);
  double x = 1 / (1 + std::clamp(guess, low, high));
  double last_step = near - far;
  for (int i = 0; i < 200; ++i) {
    const auto [value, slope] = value_and_slope(flows, x);
    if (value == 0) break;
    double& replaced = (value > 0) == (value_at_low > 0) ? near : far;
    replaced = x;
    double next = x - value / slope;
    // The error after a Newton step is about its square.
    if (std::abs(next - x) < 1e-8 * x) return 1 / next - 1;
    if (!(next > far && next < near) || std::abs(next - x) > 0.75 * last_step) next = std::sqrt(near * far);
    last_step = std::abs(next - x);
    x = next;
  }
  return 1 / x - 1;
}

/// Walks from the discount rate, up if the value is positive there and else down, until the value changes sign.
double root_beside(std::span<const double> flows, double discount_rate) {
  const double start_value = net_present_value(flows, discount_rate);
  if (start_value == 0) return discount_rate;
  for (double near = discount_rate; near > lowest_rate && near < highest_rate;) {
    const double step = 0.0025 + 0.05 * std::abs(near - discount_rate);
    const double far = std::max(start_value > 0 ? near + step : near - step, lowest_rate);
    // Either way, the value is positive at the lower end of the bracket.
    if (net_present_value(flows, far) * start_value <= 0)
      return root_between(flows, std::min(near, far), std::max(near, far), 1, (near + far) / 2);
    near = far;
  }
  return missing;
}

}  // namespace

double net_present_value(std::span<const double> flows, double rate) {
  const double factor = 1 / (1 + rate);
  double value = 0;
  for (auto flow = flows.rbegin(); flow != flows.rend(); ++flow) value = value * factor + *flow;
  return value;
}

double internal_rate_of_return(std::span<const double> flows, double discount_rate) {
  int sign_changes = 0;
  double last = 0;
  double sum = 0;
  for (const double flow : flows) {
    sign_changes += flow * last < 0 ? 1 : 0;
    if (flow != 0) last = flow;
    sum += flow;
  }
  if (sign_changes == 0 || !std::isfinite(sum)) return missing;
  if (sign_changes > 1 || flows[0] >= 0) return root_beside(flows, discount_rate);
  // One change of sign means one root (Descartes). Start from the rate of an annuity with the same sum.
  const auto years = static_cast<double>(flows.size() - 1);
  const double multiple = 1 - sum / flows[0];
  return root_between(flows, lowest_rate, highest_rate, last, std::max((multiple - 1 / multiple) / years, -0.1));
}

double payback_years(std::span<const double> flows) {
  double total = flows[0];
  double years = total < 0 ? missing : 0;
  for (std::size_t year = 1; year < flows.size(); ++year) {
    const double before = std::exchange(total, total + flows[year]);
    if (before < 0 && total >= 0 && !(years > 0)) years = static_cast<double>(year - 1) - before / flows[year];
  }
  return total < 0 ? missing : years;
}

}  // namespace roofyield
