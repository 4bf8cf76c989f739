#pragma once

#include <array>

#include "roof/layout/outline.hpp"
#include "roof/usable_area.hpp"

namespace roofyield {

/// What carries the modules.
struct RoofForm {
  RoofShape shape;
  double tilt_deg;
  double azimuth_deg;  ///< Missing to take it from the building or the equator.
  double latitude_deg;
  bool ridge_across = false;  ///< Without an azimuth, a pitched roof faces the short walls and not the long ones.
};

/// Modules that share a tilt and an azimuth.
struct ModuleField {
  /// Modules side by side from (x, y), in the layout's turned frame.
  struct Run {
    double x, y;
    int count;
  };

  double azimuth_deg = missing;
  double ground_cover = 0;  ///< A module's length up its slope over the pitch of the rows; 0 on a pitched roof.
  double width_m = 0, depth_m = 0, step_m = 0;  ///< Seen from above.
  std::vector<Run> runs;
  int places = 0;
  int front_places = 0;  ///< Those with no row before them.
  int modules = 0;       ///< What obstacles leave of the places.
};

/// Places modules on one roof after another, for one thread.
class Layout {
 public:
  /// One field, or two for a gable or east-west racks. They live until the next call, and may be emptied.
  std::span<ModuleField> place(const Shape& metres, const RoofForm& form, const LayoutOptions& options);

  /// Each module's corners, anticlockwise and in metres. Obstacles take their places evenly.
  std::vector<std::array<Point, 4>> corners(const ModuleField& field) const;

 private:
  /// Which part of a footprint's depth is filled, and how many modules deep a row is.
  enum class Band : std::uint8_t { whole, front, back, pairs };

  void fill(Band band, const RoofForm& form, const LayoutOptions& options, ModuleField& best);
  void fill_part(const Outline::Part& part, Stretch depth, double row_m, double gap_m, double setback_m,
                 ModuleField& field);

  Outline outline_;
  Point facing_{};
  std::array<ModuleField, 2> fields_;
  ModuleField trial_;
  std::vector<ModuleField::Run> runs_, best_runs_;
};

/// The pitch of a gable or a plane that rises `rise_m` from its eaves to its ridge.
double pitch_for_rise(const Shape& metres, const RoofForm& form, double rise_m);

/// The noon sun of the shortest day, to the nearest degree, and no lower than 15 so that polar rows stay in reach.
double winter_sun_deg(double latitude_deg);

}  // namespace roofyield
