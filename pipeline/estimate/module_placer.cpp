#include "pipeline/estimate/module_placer.hpp"

#include "geo/wkb.hpp"

namespace roofyield {
namespace {

// Assumptions.
constexpr double usual_pitch_deg = 30;
constexpr double east_west_tilt_deg = 10;
/// A steeper plane is a wall, and its footprint says nothing of its area.
constexpr double steepest_roof_deg = 70;

/// True when the settings leave the roof's shape open, and give a whole plane.
bool implies_plane(const Parameters& parameters) {
  const Plane& given = parameters.system.plane;
  return parameters.roof.shape == RoofShape::automatic && exists(given.tilt_deg) && exists(given.azimuth_deg) &&
         parameters.roof.layout.racks != Racks::east_west;
}

/// Empties the sides of a gable that give too little beside the best plane of the place.
void drop_poor_planes(std::span<ModuleField> fields, double tilt_deg, double least_share, YieldModel& model,
                      PvSystem system) {
  system.plane = {model.best_tilt_deg(), towards_equator_deg(model.latitude_deg())};
  const double least = least_share * model.yield_of(system).kwh_kwp;
  for (ModuleField& field : fields) {
    system.plane = {tilt_deg, field.azimuth_deg};
    if (model.yield_of(system).kwh_kwp < least) field.modules = 0;
  }
}

void arrange(std::span<const ModuleField> fields, int modules, Plane plane, bool row_loss, Arrangement& arrangement) {
  const auto add = [&](const ModuleField& field, double ground_cover, double share) {
    plane.azimuth_deg = field.azimuth_deg;
    plane.ground_cover = ground_cover;
    if (share > 0) arrangement.parts[arrangement.part_count++] = {plane, share};
  };
  if (modules == 0) add(fields[0], 0, 1);
  for (const ModuleField& field : fields) {
    if (field.modules == 0) continue;
    const double share = static_cast<double>(field.modules) / modules;
    // Trackers face every way in turn, so none of their rows is in front.
    const double front = plane.tracking == Tracking::fixed ? static_cast<double>(field.front_places) / field.places : 0;
    const bool can_shade = plane.tilt_deg > 0 || plane.tracking != Tracking::fixed;
    const double behind = row_loss && can_shade && field.ground_cover > 0 ? 1 - front : 0;
    add(field, field.ground_cover, share * behind);
    add(field, 0, share * (1 - behind));
  }
}

}  // namespace

ModulePlacer::ModulePlacer(Plan& plan, const EstimateSpec& spec, const RoofStage& roof)
    : roof_(roof.columns()), tags_(plan.schema) {
  if (!spec.modules_path.empty())
    table_.emplace(plan, plan.run.destinations.at(spec.modules_path), "modules",
                   std::vector<Field>{{"tilt_deg"}, {"azimuth_deg"}}, true);
}

RoofForm ModulePlacer::form_of(const Shape& metres, double latitude_deg, const BuildingTags& tags,
                               const Parameters& parameters, const PvSystem* system) const {
  const Plane& given = parameters.system.plane;
  RoofForm form{parameters.roof.shape, given.tilt_deg, given.azimuth_deg, latitude_deg, tags.ridge_across};
  if (form.shape == RoofShape::automatic) form.shape = implies_plane(parameters) ? RoofShape::plane : tags.shape;
  if (form.shape == RoofShape::automatic || given.tracking != Tracking::fixed || given.tilt_deg > steepest_roof_deg)
    form.shape = RoofShape::flat;

  if (form.shape != RoofShape::flat) {
    if (!exists(form.azimuth_deg)) form.azimuth_deg = tags.direction_deg;
    if (!exists(form.tilt_deg) && tags.angle_deg > 0) form.tilt_deg = tags.angle_deg;
    if (!exists(form.tilt_deg) && tags.roof_height_m > 0)
      form.tilt_deg = pitch_for_rise(metres, form, tags.roof_height_m);
    if (!exists(form.tilt_deg)) form.tilt_deg = usual_pitch_deg;
  } else if (parameters.roof.layout.racks == Racks::east_west) {
    form.tilt_deg = value_or(form.tilt_deg, east_west_tilt_deg);
  } else if (system != nullptr) {
    form.tilt_deg = system->plane.tilt_deg;
    if (parameters.system.optimize == Optimize::both) form.azimuth_deg = system->plane.azimuth_deg;
  } else {
    form.tilt_deg = value_or(form.tilt_deg, std::round(rough_tilt_deg(form.latitude_deg)));
  }
  return form;
}

void ModulePlacer::place(Work& work, std::size_t row, const Parameters& parameters, YieldModel* model,
                         const PvSystem* system, State& state) {
  Batch& batch = work.batch;
  const RoofOptions& options = parameters.roof;
  const Shape& lon_lat = work.footprints.in(state.lon_lat)[row];
  const LocalFrame frame(lon_lat.box.centre());
  frame.to_metres(lon_lat, state.metres);
  const BuildingTags tags = tags_.read(batch, row);
  const RoofForm form = form_of(state.metres, batch.columns[roof_.latitude].real(row), tags, parameters, system);
  const bool is_tagged_pitched = tags.shape == RoofShape::gable || tags.shape == RoofShape::plane;
  if (implies_plane(parameters) && form.shape == RoofShape::plane && form.tilt_deg > 0 && !is_tagged_pitched)
    made_pitched_.add(batch.row_numbers[row]);
  const bool is_curved = tags.is_curved && options.shape == RoofShape::automatic && !implies_plane(parameters);
  const bool is_unfit = is_curved || (form.shape != RoofShape::flat && form.tilt_deg > steepest_roof_deg);
  const std::span<ModuleField> fields = state.layout.place(is_unfit ? Shape() : state.metres, form, options.layout);
  if (form.shape == RoofShape::gable && model != nullptr)
    drop_poor_planes(fields, form.tilt_deg, options.least_yield_share, *model, *system);
  if (fields.back().modules > fields[0].modules) std::swap(fields[0], fields[1]);

  int modules = 0;
  for (const ModuleField& field : fields) modules += field.modules;
  if (capacity_kwp(modules * options.layout.module_m2(), parameters.system.efficiency) < options.least_kwp) {
    modules = 0;
    for (ModuleField& field : fields) field.modules = 0;
  }
  if (modules == 0) (is_unfit ? unfit_ : empty_).add(batch.row_numbers[row]);
  const double usable_m2 = modules * options.layout.module_m2();
  batch.columns[roof_.usable].set_real(row, usable_m2);
  batch.columns[roof_.capacity].set_real(row, capacity_kwp(usable_m2, parameters.system.efficiency));

  Plane plane = parameters.system.plane;
  plane.tilt_deg = form.tilt_deg;
  arrange(fields, modules, plane, options.row_loss, work.arrangements[row]);
  if (!table_) return;
  for (const ModuleField& field : fields) write(work, row, frame, state.layout, field, form.tilt_deg);
}

void ModulePlacer::write(Work& work, std::size_t row, const LocalFrame& frame, const Layout& layout,
                         const ModuleField& field, double tilt_deg) {
  work.commits.emplace_back([this, number = work.batch.row_numbers[row], frame, tilt_deg,
                             azimuth_deg = field.azimuth_deg, modules = layout.corners(field)] {
    Shape shape;
    for (const auto& corners : modules) {
      shape.clear();
      for (const int i : {0, 1, 2, 3, 0}) shape.points.push_back(frame.to_lon_lat(corners[i]));
      shape.end_ring(false);
      table_->add(number, {tilt_deg, azimuth_deg}, to_wkb(shape));
    }
  });
}

void ModulePlacer::finish() {
  made_pitched_.report(
      "taken as one pitched plane covered in modules, since system.tilt_deg and system.azimuth_deg are both set. That "
      "can hold twice as much as racks on a flat roof; --set roof.shape=flat gives racks, and roof.shape=plane keeps "
      "this");
  unfit_.report("a dome, a cone or steeper than 70 degrees, so capacity and energy are 0");
  empty_.report("no room for roof.min_kwp of modules, so capacity and energy are 0");
  if (table_) table_->close();
}

}  // namespace roofyield
