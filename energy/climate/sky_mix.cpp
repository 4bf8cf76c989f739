#include "energy/climate/sky_mix.hpp"

#include <algorithm>
#include <cmath>

#include "energy/algebra/linear_system.hpp"

namespace roofyield {
namespace {

constexpr int most_yearly = 6;
static_assert(most_unknowns == 12 + most_yearly);
using Vector = std::array<double, most_unknowns>;
using Matrix = std::array<Vector, most_unknowns>;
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
      : months_(targets.output != nullptr ? 12 : 0),
        yearly_(static_cast<int>(targets.yearly.size())),
        size_(months_ + yearly_) {
    const double mean_size = total(month_sizes) / 12;
    for (int m = 0; m < 12; ++m) per_size_[m] = static_cast<float>(1 / std::max(month_sizes[m] / mean_size, 1e-3));
    for (int part = 0; part < parts(); ++part) {
      const ByState& given = part < yearly_ ? targets.yearly[part].per_state : *targets.output;
      for (int m = 0; m < 12; ++m) {
        for (int k = 0; k < sky_states; ++k) totals_[part][k][m] = given[m][k];
      }
    }
    for (int i = 0; i < months_; ++i) {
      wanted_[i] = targets.monthly_output[i];
      for (int j = 0; j <= i; ++j) errors_[i][j] = wanted_[i] * wanted_[j] * targets.level_error * targets.level_error;
      errors_[i][i] += targets.month_error * targets.month_error;
    }
    for (int i = months_; i < size_; ++i) {
      wanted_[i] = targets.yearly[i - months_].value;
      errors_[i][i] = std::pow(targets.yearly[i - months_].error, 2);
    }
  }

  ByState solution() {
    Vector at{};
    double value = evaluate(at);
    for (int iteration = 0; iteration < 40; ++iteration) {
      Vector step{};
      const double decrease = newton_step(at, step);
      if (!(decrease > 1e-4)) break;
      const Vector start = at;
      const double before = value;
      for (int halvings = 0; halvings < 20; ++halvings) {
        for (int i = 0; i < size_; ++i) at[i] = start[i] - std::ldexp(step[i], -halvings);
        value = evaluate(at);
        if (value < before) break;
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
  int parts() const { return yearly_ + (months_ > 0 ? 1 : 0); }

  /// Sets the mix and returns the function's value.
  double evaluate(const Vector& at) {
    for (int k = 0; k < sky_states; ++k) mix_[k].fill(log_prior[k]);
    for (int part = 0; part < parts(); ++part) {
      Months multipliers{};
      for (int m = 0; m < 12; ++m)
        multipliers[m] = static_cast<float>(at[part < yearly_ ? months_ + part : m]) * per_size_[m];
      for (int k = 0; k < sky_states; ++k)
        each_month([&](int m) { mix_[k][m] += multipliers[m] * totals_[part][k][m]; });
    }
    Months top = mix_[0];
    Months sum{};
    for (const Months& state : mix_) each_month([&](int m) { top[m] = most(top[m], state[m]); });
    for (Months& state : mix_) each_month([&](int m) { sum[m] += state[m] = fast_exp(most(state[m] - top[m], -25)); });
    for (Months& state : mix_) each_month([&](int m) { state[m] /= sum[m]; });
    each_month([&](int m) { top[m] = (top[m] + fast_log(sum[m])) / most(per_size_[m], 1e-9F); });

    double value = year_of(top);
    for (int i = 0; i < size_; ++i) {
      double pull = errors_[i][i] * at[i] / 2 - wanted_[i];
      for (int j = 0; j < i; ++j) pull += errors_[i][j] * at[j];
      value += at[i] * pull;
    }
    return value;
  }

  /// Returns twice the decrease that the step promises.
  double newton_step(const Vector& at, Vector& step) const {
    Matrix hessian = errors_;
    Vector gradient{};
    for (int i = 0; i < size_; ++i) {
      gradient[i] -= wanted_[i];
      for (int j = 0; j < size_; ++j) gradient[i] += errors_[std::max(i, j)][std::min(i, j)] * at[j];
    }
    std::array<States, most_yearly + 1> centred = totals_;
    for (int part = 0; part < parts(); ++part) {
      const Months mean = sum_of_products(totals_[part], mix_);
      States weighted{};
      for (int k = 0; k < sky_states; ++k) {
        each_month([&](int m) { weighted[k][m] = (centred[part][k][m] -= mean[m]) * mix_[k][m] * per_size_[m]; });
      }
      if (part < yearly_) {
        gradient[months_ + part] += year_of(mean);
        for (int other = 0; other <= part; ++other)
          hessian[months_ + part][months_ + other] += year_of(sum_of_products(weighted, centred[other]));
        continue;
      }
      for (int m = 0; m < 12; ++m) gradient[m] += mean[m];
      for (int other = 0; other <= part; ++other) {
        const Months covariance = sum_of_products(weighted, centred[other]);
        for (int m = 0; m < 12; ++m) hessian[other < part ? months_ + other : m][m] += covariance[m];
      }
    }
    step = gradient;
    solve_positive_definite(hessian[0].data(), step.data(), size_);
    return std::inner_product(step.begin(), step.end(), gradient.begin(), 0.0);
  }

  int months_, yearly_, size_;
  Months per_size_{};
  std::array<States, most_yearly + 1> totals_{};
  Vector wanted_{};
  Matrix errors_{};  ///< The lower half of the targets' covariance.
  States mix_{};
};

}  // namespace

ROOFYIELD_VECTORISED ByState fit_mix(const MixTargets& targets, const Monthly& month_sizes) {
  return Dual(targets, month_sizes).solution();
}

Monthly mixed(const ByState& mix, const ByState& per_state) {
  Monthly months{};
  for (int m = 0; m < 12; ++m) {
    std::array<float, 4> half{};
#pragma omp simd
    for (int k = 0; k < 4; ++k) half[k] = mix[m][k] * per_state[m][k] + mix[m][k + 4] * per_state[m][k + 4];
    months[m] = (half[0] + half[2]) + (half[1] + half[3]);
  }
  return months;
}

}  // namespace roofyield
