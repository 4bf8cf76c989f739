#include <algorithm>
#include <cmath>

#include "energy/climate/mix_hessian.hpp"
#include "energy/climate/sky_states.hpp"

namespace roofyield {
namespace {

constexpr int most_yearly = MixHessian::most_yearly;
/// The twelve months side by side, padded to fill a vector register.
constexpr int lanes = 16;
using Months = std::array<float, lanes>;
using States = std::array<Months, sky_states>;

/// The log of each sky's weight before any target: the middling ones are a little more common.
constexpr std::array<float, sky_states> log_prior{-0.30F, -0.15F, -0.06F, -0.01F, -0.01F, -0.06F, -0.15F, -0.30F};

template <class Action>
void each_month(const Action& action) {
#pragma omp simd
  for (int m = 0; m < lanes; ++m) action(m);
}

Months sum_of_products(const States& a, const States& b) {
  Months sums{};
  for (int k = 0; k < sky_states; ++k) each_month([&](int m) { sums[m] += a[k][m] * b[k][m]; });
  return sums;
}

double year_of(const Months& months) {
  std::array<double, 4> sums{};
  for (int m = 0; m < 4; ++m) sums[m] = static_cast<double>(months[m]) + months[m + 4] + months[m + 8];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/// The dual problem: one multiplier for each target, and a convex function of them to minimise by Newton's method.
/// A sky's weight is its prior x exp(the sum of multiplier x its total / the month's size).
class Dual {
 public:
  Dual(const MixTargets& targets, const Monthly& month_sizes)
      : has_months_(targets.output != nullptr), yearly_(static_cast<int>(targets.yearly.size())) {
    const double mean_size = total(month_sizes) / 12;
    for (int m = 0; m < 12; ++m) per_size_[m] = static_cast<float>(1 / std::max(month_sizes[m] / mean_size, 1e-3));
    for (int part = 0; part < parts(); ++part) {
      const ByState& given = part < yearly_ ? targets.yearly[part].per_state : *targets.output;
      for (int m = 0; m < 12; ++m) {
        for (int k = 0; k < sky_states; ++k) totals_[part][k][m] = given[m][k];
      }
    }
    errors_.months.fill(has_months_ ? targets.month_error * targets.month_error : 1);
    for (int m = 0; m < 12 && has_months_; ++m) {
      wanted_.months[m] = targets.monthly_output[m];
      errors_.level[m] = wanted_.months[m] * targets.level_error;
    }
    for (int i = 0; i < most_yearly; ++i) {
      if (i < yearly_) wanted_.yearly[i] = targets.yearly[i].value;
      errors_.yearly[i][i] = i < yearly_ ? targets.yearly[i].error * targets.yearly[i].error : 1;
    }
  }

  ByState solution() {
    PerTarget at;
    double value = evaluate(at);
    for (int iteration = 0; iteration < 40; ++iteration) {
      PerTarget step;
      const double decrease = newton_step(at, step);
      if (!(decrease > 1e-4)) break;
      const PerTarget start = at;
      const double before = value;
      double length = 1;
      for (int halvings = 0; halvings < 20; ++halvings) {
        at = start.plus(-length, step);
        value = evaluate(at);
        if (value < before) break;
        length /= 2;
      }
      // Newton's method squares its error, so after a small step the next would change nothing that matters.
      if (decrease < 0.01 || !(value < before)) break;
    }
    ByState mix;
    for (int m = 0; m < 12; ++m) {
      for (int k = 0; k < sky_states; ++k) mix[m][k] = mix_[k][m];
    }
    return mix;
  }

 private:
  /// The yearly targets, and then the output if it is known, whose multiplier differs from month to month.
  int parts() const { return yearly_ + (has_months_ ? 1 : 0); }

  /// Sets the mix and returns the function's value.
  double evaluate(const PerTarget& at) {
    for (int k = 0; k < sky_states; ++k) mix_[k].fill(log_prior[k]);
    for (int part = 0; part < parts(); ++part) {
      Months multipliers{};
      for (int m = 0; m < 12; ++m)
        multipliers[m] = static_cast<float>(part < yearly_ ? at.yearly[part] : at.months[m]) * per_size_[m];
      for (int k = 0; k < sky_states; ++k)
        each_month([&](int m) { mix_[k][m] += multipliers[m] * totals_[part][k][m]; });
    }
    Months top = mix_[0];
    Months sum{};
    for (const Months& state : mix_) each_month([&](int m) { top[m] = most(top[m], state[m]); });
    for (Months& state : mix_) each_month([&](int m) { sum[m] += state[m] = fast_exp(most(state[m] - top[m], -25)); });
    for (Months& state : mix_) each_month([&](int m) { state[m] /= sum[m]; });
    each_month([&](int m) { top[m] = (top[m] + fast_log(sum[m])) / most(per_size_[m], 1e-9F); });

    return year_of(top) + at.dot(errors_.times(at)) / 2 - at.dot(wanted_);
  }

  /// Returns twice the decrease that the step promises.
  double newton_step(const PerTarget& at, PerTarget& step) const {
    MixHessian hessian = errors_;
    PerTarget gradient = errors_.times(at).plus(-1, wanted_);
    std::array<States, most_yearly + 1> centred;
    for (int part = 0; part < parts(); ++part) {
      const Months mean = sum_of_products(totals_[part], mix_);
      States weighted;
      for (int k = 0; k < sky_states; ++k) {
        each_month([&](int m) {
          centred[part][k][m] = totals_[part][k][m] - mean[m];
          weighted[k][m] = centred[part][k][m] * mix_[k][m] * per_size_[m];
        });
      }
      if (part < yearly_) {
        gradient.yearly[part] += year_of(mean);
        for (int other = 0; other <= part; ++other)
          hessian.yearly[part][other] += year_of(sum_of_products(weighted, centred[other]));
        continue;
      }
      for (int m = 0; m < 12; ++m) gradient.months[m] += mean[m];
      for (int other = 0; other <= part; ++other) {
        const Months covariance = sum_of_products(weighted, centred[other]);
        Monthly& entries = other < part ? hessian.across[other] : hessian.months;
        for (int m = 0; m < 12; ++m) entries[m] += covariance[m];
      }
    }
    step = hessian.solve(gradient);
    return step.dot(gradient);
  }

  bool has_months_;
  int yearly_;
  Months per_size_{};
  std::array<States, most_yearly + 1> totals_{};
  PerTarget wanted_;
  /// The targets' covariance. One that is absent has a variance of 1 and a value of 0, so its multiplier stays 0.
  MixHessian errors_;
  States mix_{};
};

}  // namespace

ROOFYIELD_VECTORISED ByState fit_mix(const MixTargets& targets, const Monthly& month_sizes) {
  return Dual(targets, month_sizes).solution();
}

ROOFYIELD_VECTORISED double mixed_total(const ByState& mix, const ByState& per_state) {
  std::array<double, sky_states> sums{};
  for (int m = 0; m < 12; m += 2) {
#pragma omp simd
    for (int k = 0; k < sky_states; ++k) sums[k] += mix[m][k] * per_state[m][k] + mix[m + 1][k] * per_state[m + 1][k];
  }
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

ROOFYIELD_VECTORISED Monthly mixed(const ByState& mix, const ByState& per_state) {
  // Adding neighbours in a long row vectorises, where a sum for each month would not.
  std::array<float, std::size_t{12} * sky_states> products;
  for (std::size_t m = 0; m < 12; ++m) {
#pragma omp simd
    for (std::size_t k = 0; k < sky_states; ++k) products[m * sky_states + k] = mix[m][k] * per_state[m][k];
  }
  std::array<float, 48> pairs;
#pragma omp simd
  for (std::size_t i = 0; i < pairs.size(); ++i) pairs[i] = products[2 * i] + products[2 * i + 1];
  std::array<float, 24> fours;
#pragma omp simd
  for (std::size_t i = 0; i < fours.size(); ++i) fours[i] = pairs[2 * i] + pairs[2 * i + 1];
  Monthly months;
#pragma omp simd
  for (std::size_t m = 0; m < 12; ++m) months[m] = fours[2 * m] + fours[2 * m + 1];
  return months;
}

}  // namespace roofyield
