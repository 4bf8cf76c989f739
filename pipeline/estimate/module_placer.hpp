#pragma once

#include "core/log.hpp"
#include "energy/yield/yield_model.hpp"
#include "geo/local_frame.hpp"
#include "pipeline/estimate/roof_stage.hpp"
#include "pipeline/output/side_table.hpp"
#include "roof/faces/roof_tags.hpp"
#include "roof/layout/layout.hpp"

namespace roofyield {

/// Lays out the roofs that want it, and fills in their capacity. It is a part of the energy stage, since the tilt of
/// racks and the worth of a plane depend on the climate.
class ModulePlacer {
 public:
  struct State {
    Footprints::Frame lon_lat;
    Layout layout{};
    Shape metres{};
  };

  ModulePlacer(Plan& plan, const EstimateSpec& spec, const RoofStage& roof);

  /// `model` is settled and `system` is its own, or else both are null for a roof without a yield.
  void place(Work& work, std::size_t row, const Parameters& parameters, YieldModel* model, const PvSystem* system,
             State& state);
  void finish();

 private:
  RoofForm form_of(const Shape& metres, double latitude_deg, const BuildingTags& tags, const Parameters& parameters,
                   const PvSystem* system) const;
  void write(Work& work, std::size_t row, const LocalFrame& frame, const Layout& layout, const ModuleField& field,
             double tilt_deg);

  RoofStage::Columns roof_;
  RoofTags tags_;
  std::optional<SideTable> table_;
  Tally empty_, unfit_, made_pitched_;
};

}  // namespace roofyield
