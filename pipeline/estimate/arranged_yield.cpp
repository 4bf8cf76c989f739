#include "pipeline/estimate/arranged_yield.hpp"

namespace roofyield {
namespace {

/// Calls `visit` with each system that makes up the roof, and its share.
template <class Visit>
void each_system(const PvSystem& base, const Arrangement& arrangement, bool shaded, const Visit& visit) {
  PvSystem system = base;
  for (std::size_t i = 0; i < std::max<std::size_t>(arrangement.part_count, 1); ++i) {
    const auto part = arrangement.part_count > 0 ? arrangement.parts[i] : Arrangement::Part{base.plane, 1};
    system.plane = part.plane;
    if (!shaded || arrangement.skylines.empty()) {
      visit(system, part.share);
      continue;
    }
    for (const Skyline& skyline : arrangement.skylines) {
      std::vector<float>& heights = system.horizon.heights_deg = skyline.heights_deg;
      for (std::size_t step = 0; step < heights.size() && !base.horizon.empty(); ++step) {
        heights[step] = std::max(heights[step], base.horizon.height_at(360.0F * static_cast<float>(step) /
                                                                       static_cast<float>(heights.size())));
      }
      visit(system, part.share * skyline.share);
    }
  }
}

}  // namespace

Yield arranged_yield(YieldModel& model, const PvSystem& system, const Arrangement& arrangement, bool shaded) {
  Yield mean;
  double so_far = 0;
  each_system(system, arrangement, shaded, [&](const PvSystem& one, double share) {
    const Yield yield = model.yield_of(one);
    if (so_far == 0) mean = yield;
    // A running mean leaves equal yields exactly as they are.
    const double weight = share / (so_far += share);
    mean.kwh_kwp += weight * (yield.kwh_kwp - mean.kwh_kwp);
    mean.poa_kwh_m2 += weight * (yield.poa_kwh_m2 - mean.poa_kwh_m2);
    for (std::size_t month = 0; month < 12; ++month)
      mean.months[month] += weight * (yield.months[month] - mean.months[month]);
  });
  return mean;
}

void arranged_hours(YieldModel& model, const Arrangement& arrangement, Hourly& hours) {
  const PvSystem system = model.system();
  const Arrangement::Part* parts = arrangement.parts.data();
  // Where rows differ only by their shade, the hours of the larger part stand for both.
  const bool one_way = std::all_of(parts, parts + arrangement.part_count, [&](const Arrangement::Part& part) {
    return part.plane.azimuth_deg == parts[0].plane.azimuth_deg;
  });
  if (one_way && arrangement.skylines.empty()) {
    PvSystem one = system;
    if (arrangement.part_count > 0) one.plane = parts[0].plane;
    return model.hours_of(one, arranged_yield(model, system, arrangement).months, hours);
  }
  hours.fill(0);
  Hourly own;
  each_system(system, arrangement, true, [&](const PvSystem& one, double share) {
    model.hours_of(one, model.yield_of(one).months, own);
    for (std::size_t i = 0; i < hours.size(); ++i) hours[i] += static_cast<float>(share) * own[i];
  });
}

}  // namespace roofyield
