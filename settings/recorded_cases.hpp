#pragma once

#include "formats/json.hpp"

namespace roofyield {

/// From the record of a table of hotspots: all the settings of each case, by a name such as "thailand-mgs, feed-in:1".
/// It is empty for a record that has one set of settings.
Json settings_by_case(const Json& record);

}  // namespace roofyield
