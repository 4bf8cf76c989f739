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

FaceIrradiation::FaceIrradiation(const Face& face, const PvSystem& system, const Sunshine& sunshine)
    : sunshine_(sunshine), base_horizon_(system.horizon), surface_(system) {
  surface_.follows_roof = true;
  surface_.plane = {face.tilt_deg, value_or(face.azimuth_deg, towards_equator_deg(sunshine.source().latitude_deg))};
  open_kwh_m2_ =
      sunshine.follows_plane() || face.tilt_deg == 0 ? sunshine.plane_yield(surface_).yield.poa_kwh_m2 : missing;
}

double FaceIrradiation::share_left(const Horizon& horizon) {
  if (!exists(open_level_)) open_level_ = sunshine_.relative_irradiation(surface_);
  surface_.horizon = horizon;
  surface_.horizon.raise_to(base_horizon_);
  return open_level_ > 0 ? std::min(sunshine_.relative_irradiation(surface_) / open_level_, 1.0) : 1;
}

void find_face_irradiation(const Roof& roof, const PvSystem& system, const Sunshine& sunshine,
                           std::span<FaceYield> faces) {
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const Face& face = roof.faces[i];
    FaceIrradiation irradiation(face, system, sunshine);
    double lost = 0;
    for (std::size_t view = face.first_view; view < face.end_view; ++view)
      lost += roof.views[view].share * (1 - irradiation.share_left(roof.views[view].horizon));
    faces[i].surface_kwh_m2 = irradiation.open_kwh_m2() * (1 - lost);
    faces[i].shade_loss = lost;
  }
}

std::vector<CellIrradiation> irradiate_cells(const Roof& roof, const HorizonTracer* tracer, const PvSystem& system,
                                             const Sunshine& sunshine) {
  const HeightPatch& surface = *roof.surface;
  std::vector<CellIrradiation> cells;
  Horizon horizon;
  for (const Face& face : roof.faces) {
    FaceIrradiation irradiation(face, system, sunshine);
    each_cell_run(face.outline, surface.cells, surface.width, surface.height, [&](int row, int first, int end) {
      for (int column = first; column < end; ++column) {
        double kwh_m2 = irradiation.open_kwh_m2();
        if (tracer != nullptr) {
          tracer->trace(surface.cells.to_metres(column, row), face.plane, MeasuredShade::eye_m, horizon);
          kwh_m2 *= irradiation.share_left(horizon);
        }
        cells.push_back({surface.first_column + column, surface.first_row + row, static_cast<float>(kwh_m2)});
      }
    });
  }
  return cells;
}

void share_among_faces(const Roof& roof, const PvArray& array, const ArrayOutput& output, std::span<FaceYield> faces) {
  if (faces.empty() || !exists(output.capacity_kwp)) return;
  if (roof.fields.empty()) {
    faces[0].capacity_kwp = output.capacity_kwp;
    faces[0].energy_kwh = output.energy_kwh();
    return;
  }
  const std::vector<double> by_group = array.modules_taken(output.capacity_kwp);
  count_modules(roof, modules_by_field(roof, by_group), faces);

  std::vector<double> taken(faces.size());
  std::vector<double> taken_times_yield(faces.size());
  for (std::size_t group = 0; group < by_group.size(); ++group) {
    const std::size_t face = roof.fields[roof.groups[group].field].face;
    taken[face] += by_group[group];
    taken_times_yield[face] += by_group[group] * array.group_kwh_kwp(group);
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
