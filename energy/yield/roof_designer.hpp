#pragma once

#include <functional>
#include <vector>

#include "energy/yield/pv_array.hpp"
#include "roof/faces/footprint_faces.hpp"
#include "roof/layout/layout.hpp"
#include "roof/module_area.hpp"
#include "roof/shade/horizon_source.hpp"

namespace roofyield {

/// Takes one building after another to its faces, modules and horizons, for one thread. Every command and route gets
/// a roof's capacity from here.
class RoofDesigner {
 public:
  /// What a user may want to be told of the last roof.
  struct Remarks {
    bool is_too_large = false;  ///< For a layout.
    bool is_unfit = false;      ///< None of its faces can hold modules.
    bool is_far_from_calibration = false;
    bool has_unknown_use = false;  ///< The calibration has classes for other uses, and none for this one.
    bool made_pitched = false;     ///< The settings made a pitched plane of what may be a flat roof.
  };

  /// They must outlive the designer. With `wants_faces`, a roof without a layout gets a face too.
  struct Sources {
    std::vector<FaceSource*> faces{};
    HorizonSource* horizons = nullptr;  ///< For roofs that were not measured.
    HorizonSource* measured_horizons = nullptr;
    bool wants_faces = false;
    /// Called once a roof with a yield has any measured faces, and before its yields are found. It may set the terrain.
    std::function<void(const Building&, const Roof&)> set_surroundings{};
  };

  RoofDesigner(const ShareClasses& classes, Sources sources) : classes_(classes), sources_(std::move(sources)) {}

  /// The climate decides how racks are tilted and which modules are worth having, so `array`'s model is at the
  /// building's site, and `array` is then set to the roof. It is null for a building without a yield, which gets only
  /// its capacity. The roof lives until the next call.
  const Roof& design(const Building& building, const RoofOptions& options, const SystemOptions& system, PvArray* array);

  /// For a roof with a yield: the system that the settings describe there.
  const PvSystem& system() const { return system_; }
  /// For a roof with a yield: that of flush modules on the place's best plane, without the shade of its surroundings.
  double best_kwh_kwp(YieldModel& yields) const { return yields.yield_of(best_flush_system(yields)).kwh_kwp; }
  const Remarks& remarks() const { return remarks_; }

 private:
  bool measure_faces(const Building& building);
  void assume_faces(const Building& building, const GivenForm& form);
  void calibrate(const Building& building, const Calibration& calibration, double efficiency, YieldModel* yields);
  void add_plain_face(const Building& building);
  RackForm rack_form(double latitude_deg, const RoofOptions& options, const SystemOptions& system,
                     bool has_yield) const;
  void lay_out(const Building& building, const RoofOptions& options, const SystemOptions& system, YieldModel* yields);
  void empty_poor_faces(double least_yield_share, YieldModel& yields);
  void leave_out_poor_modules(const RoofOptions& options, const SystemOptions& system, PvArray& array);
  /// Sets the capacity from the fields, and empties them if it is too small.
  void count_capacity(const RoofOptions& options, const SystemOptions& system);
  PvSystem best_flush_system(YieldModel& yields) const;
  void add_only_group(const Building& building, const RoofOptions& options);

  const ShareClasses& classes_;
  Sources sources_;
  Layout layout_;
  Shape footprint_;
  PvSystem system_;
  Roof roof_;
  Remarks remarks_;
};

}  // namespace roofyield
