#pragma once

#include <array>

#include "core/calendar.hpp"

namespace roofyield {

/// In four running sums, which vectorise.
inline double dot_of_months(const Monthly& a, const Monthly& b) {
  std::array<double, 4> sums{};
  for (int m = 0; m < 4; ++m) sums[m] = a[m] * b[m] + a[m + 4] * b[m + 4] + a[m + 8] * b[m + 8];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/// A number for each target of a mix of skies.
struct PerTarget {
  Monthly months{};
  std::array<double, 6> yearly{};

  double dot(const PerTarget& other) const {
    double sum = 0;
    for (std::size_t i = 0; i < yearly.size(); ++i) sum += yearly[i] * other.yearly[i];
    return sum + dot_of_months(months, other.months);
  }

  PerTarget plus(double factor, const PerTarget& other) const {
    PerTarget sum;
    for (std::size_t m = 0; m < 12; ++m) sum.months[m] = months[m] + factor * other.months[m];
    for (std::size_t i = 0; i < yearly.size(); ++i) sum.yearly[i] = yearly[i] + factor * other.yearly[i];
    return sum;
  }
};

/// A positive definite matrix over those targets. Its block for the months is a diagonal plus `level` times its own
/// transpose, which makes it much quicker to solve than a general matrix.
struct MixHessian {
  static constexpr int most_yearly = 6;

  Monthly months{}, level{};
  std::array<Monthly, most_yearly> across{};                          ///< Between each yearly target and the months.
  std::array<std::array<double, most_yearly>, most_yearly> yearly{};  ///< Only the lower half is used.

  /// Leaves out what lies between a yearly target and any other.
  PerTarget times(const PerTarget& vector) const {
    PerTarget product;
    const double along_level = dot_of_months(level, vector.months);
    for (int m = 0; m < 12; ++m) product.months[m] = months[m] * vector.months[m] + level[m] * along_level;
    for (int i = 0; i < most_yearly; ++i) product.yearly[i] = yearly[i][i] * vector.yearly[i];
    return product;
  }

  /// The months are eliminated by the Sherman-Morrison formula, and what is left by Gauss's method.
  PerTarget solve(const PerTarget& right) const {
    Monthly inverse, scaled_level;
    for (int m = 0; m < 12; ++m) inverse[m] = 1 / months[m];
    for (int m = 0; m < 12; ++m) scaled_level[m] = level[m] * inverse[m];
    const double damping = 1 / (1 + dot_of_months(level, scaled_level));
    const auto solve_months = [&](const Monthly& given) {
      const double along_level = damping * dot_of_months(scaled_level, given);
      Monthly solved;
      for (int m = 0; m < 12; ++m) solved[m] = given[m] * inverse[m] - along_level * scaled_level[m];
      return solved;
    };

    PerTarget answer = right;
    auto rest = yearly;
    for (int i = 0; i < most_yearly; ++i) {
      const Monthly solved = solve_months(across[i]);
      answer.yearly[i] -= dot_of_months(solved, right.months);
      for (int j = 0; j <= i; ++j) rest[i][j] -= dot_of_months(solved, across[j]);
    }
    std::array<double, most_yearly> per_pivot{};
    for (int pivot = 0; pivot < most_yearly; ++pivot) {
      per_pivot[pivot] = 1 / rest[pivot][pivot];
      for (int i = pivot + 1; i < most_yearly; ++i) {
        const double factor = rest[i][pivot] * per_pivot[pivot];
        for (int j = pivot + 1; j <= i; ++j) rest[i][j] -= factor * rest[j][pivot];
        answer.yearly[i] -= factor * answer.yearly[pivot];
      }
    }
    for (int i = most_yearly - 1; i >= 0; --i) {
      for (int j = i + 1; j < most_yearly; ++j) answer.yearly[i] -= rest[j][i] * answer.yearly[j];
      answer.yearly[i] *= per_pivot[i];
      for (int m = 0; m < 12; ++m) answer.months[m] -= across[i][m] * answer.yearly[i];
    }
    answer.months = solve_months(answer.months);
    return answer;
  }
};

}  // namespace roofyield
