#pragma once

#include <optional>
#include <string>
#include <vector>

namespace roofyield {

struct Inverter {
  std::string name;
  double ac_kw, max_pv_kwp;
};

/// So many of the catalogue's largest, and at most one other.
struct InverterChoice {
  double largest_count = 0;
  Inverter largest;
  std::optional<Inverter> other{};

  double ac_kw() const { return largest_count * largest.ac_kw + (other ? other->ac_kw : 0); }
  /// "2 x A + 1 x B"
  std::string describe() const;
};

/// Takes the largest until one inverter can finish the job, then the smallest that does. The job is to reach
/// `pv_kwp / dc_ac_ratio` of AC and to take in all the PV. `catalogue` is in rising order of AC power, and not empty.
InverterChoice choose_inverters(const std::vector<Inverter>& catalogue, double pv_kwp, double dc_ac_ratio);

}  // namespace roofyield
