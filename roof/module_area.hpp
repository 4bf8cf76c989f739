#pragma once

#include <map>

#include "roof/building.hpp"
#include "roof/roof.hpp"
#include "roof/roof_options.hpp"

namespace roofyield {

/// For a roof that has an area but no outline to lay modules on. An assumption.
inline constexpr double share_without_outline = 0.5;

/// Usable shares by a building's use or size.
class ShareClasses {
 public:
  /// A list that cannot be read is a UsageError.
  explicit ShareClasses(const RoofOptions& options);

  /// Its use's share, else its size's, else missing.
  double share_of(const std::string& use, double area_m2) const;

 private:
  std::map<std::string, double> by_use_;
  std::map<double, double> by_largest_m2_;
};

struct ModuleArea {
  RoofMethod method = RoofMethod::unknown;
  double usable_m2 = missing;  ///< Missing when the layout is to find it.
  bool is_given = true;        ///< The settings or the tags leave nothing to assume or to calibrate.
  bool is_too_large = false;   ///< For a layout, so an assumed share was taken.
};

/// The first method that applies, as docs/roofs.md lists them. `given_m2` is that of a capacity that the user gave.
ModuleArea choose_module_area(const Building& building, double given_m2, const RoofOptions& options,
                              const ShareClasses& classes);

std::string_view name_of(RoofMethod method);

}  // namespace roofyield
