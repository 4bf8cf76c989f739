#pragma once

#include "pipeline/engine/input.hpp"

namespace roofyield {

/// The first stage. It says why rows are invalid before any model has seen them, and why there are none.
void add_arrival_stage(Plan& plan, const Input& input);

/// Adds the columns of a table to the rows whose key matches. Case and outer spaces do not count.
void add_join_stage(Plan& plan, const JoinSpec& spec);

/// Counts rows by status and adds up capacity and energy. In a strict run, it fails at the first row that is not ok.
const RunSummary& add_summary_stage(Plan& plan);

}  // namespace roofyield
