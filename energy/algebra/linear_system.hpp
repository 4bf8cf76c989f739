#pragma once

#include <cstddef>

namespace roofyield {

inline constexpr int most_unknowns = 18;

/// Solves `matrix` x = `vector` in place. Only the lower half of the matrix is read, and it must be positive definite.
/// Its rows are `most_unknowns` apart.
void solve_positive_definite(const double* matrix, double* vector, int size);

}  // namespace roofyield
