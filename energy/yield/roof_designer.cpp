#include "energy/yield/roof_designer.hpp"

#include <algorithm>
#include <cmath>

#include "roof/layout/module_groups.hpp"

namespace roofyield {
namespace {

constexpr double east_west_tilt_deg = 10;  // An assumption.

GivenForm form_of(const RoofOptions& options, const SystemOptions& system) {
  return {options.shape, system.plane.tilt_deg, system.plane.azimuth_deg, system.plane.tracking != Tracking::fixed,
          options.layout.racks == Racks::east_west};
}

RowShade row_shade_of(const RoofOptions& options, const SystemOptions& system) {
  if (!options.row_loss) return RowShade::ignored;
  return system.plane.tracking == Tracking::fixed ? RowShade::behind_front : RowShade::all;
}

}  // namespace

const Roof& RoofDesigner::design(const Building& building, const RoofOptions& options, const SystemOptions& system,
                                 PvArray* array) {
  YieldModel* yields = array != nullptr ? &array->model() : nullptr;
  roof_.clear();
  const ModuleArea area = choose_module_area(building, system.capacity_kwp / system.efficiency, options, classes_);
  remarks_ = {.is_too_large = area.is_too_large};
  roof_.method = area.method;
  const bool needs_frame = area.method == RoofMethod::layout || sources_.wants_faces || sources_.horizons != nullptr;
  if (needs_frame && building.lon_lat != nullptr) roof_.frame = LocalFrame(building.lon_lat->box.centre());
  const bool is_measured = area.method == RoofMethod::layout && measure_faces(building);
  if (yields != nullptr) {
    if (sources_.set_surroundings) sources_.set_surroundings(building, roof_);
    system_ = yields->system();
  }

  const GivenForm form = form_of(options, system);
  const bool is_usable_area_given =
      area.method != RoofMethod::layout && (area.method != RoofMethod::share || exists(options.usable_fraction));
  if (is_measured) {
    lay_out(building, options, system, yields);
  } else if (!options.calibration.classes.empty() && !is_usable_area_given && !form.implies_plane()) {
    calibrate(building, options.calibration, system.efficiency, yields);
  } else if (area.method == RoofMethod::layout) {
    assume_faces(building, form);
    lay_out(building, options, system, yields);
  } else {
    if (is_usable_area_given) roof_.source = area.method == RoofMethod::none ? RoofSource::tags : RoofSource::given;
    roof_.usable_m2 = area.usable_m2;
    roof_.capacity_kwp = value_or(system.capacity_kwp, capacity_kwp(area.usable_m2, system.efficiency));
    add_plain_face(building);
    if (yields != nullptr) add_only_group(building, options);
  }
  if (array == nullptr) return roof_;

  const bool has_measured_shade = roof_.is_measured() && sources_.measured_horizons != nullptr;
  HorizonSource* horizons = has_measured_shade ? sources_.measured_horizons : sources_.horizons;
  // A calibration already has the shade of the roofs that it came from.
  if (horizons != nullptr && roof_.source != RoofSource::calibrated) horizons->shade(building, roof_);
  array->set_roof(roof_, system_, system.dc_ac_ratio);
  if (has_measured_shade && roof_.modules() > 0) leave_out_poor_modules(options, system, *array);
  return roof_;
}

bool RoofDesigner::measure_faces(const Building& building) {
  if (sources_.faces.empty()) return false;
  roof_.frame.to_metres(*building.lon_lat, footprint_);
  return std::ranges::any_of(sources_.faces,
                             [&](FaceSource* source) { return source->find_faces(building, footprint_, roof_); });
}

void RoofDesigner::add_plain_face(const Building& building) {
  const bool has_outline = building.lon_lat != nullptr && building.lon_lat->is_polygonal();
  if (!sources_.wants_faces || !has_outline || building.tags.has_no_roof) return;
  roof_.faces.emplace_back();
  roof_.frame.to_metres(*building.lon_lat, roof_.faces[0].outline);
}

void RoofDesigner::calibrate(const Building& building, const Calibration& calibration, double efficiency,
                             YieldModel* yields) {
  constexpr double farthest_deg = 10;  // An assumption.
  const std::size_t index = find_class(calibration.classes, use_key(calibration.use), building.area_m2);
  const RoofClass& own = calibration.classes[index];
  roof_.method = RoofMethod::calibration;
  roof_.source = RoofSource::calibrated;
  roof_.calibration_class = static_cast<int>(index);
  roof_.usable_m2 = building.area_m2 * own.kwp_per_m2 / calibration.efficiency;
  roof_.capacity_kwp = capacity_kwp(roof_.usable_m2, efficiency);
  remarks_ = {
      .is_far_from_calibration =
          std::abs(std::abs(building.place.y) - std::abs(calibration.latitude_deg)) > farthest_deg,
      .has_unknown_use = own.use.empty() && !calibration.use.empty() && !calibration.classes.back().use.empty()};
  add_plain_face(building);
  if (yields == nullptr) return;
  system_ = best_flush_system(*yields);
  roof_.groups.push_back({.tilt_deg = system_.plane.tilt_deg, .azimuth_deg = system_.plane.azimuth_deg});
  if (own.kwp_per_m2 > 0) yields->scale_yields(own.relative_yield);
}

void RoofDesigner::assume_faces(const Building& building, const GivenForm& form) {
  roof_.frame.to_metres(*building.lon_lat, footprint_);
  FootprintFaces(form).find_faces(building, footprint_, roof_);
  const bool is_tagged_pitched = building.tags.shape == RoofShape::gable || building.tags.shape == RoofShape::plane;
  remarks_.made_pitched = form.implies_plane() && roof_.faces[0].tilt_deg > 0 && !is_tagged_pitched;
}

RackForm RoofDesigner::rack_form(double latitude_deg, const RoofOptions& options, const SystemOptions& system,
                                 bool has_yield) const {
  RackForm racks{system.plane.tilt_deg, system.plane.azimuth_deg, latitude_deg};
  if (options.layout.racks == Racks::east_west) {
    racks.tilt_deg = value_or(racks.tilt_deg, east_west_tilt_deg);
  } else if (has_yield) {
    racks.tilt_deg = system_.plane.tilt_deg;
    if (system.optimize == Optimize::both) racks.azimuth_deg = system_.plane.azimuth_deg;
  } else {
    racks.tilt_deg = value_or(racks.tilt_deg, std::round(rough_tilt_deg(latitude_deg)));
  }
  return racks;
}

void RoofDesigner::lay_out(const Building& building, const RoofOptions& options, const SystemOptions& system,
                           YieldModel* yields) {
  const RackForm racks = rack_form(building.place.y, options, system, yields != nullptr);
  for (std::size_t face = 0; face < roof_.faces.size(); ++face) layout_.fill(face, racks, options.layout, roof_);
  remarks_.is_unfit = std::ranges::none_of(roof_.faces, &Face::holds_modules);
  if (yields != nullptr) empty_poor_faces(options.least_yield_share, *yields);

  const auto fullest = std::ranges::max_element(roof_.fields, {}, &ModuleField::modules);
  count_capacity(options, system);

  group_modules(row_shade_of(options, system), roof_);
  // An empty roof still has the yield that its modules would have had.
  if (roof_.groups.empty())
    roof_.groups.push_back({static_cast<int>(fullest - roof_.fields.begin()), fullest->tilt_deg, fullest->azimuth_deg});
}

void RoofDesigner::count_capacity(const RoofOptions& options, const SystemOptions& system) {
  if (capacity_kwp(roof_.modules() * options.layout.module_m2(), system.efficiency) < options.least_kwp) {
    for (ModuleField& field : roof_.fields) field.modules = 0;
  }
  roof_.usable_m2 = roof_.modules() * options.layout.module_m2();
  roof_.capacity_kwp = capacity_kwp(roof_.usable_m2, system.efficiency);
}

PvSystem RoofDesigner::best_flush_system(YieldModel& yields) const {
  PvSystem flush = system_;
  flush.follows_roof = true;
  flush.plane = {yields.best_tilt_deg(), towards_equator_deg(yields.latitude_deg())};
  return flush;
}

void RoofDesigner::leave_out_poor_modules(const RoofOptions& options, const SystemOptions& system, PvArray& array) {
  const double least_kwh_kwp =
      options.least_yield_share * array.model().plane_yield(best_flush_system(array.model())).yield.kwh_kwp;
  std::vector<double> good_in_field(roof_.fields.size());
  std::size_t best = 0;
  for (std::size_t i = 0; i < roof_.groups.size(); ++i) {
    if (array.set_kwh_kwp(i) >= least_kwh_kwp) good_in_field[roof_.groups[i].field] += roof_.groups[i].modules;
    if (array.group_kwh_kwp(i) > array.group_kwh_kwp(best)) best = i;
  }
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < roof_.groups.size(); ++i) {
    if (array.set_kwh_kwp(i) >= least_kwh_kwp && good_in_field[roof_.groups[i].field] >= 0.5) kept.push_back(i);
  }
  if (kept.size() == roof_.groups.size()) return;

  ModuleGroup stand_in = roof_.groups[best];
  keep_groups(kept, roof_);
  count_capacity(options, system);
  if (roof_.modules() == 0) {
    // An empty roof still has the yield that its best modules would have had.
    stand_in.modules = 1;
    roof_.groups.assign(1, stand_in);
    kept.assign(1, best);
  }
  array.keep_groups(kept);
}

void RoofDesigner::empty_poor_faces(double least_yield_share, YieldModel& yields) {
  if (std::ranges::none_of(roof_.faces, &Face::is_optional)) return;
  PvSystem flush = best_flush_system(yields);
  const double least_kwh_kwp = least_yield_share * yields.yield_of(flush).kwh_kwp;
  for (ModuleField& field : roof_.fields) {
    if (field.modules == 0 || !roof_.faces[field.face].is_optional) continue;
    flush.plane = {field.tilt_deg, field.azimuth_deg};
    if (yields.yield_of(flush).kwh_kwp < least_kwh_kwp) field.modules = 0;
  }
}

/// Without a layout, all the modules are on the plane that the settings give.
void RoofDesigner::add_only_group(const Building& building, const RoofOptions& options) {
  ModuleGroup group{.tilt_deg = system_.plane.tilt_deg, .azimuth_deg = system_.plane.azimuth_deg};
  if (options.row_loss && roof_.method != RoofMethod::given)
    group.ground_cover = ground_cover_by_share(system_.plane.tracking, roof_.usable_m2 / building.area_m2);
  roof_.groups.push_back(group);
}

}  // namespace roofyield
