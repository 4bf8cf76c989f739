#include "pipeline/module_placer.hpp"

#include "core/wkb.hpp"

namespace roofyield {
namespace {

// Assumptions.
constexpr double usual_pitch_deg = 30;
constexpr double east_west_tilt_deg = 10;
/// A steeper plane is a wall, and its footprint says nothing of its area.
constexpr double steepest_roof_deg = 70;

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
    const double behind =
        row_loss && field.ground_cover > 0 ? 1 - static_cast<double>(field.front_places) / field.places : 0;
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

RoofForm ModulePlacer::form_of(const Batch& batch, std::size_t row, const Parameters& parameters,
                               const PvSystem* system) const {
  const Plane& given = parameters.system.plane;
  RoofForm form{parameters.roof.shape, given.tilt_deg, given.azimuth_deg, batch.columns[roof_.latitude].real(row)};
  const bool one_plane =
      exists(given.tilt_deg) && exists(given.azimuth_deg) && parameters.roof.layout.racks != Racks::east_west;
  if (form.shape == RoofShape::automatic) form.shape = one_plane ? RoofShape::plane : tags_.shape(batch, row);
  if (form.shape == RoofShape::automatic || given.tracking != Tracking::fixed || given.tilt_deg > steepest_roof_deg)
    form.shape = RoofShape::flat;

  if (form.shape != RoofShape::flat) {
    if (!exists(form.tilt_deg)) form.tilt_deg = value_or(tags_.angle_deg(batch, row), usual_pitch_deg);
    if (!exists(form.azimuth_deg)) form.azimuth_deg = tags_.direction_deg(batch, row);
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
  const RoofForm form = form_of(batch, row, parameters, system);
  const std::span<ModuleField> fields = state.layout.place(state.metres, form, options.layout);
  if (form.shape == RoofShape::gable && model != nullptr)
    drop_poor_planes(fields, form.tilt_deg, options.least_yield_share, *model, *system);
  if (fields.back().modules > fields[0].modules) std::swap(fields[0], fields[1]);

  int modules = 0;
  for (const ModuleField& field : fields) modules += field.modules;
  if (capacity_kwp(modules * options.layout.module_m2(), parameters.system.efficiency) < options.least_kwp) {
    modules = 0;
    for (ModuleField& field : fields) field.modules = 0;
  }
  if (modules == 0) empty_.add(batch.row_numbers[row]);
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
  empty_.report("no room for roof.min_kwp of modules, so capacity and energy are 0");
  if (table_) table_->close();
}

}  // namespace roofyield
