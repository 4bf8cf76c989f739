#include "energy/climate/mix_hessian.hpp"

#include <gtest/gtest.h>

#include "tests/random.hpp"

namespace roofyield {
namespace {

TEST(MixHessian, SolutionMultipliesBackToTheRightHandSide) {
  Random random(2);
  MixHessian matrix;
  PerTarget right;
  for (int m = 0; m < 12; ++m) {
    matrix.months[m] = random.between(7, 9);
    matrix.level[m] = random.between(-2, 2);
    right.months[m] = random.between(-1, 1);
  }
  for (int i = 0; i < MixHessian::most_yearly; ++i) {
    for (double& entry : matrix.across[i]) entry = random.between(-1, 1);
    for (int j = 0; j < i; ++j) matrix.yearly[i][j] = random.between(-1, 1);
    matrix.yearly[i][i] = random.between(18, 20);
    right.yearly[i] = random.between(-1, 1);
  }

  const PerTarget solution = matrix.solve(right);
  PerTarget product = matrix.times(solution);
  for (int i = 0; i < MixHessian::most_yearly; ++i) {
    product.yearly[i] += dot_of_months(matrix.across[i], solution.months);
    for (int m = 0; m < 12; ++m) product.months[m] += matrix.across[i][m] * solution.yearly[i];
    for (int j = 0; j < i; ++j) {
      product.yearly[i] += matrix.yearly[i][j] * solution.yearly[j];
      product.yearly[j] += matrix.yearly[i][j] * solution.yearly[i];
    }
  }
  const PerTarget error = product.plus(-1, right);
  EXPECT_LT(error.dot(error), 1e-26);
}

}  // namespace
}  // namespace roofyield
