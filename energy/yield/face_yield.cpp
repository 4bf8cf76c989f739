#include "energy/yield/face_yield.hpp"

#include <algorithm>

#include "roof/layout/module_groups.hpp"

namespace roofyield {
namespace {

void count_modules(const Roof& roof, std::span<const int> by_field, std::span<FaceYield> faces) {
  for (FaceYield& face : faces) face.modules = 0;
  for (std::size_t i = 0; i < by_field.size(); ++i) faces[roof.fields[i].face].modules += by_field[i];
  const double module_kwp = roof.capacity_kwp / std::max(roof.modules(), 1);
  for (FaceYield& face : faces) face.capacity_kwp = face.modules * module_kwp;
}

}  // namespace

void find_face_irradiation(const Roof& roof, const PvSystem& system, YieldModel& model, std::span<FaceYield> faces) {
  PvSystem surface = system;
  surface.follows_roof = true;
  // Tables and given yields know no irradiation, but still know what share of the yield a horizon takes.
  const auto level_of = [](const Yield& yield) { return value_or(yield.poa_kwh_m2, yield.kwh_kwp); };
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const Face& face = roof.faces[i];
    surface.plane = {face.tilt_deg, value_or(face.azimuth_deg, towards_equator_deg(model.latitude_deg()))};
    surface.horizon = system.horizon;
    const Yield open = model.plane_yield(surface).yield;
    double left = face.first_view == face.end_view ? 1 : 0;
    for (std::size_t view = face.first_view; view < face.end_view; ++view) {
      surface.horizon = roof.views[view].horizon;
      surface.horizon.raise_to(system.horizon);
      left += roof.views[view].share * level_of(model.plane_yield(surface).yield) / level_of(open);
    }
    left = std::min(value_or(left, 1), 1.0);
    faces[i].surface_kwh_m2 = open.poa_kwh_m2 * left;
    faces[i].shade_loss = 1 - left;
  }
}

void share_among_faces(const Roof& roof, const PvArray& array, const ArrayOutput& output, std::span<FaceYield> faces) {
  if (faces.empty() || !exists(output.capacity_kwp)) return;
  if (roof.fields.empty()) {
    faces[0].capacity_kwp = output.capacity_kwp;
    faces[0].energy_kwh = output.energy_kwh();
    return;
  }
  count_modules(roof, modules_by_field(roof, output.taken), faces);

  std::vector<double> taken(faces.size());
  std::vector<double> taken_times_yield(faces.size());
  for (std::size_t group = 0; group < output.taken.size(); ++group) {
    const std::size_t face = roof.fields[roof.groups[group].field].face;
    taken[face] += output.taken[group];
    taken_times_yield[face] += output.taken[group] * array.group_kwh_kwp(group);
  }
  double unclipped_kwh = 0;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    faces[i].energy_kwh = taken[i] > 0 ? faces[i].capacity_kwp * taken_times_yield[i] / taken[i] : 0;
    unclipped_kwh += faces[i].energy_kwh;
  }
  if (unclipped_kwh == 0) return;
  for (FaceYield& face : faces) face.energy_kwh *= output.energy_kwh() / unclipped_kwh;
}

void share_among_faces(const Roof& roof, std::span<FaceYield> faces) {
  if (faces.empty()) return;
  if (roof.fields.empty()) {
    faces[0].capacity_kwp = roof.capacity_kwp;
    return;
  }
  count_modules(roof, modules_by_field(roof), faces);
}

}  // namespace roofyield
