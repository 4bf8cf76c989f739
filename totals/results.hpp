#pragma once

#include "core/schema.hpp"
#include "settings/settings.hpp"

namespace roofyield {

/// What totals need to know of the rows that they add up.
struct Results {
  const Schema& schema;
  const Settings& settings;
  bool settings_made_them = false;  ///< Otherwise an earlier run did, whose settings may be in the schema's record.
};

}  // namespace roofyield
