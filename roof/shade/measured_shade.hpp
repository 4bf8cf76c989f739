#pragma once

#include <vector>

#include "roof/building.hpp"
#include "roof/layout/outline.hpp"
#include "roof/roof.hpp"
#include "roof/shade/horizon_tracer.hpp"
#include "roof/shade/model_surface.hpp"

namespace roofyield {

/// The shade on a measured roof, from its surface or else from the roofs of its city model.
///
/// Rows are cut into pieces of a few modules, and each piece gets a horizon. Pieces of one field whose horizons are
/// alike make one group with their mean horizon, so the yield is found once for all of them.
class MeasuredShade {
 public:
  /// How far above the roof the modules and the irradiation of a face are taken to be. An assumption.
  static constexpr double eye_m = 0.2;

  /// `model` is null when the input is no city model. With `views_faces`, faces get views of their own too.
  MeasuredShade(double radius_m, ModelSurface* model, bool views_faces)
      : tracer_(radius_m), model_(model), views_faces_(views_faces) {}

  /// Adds views to a roof whose modules are grouped, and gives each group its own. It may split groups to do so.
  void shade(const Building& building, Roof& roof);
  /// Set to the last roof's surroundings.
  const HorizonTracer& tracer() const { return tracer_; }

 private:
  void split_field(std::size_t field_index, Roof& roof);
  void copy_split(std::size_t from_field, std::size_t field_index, Roof& roof);
  /// Returns the group that takes a piece with the horizon in hand, of those from `first_group` on.
  int add_to_group(const ModuleGroup& piece, Point place, std::size_t first_group, Roof& roof);
  void view_face(Face& face, double spacing_m, Roof& roof);

  HorizonTracer tracer_;
  ModelSurface* model_;
  bool views_faces_;
  Outline outline_;
  Horizon horizon_;
  std::vector<ModuleGroup> whole_groups_;
  std::vector<ModuleRun> whole_runs_;
};

}  // namespace roofyield
