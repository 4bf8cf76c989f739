#pragma once

#include <string_view>

namespace roofyield {

/// The azimuth of one of the sixteen points, such as SSW or south-west, in any case. Missing for any other text.
double compass_point_deg(std::string_view text);

}  // namespace roofyield
