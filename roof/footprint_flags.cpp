#include "roof/footprint_flags.hpp"

#include <cmath>

#include "core/text.hpp"

namespace roofyield {

std::string_view footprint_flag(const Building& building, double implausible_m2) {
  // Assumptions.
  constexpr double least_m2 = 1;
  constexpr double least_width_m = 0.5;
  if (building.area_m2 > implausible_m2) return "large";
  if (building.area_m2 > 0 && building.area_m2 < least_m2) return "tiny";
  if (building.lon_lat == nullptr || !(building.area_m2 > 0)) return "";

  constexpr double metres_per_degree = 111.2e3;
  const Box& box = building.lon_lat->box;
  // Most footprints are too wide for their box whatever the latitude, which spares them the cosine.
  if (building.area_m2 > least_width_m * metres_per_degree * (box.width() + box.height())) return "";
  const double length_m =
      metres_per_degree * std::hypot(box.width() * std::cos(radians(building.place.y)), box.height());
  return building.area_m2 < least_width_m * length_m ? "sliver" : "";
}

Remark remark_on_flag(std::string_view flag, double area_m2) {
  const std::string area = grouped(area_m2, area_m2 < 100 ? 2 : 0) + " m2";
  if (flag == "large") {
    return {
        "the area is over roof.implausible_m2, so the footprint may be a whole block drawn as one building. It is "
        "still counted, with roof_flag large",
        area};
  }
  return {"the footprint is too small or too thin for a building. It is still counted, with roof_flag tiny or sliver",
          area};
}

}  // namespace roofyield
