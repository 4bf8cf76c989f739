#include "finance/cost_curve.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/units.hpp"

namespace roofyield {

CostCurve::CostCurve(std::string_view text) {
  if (text.empty()) return;
  std::map<double, double> per_kwp;
  for (const std::string& item : split(text, ',')) {
    const std::vector<std::string> sides = split(item, '=');
    const auto side = [&](std::size_t i) {
      return sides.size() == 2 ? parse_number(trim(sides[i])).value_or(missing) : missing;
    };
    if (!(side(0) > 0 && side(1) >= 0 && std::isfinite(side(0) * side(1)))) {
      throw UsageError("finance.capex_by_size: {} needs a size in kWp and a cost per kWp, as in 5=2000,100=1200",
                       quote(item));
    }
    if (!per_kwp.emplace(side(0), side(1)).second)
      throw UsageError("finance.capex_by_size: {:g} kWp is listed twice; give each size once", side(0));
  }
  if (per_kwp.size() > most_sizes) throw UsageError("finance.capex_by_size takes at most {} sizes", most_sizes);
  for (const auto& [size_kwp, cost_per_kwp] : per_kwp) {
    if (count_ > 0 && size_kwp * cost_per_kwp < costs_[count_ - 1]) {
      throw UsageError(
          "finance.capex_by_size: {:g} kWp would cost less in total than {:g} kWp; check the costs per kWp", size_kwp,
          sizes_kwp_[count_ - 1]);
    }
    sizes_kwp_[count_] = size_kwp;
    costs_[count_++] = size_kwp * cost_per_kwp;
  }
}

double CostCurve::cost_of(double capacity_kwp) const {
  const std::size_t next =
      std::lower_bound(sizes_kwp_.begin(), sizes_kwp_.begin() + count_, capacity_kwp) - sizes_kwp_.begin();
  if (next == 0 || next == count_) {
    const std::size_t nearest = next == 0 ? 0 : count_ - 1;
    return costs_[nearest] / sizes_kwp_[nearest] * capacity_kwp;
  }
  const double along = (capacity_kwp - sizes_kwp_[next - 1]) / (sizes_kwp_[next] - sizes_kwp_[next - 1]);
  return std::lerp(costs_[next - 1], costs_[next], along);
}

}  // namespace roofyield
