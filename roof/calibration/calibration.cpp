#include "roof/calibration/calibration.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "core/unicode.hpp"

namespace roofyield {

std::string use_key(std::string_view use) { return use.empty() ? std::string() : folded(trim(use)); }

std::size_t find_class(const std::vector<RoofClass>& classes, const std::string& use, double area_m2) {
  auto of_use = std::ranges::equal_range(classes, use, {}, &RoofClass::use);
  if (of_use.empty()) of_use = std::ranges::equal_range(classes, std::string(), {}, &RoofClass::use);
  const auto found = std::ranges::lower_bound(of_use.begin(), of_use.end() - 1, area_m2, {}, &RoofClass::largest_m2);
  return found - classes.begin();
}

}  // namespace roofyield
