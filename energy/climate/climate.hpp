#pragma once

#include <array>

#include "core/calendar.hpp"
#include "core/units.hpp"

namespace roofyield {

/// An assumption, for when there is no TEMP.
inline double usual_temperature_c(double latitude_deg) { return 27 - 0.0062 * latitude_deg * latitude_deg; }

/// What the atlas says of one place. Any layer may be missing.
struct Climate {
  double latitude_deg = 0;
  double ghi = missing, dni = missing, dif = missing, gti = missing;  ///< kWh/m2 a year.
  double pvout = missing;                                             ///< kWh/kWp a year.
  double opta_deg = missing;
  double temp_c = missing;
  Monthly monthly_pvout{missing};  ///< kWh/kWp. One missing month voids them all.

  bool has_months() const { return total(monthly_pvout) > 0; }
  bool has_output() const { return pvout > 0 || has_months(); }
  /// True when something gives the level of sunshine.
  bool is_usable() const { return has_output() || ghi > 0 || gti > 0; }
};

}  // namespace roofyield
