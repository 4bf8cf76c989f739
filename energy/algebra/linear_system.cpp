#include "energy/algebra/linear_system.hpp"

#include <Eigen/Cholesky>

namespace roofyield {

void solve_positive_definite(const double* matrix, double* vector, int size) {
  using Given = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  using Small = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, most_unknowns, most_unknowns>;
  const Eigen::Map<const Given, 0, Eigen::OuterStride<most_unknowns>> given(matrix, size, size);
  Eigen::Map<Eigen::VectorXd> unknowns(vector, size);
  Eigen::LLT<Small>(given).solveInPlace(unknowns);
}

}  // namespace roofyield
