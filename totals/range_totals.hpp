#pragma once

#include "totals/rollup.hpp"

namespace roofyield {

/// Adds the P90 and P10 of capacity and energy, and the shares of the capacity that were measured, calibrated and
/// assumed. `assumed_error` is that of the last kind, or missing.
///
/// Errors that roofs share add up as they are, and independent ones as squares. All roofs share the resource's error,
/// and the roofs of a calibration's class share the error of its mean.
void add_ranges(Rollup& rollup, const Schema& schema, double assumed_error);

}  // namespace roofyield
