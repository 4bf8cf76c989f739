#pragma once

#include "core/calendar.hpp"
#include "core/memo.hpp"
#include "energy/climate/sky_states.hpp"

namespace roofyield {

/// Makes hourly years from a mix of skies, for one thread.
///
/// One fixed run of weather, the same everywhere, ranks the days of a month from dullest to brightest at each hour.
/// Each rank takes its slice of the month's mix. So there are clear days, dull days and passing cloud, neighbours share
/// them, and every hour of the day has the month's own mix.
class SyntheticYear {
 public:
  struct Place {
    double latitude_deg;
    double clock_ahead_h;  ///< Of mean solar time.
    float air_c;
    SkyModel sky;
  };

  /// kWh for each kWp in each hour of the clock. The months' totals are only near those of the yearly model.
  void make(const Place& place, const ByState& mix, const PvSystem& system, Hourly& year);

 private:
  struct Key {
    std::array<double, 3> day;  ///< Latitude, clock and sky model.
    float air_c;
    ByState mix;
    PvSystem system;
    bool operator==(const Key&) const = default;
  };

  Hourly compose(const Key& key);

  Memo<std::array<double, 3>, TypicalDays> days_{256};
  Memo<Key, Hourly> years_{256};
  Simulation simulation_;
};

/// Scales each month's hours to its total, keeping them at or below `limit`. A month that cannot reach its total
/// under that limit falls short.
void scale_months(Hourly& year, const Monthly& totals, float limit);

/// Cuts each hour to `limit`, and returns the sum of each month.
Monthly clip_hours(Hourly& year, float limit);

}  // namespace roofyield
