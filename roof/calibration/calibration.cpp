#include "roof/calibration/calibration.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "core/unicode.hpp"

namespace roofyield {

std::string use_key(std::string_view use) { return use.empty() ? std::string() : folded(trim(use)); }

std::size_t find_class(const std::vector<RoofClass>& classes, const std::string& use, double area_m2) {
  const std::string own = std::ranges::binary_search(classes, use, {}, &RoofClass::use) ? use : "";
  const auto first = std::ranges::lower_bound(classes, own, {}, &RoofClass::use);
  const auto last = std::ranges::upper_bound(classes, own, {}, &RoofClass::use) - 1;
  return std::ranges::lower_bound(first, last, area_m2, {}, &RoofClass::largest_m2) - classes.begin();
}

}  // namespace roofyield
