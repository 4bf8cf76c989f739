#pragma once

#include "pipeline/engine/job.hpp"

namespace roofyield {

/// The positions of the steps from `first` on that need only sums over the rows as they are at `first`.
std::vector<std::size_t> summable_steps(const std::vector<StepSpec>& steps, std::size_t first);

/// Takes the place of such a step, and writes its sums to `path` and none of its outputs.
StepSpec saving_sums(const StepSpec& step, const std::string& path);

/// Follows such a step, and makes it pass over the rows and take its sums from `path`.
StepSpec loading_sums(const std::string& path);

}  // namespace roofyield
