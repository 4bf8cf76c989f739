#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "roof/layout/module_groups.hpp"
#include "study/study.hpp"

namespace roofyield {
namespace {

constexpr double east_west_tilt_deg = 10;  // An assumption.

RowShade row_shade_of(const Parameters& parameters) {
  if (!parameters.roof.row_loss) return RowShade::ignored;
  return parameters.system.plane.tracking == Tracking::fixed ? RowShade::behind_front : RowShade::all;
}

RackForm rack_form(const Array& array, const Parameters& parameters) {
  const SystemOptions& system = parameters.system;
  RackForm racks{system.plane.tilt_deg, system.plane.azimuth_deg, array.building.place.y};
  if (parameters.roof.layout.racks == Racks::east_west) {
    racks.tilt_deg = value_or(racks.tilt_deg, east_west_tilt_deg);
  } else if (array.has_yield()) {
    racks.tilt_deg = array.system.plane.tilt_deg;
    if (system.optimize == Optimize::both) racks.azimuth_deg = array.system.plane.azimuth_deg;
  } else {
    racks.tilt_deg = value_or(racks.tilt_deg, std::round(rough_tilt_deg(array.building.place.y)));
  }
  return racks;
}

/// Sets the capacity from the fields, and empties them if it is too small.
void count_capacity(const Parameters& parameters, Roof& roof) {
  const double module_m2 = parameters.roof.layout.module_m2();
  if (capacity_kwp(roof.modules() * module_m2, parameters.system.efficiency) < parameters.roof.least_kwp) {
    for (ModuleField& field : roof.fields) field.modules = 0;
  }
  roof.usable_m2 = roof.modules() * module_m2;
  roof.capacity_kwp = capacity_kwp(roof.usable_m2, parameters.system.efficiency);
}

void empty_poor_faces(double least_yield_share, Array& array) {
  Roof& roof = array.roof;
  if (std::ranges::none_of(roof.faces, &Face::is_optional)) return;
  PvSystem flush = array.best_flush_system();
  const double least_kwh_kwp = least_yield_share * array.sunshine->yield_of(flush).kwh_kwp;
  for (ModuleField& field : roof.fields) {
    if (field.modules == 0 || !roof.faces[field.face].is_optional) continue;
    flush.plane = {field.tilt_deg, field.azimuth_deg};
    if (array.sunshine->yield_of(flush).kwh_kwp < least_kwh_kwp) field.modules = 0;
  }
}

void lay_out(Layout& layout, const Parameters& parameters, Array& array) {
  Roof& roof = array.roof;
  const RackForm racks = rack_form(array, parameters);
  for (std::size_t face = 0; face < roof.faces.size(); ++face) layout.fill(face, racks, parameters.roof.layout, roof);
  if (array.has_yield()) empty_poor_faces(parameters.roof.least_yield_share, array);

  const auto fullest = std::ranges::max_element(roof.fields, {}, &ModuleField::modules);
  count_capacity(parameters, roof);
  group_modules(row_shade_of(parameters), roof);
  // An empty roof still has the yield that its modules would have had.
  if (roof.groups.empty())
    roof.groups.push_back({static_cast<int>(fullest - roof.fields.begin()), fullest->tilt_deg, fullest->azimuth_deg});
}

/// Without a layout, all the modules are on one plane.
ModuleGroup only_group(const Array& array, const RoofOptions& options) {
  const Plane& plane = array.system.plane;
  ModuleGroup group{.tilt_deg = plane.tilt_deg, .azimuth_deg = plane.azimuth_deg};
  if (options.row_loss && array.roof.method != RoofMethod::given)
    group.ground_cover = ground_cover_by_share(plane.tracking, array.roof.usable_m2 / array.building.area_m2);
  return group;
}

void leave_out_poor_modules(const Parameters& parameters, Array& array) {
  Roof& roof = array.roof;
  const PvArray& modules = *array.modules;
  const double least_kwh_kwp =
      parameters.roof.least_yield_share * array.sunshine->plane_yield(array.best_flush_system()).yield.kwh_kwp;
  std::vector<double> good_in_field(roof.fields.size());
  std::size_t best = 0;
  for (std::size_t i = 0; i < roof.groups.size(); ++i) {
    if (modules.set_kwh_kwp(i) >= least_kwh_kwp) good_in_field[roof.groups[i].field] += roof.groups[i].modules;
    if (modules.group_kwh_kwp(i) > modules.group_kwh_kwp(best)) best = i;
  }
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < roof.groups.size(); ++i) {
    if (modules.set_kwh_kwp(i) >= least_kwh_kwp && good_in_field[roof.groups[i].field] >= 0.5) kept.push_back(i);
  }
  if (kept.size() == roof.groups.size()) return;

  ModuleGroup stand_in = roof.groups[best];
  keep_groups(kept, roof);
  count_capacity(parameters, roof);
  if (roof.modules() == 0) {
    // An empty roof still has the yield that its best modules would have had.
    stand_in.modules = 1;
    roof.groups.assign(1, stand_in);
    kept.assign(1, best);
  }
  array.modules = std::move(*array.modules).with_only(kept, roof);
}

void remark_if_empty(Roof& roof) {
  if (roof.method != RoofMethod::layout || roof.capacity_kwp > 0) return;
  if (std::ranges::none_of(roof.faces, &Face::holds_modules)) {
    roof.remarks.push_back({"the roof is a dome, a cone or steeper than 70 degrees, so capacity and energy are 0"});
  } else {
    roof.remarks.push_back(
        {"the roof has no room for the smallest system (roof.min_kwp) where the yield is high enough "
         "(roof.min_yield_share), so capacity and energy are 0"});
  }
}

}  // namespace

void Study::add_terrain(const Building& building, SolarSource& source, Site& site, Roof& roof) {
  const double height_m = roof.height_m > 0 ? roof.height_m : value_or(building.height_m, options_.default_height_m);
  if (exists(building.place.x)) site.terrain = terrain_->at(building.place, height_m);
  if (site.terrain.empty()) {
    roof.remarks.push_back({"the location is outside the terrain model, so no far horizon is applied"});
  } else if (const std::optional<Box> cell = source.cell_at(building.place)) {
    site.terrain_in_rasters = terrain_->across(*cell);
  }
}

void Study::shade(const Building& building, Roof& roof) {
  // A calibration already has the shade of the roofs that it came from.
  if (roof.is_calibrated()) return;
  if (roof.is_measured() && measured_shade_) {
    measured_shade_->shade(building, roof);
  } else if (options_.shade && neighbours_) {
    neighbours_->shade(building, roof);
  }
}

Array Study::expose(Roof&& designed, const Building& building, Site site, SolarSource& source,
                    const Parameters& parameters, const std::vector<Inverter>* inverters) {
  Array array{building, std::move(designed)};
  Roof& roof = array.roof;
  const bool may_be_shaded =
      options_.shade && neighbours_ && building.lon_lat != nullptr && can_be_building(*building.lon_lat);
  if (may_be_shaded && !exists(building.height_m) && !building.tags.has_no_roof) {
    array.building.height_m = options_.default_height_m;
    roof.remarks.push_back(
        {fmt::format("the building has no height, so it is taken as {:g} m high (roof.default_height_m); if a column "
                     "holds the heights, give --set roof.height_m=@COLUMN",
                     options_.default_height_m)});
  }

  site.yield_share = roof.yield_share;
  array.sunshine = source.method().at(site, parameters.system, parameters.energy);
  if (array.has_yield() && terrain_) add_terrain(building, source, site, roof);
  if (!site.terrain.empty())
    array.without_terrain =
        std::exchange(array.sunshine, source.method().at(site, parameters.system, parameters.energy));
  if (array.has_yield()) array.system = array.sunshine->system();

  if (roof.method == RoofMethod::layout) lay_out(layout_, parameters, array);
  if (array.has_yield()) {
    if (roof.is_calibrated()) array.system = array.best_flush_system();
    if (roof.groups.empty()) roof.groups.push_back(only_group(array, parameters.roof));
    shade(array.building, roof);
    array.modules.emplace(roof, *array.sunshine, array.system, inverters, parameters.system.dc_ac_ratio);
    if (roof.is_measured() && measured_shade_ && roof.modules() > 0) leave_out_poor_modules(parameters, array);
  }
  remark_if_empty(roof);
  return array;
}

}  // namespace roofyield
