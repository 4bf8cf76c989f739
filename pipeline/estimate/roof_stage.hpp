#pragma once

#include "pipeline/engine/stage.hpp"
#include "pipeline/stages/row_settings.hpp"
#include "roof/faces/roof_tags.hpp"
#include "roof/share_classes.hpp"

namespace roofyield {

/// Adds each roof's ground area, and its place for later stages. It also adds the module area and capacity, but leaves
/// them to the module placer where they come from a layout.
class RoofStage final : public Stage {
 public:
  struct State;
  struct Columns {
    std::size_t area, usable, capacity, latitude, longitude;
  };

  RoofStage(Plan& plan, const EstimateSpec& spec, const RowSettingsStage& settings);

  const Columns& columns() const { return columns_; }

  Step step(Work& work) override;
  void run(Work& work, State& state);
  void finish() override;

 private:
  /// Returns the method's name.
  std::string_view find_capacity(Work& work, std::size_t row, const Shape& shape, const Parameters& parameters);

  ShareClasses classes_;
  RoofTags tags_;
  const RowSettingsStage& settings_;
  bool has_geometry_;
  bool needs_size_;
  bool ignore_roofs_;
  Columns columns_{};
  std::size_t method_ = 0;
  Tally without_area_, off_earth_, too_large_, without_roof_;
};

}  // namespace roofyield
