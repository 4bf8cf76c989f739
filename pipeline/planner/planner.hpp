#pragma once

#include "pipeline/engine/destination.hpp"
#include "pipeline/engine/runner.hpp"

namespace roofyield {

/// Claims the place of every file that the steps write.
void claim_outputs(const std::vector<StepSpec>& steps, Destinations& destinations);

/// Adds the stages of each step.
void add_steps(Plan& plan, const std::vector<StepSpec>& steps);

}  // namespace roofyield
