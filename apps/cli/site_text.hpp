#pragma once

#include "formats/json.hpp"

namespace roofyield::cli {

// Both print the JSON of a site's study to standard output.

void print_site_summary(const Json& json);
/// As CSV. The study must have its hours.
void print_site_hours(const Json& json);

}  // namespace roofyield::cli
