#pragma once

#include "settings/settings.hpp"

namespace roofyield {

/// Nothing converts money, so this warns of amounts that a preset gave in another currency than the run's. It throws a
/// UsageError where presets of two currencies meet in a run with a preset's cost curve, which outlives any later cost.
void check_currencies(const Settings& settings);

}  // namespace roofyield
