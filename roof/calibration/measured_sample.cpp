#include "roof/calibration/measured_sample.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

void warn_of_thin_classes(const std::vector<RoofClass>& classes, const std::vector<MeasuredRoof>& roofs) {
  constexpr std::size_t most_named = 8;
  const auto list = [&](std::vector<std::string> names) {
    const std::size_t count = names.size();
    if (count <= most_named) return join(names, "; ");
    names.resize(most_named);
    return fmt::format("{}; and {} more", join(names, "; "), count - most_named);
  };
  std::vector<std::string> thin;
  for (std::size_t i = 0; i < classes.size(); ++i) {
    if (classes[i].roofs < ample_roofs)
      thin.push_back(fmt::format("{} has {}", name_of_class(classes, i), classes[i].roofs));
  }
  if (!thin.empty())
    warn(fmt::format("these classes have fewer than {} measured roofs, so their figures are less certain: {}",
                     ample_roofs, list(thin)));

  std::set<std::string> pooled;
  for (const MeasuredRoof& roof : roofs) {
    if (!std::ranges::binary_search(classes, roof.use, {}, &RoofClass::use)) pooled.insert(quote(roof.use));
  }
  if (!pooled.empty()) {
    warn(fmt::format("these building uses have fewer than {} measured roofs, so they are calibrated by size alone: {}",
                     ample_roofs, list({pooled.begin(), pooled.end()})));
  }
}

}  // namespace

std::string name_of_class(const std::vector<RoofClass>& classes, std::size_t index) {
  const RoofClass& own = classes[index];
  const double from_m2 = index > 0 && classes[index - 1].use == own.use ? classes[index - 1].largest_m2 : 0;
  const std::string sizes = std::isfinite(own.largest_m2) ? fmt::format("{:g} to {:g} m2", from_m2, own.largest_m2)
                            : from_m2 > 0                 ? fmt::format("over {:g} m2", from_m2)
                                                          : "any size";
  return own.use.empty() ? sizes : quote(own.use) + ", " + sizes;
}

bool MeasuredSample::add(MeasuredRoof roof, double usable_m2, double latitude_deg) {
  if (roof.capacity_kwp == 0) roof.relative_yield = 0;
  if (!(roof.area_m2 > 0 && roof.capacity_kwp >= 0 && roof.relative_yield >= 0)) return false;
  if (usable_m2 > 0) {
    capacity_kwp_ += roof.capacity_kwp;
    usable_m2_ += usable_m2;
  }
  if (exists(latitude_deg)) {
    latitude_sum_deg_ += latitude_deg;
    ++places_;
  }
  roofs_.push_back(std::move(roof));
  return true;
}

MeasuredSample::Fit MeasuredSample::fit(const std::string& source, bool has_relative_yields, double usual_efficiency) {
  if (size() < least_measured_roofs) {
    throw DataError("{} has {} whose roof_source is surface or model, and a calibration needs at least {}", source,
                    counted(size(), "roof"), least_measured_roofs);
  }
  if (std::ranges::none_of(roofs_, [](const MeasuredRoof& roof) { return roof.best_plane_kwp() > 0; }))
    throw DataError("none of the measured roofs in {} has any energy, so they cannot calibrate others", source);
  if (!has_relative_yields) {
    const double highest = std::ranges::max(roofs_, {}, &MeasuredRoof::relative_yield).relative_yield;
    warn(fmt::format(
        "{} has no column relative_yield, so its highest yield, {:.0f} kWh/kWp, is taken as the yield at the "
        "optimal tilt and azimuth. That is valid only if all the roofs share one climate",
        source, highest));
    for (MeasuredRoof& roof : roofs_) roof.relative_yield /= highest;
  }
  sort_by_area(roofs_);
  const Calibration calibration{.classes = fit_classes(roofs_),
                                .efficiency = value_or(capacity_kwp_ / usable_m2_, usual_efficiency),
                                .latitude_deg = latitude_sum_deg_ / places_};
  warn_of_thin_classes(calibration.classes, roofs_);
  if (places_ == 0)
    warn(
        "the measured roofs have no geometry, so the calibration cannot warn when it is used far from their latitude; "
        "add calibration.latitude to the file, or calibrate from a GeoPackage");
  return {calibration, cross_validate(roofs_)};
}

}  // namespace roofyield
