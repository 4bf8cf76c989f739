#pragma once

#include <optional>
#include <vector>

#include "core/log.hpp"
#include "pipeline/engine/destination.hpp"
#include "roof/calibration/class_fit.hpp"
#include "totals/number_column.hpp"

namespace roofyield {

/// Gathers the results of measured roofs, and writes a settings file that treats other footprints like them.
class CalibrateStage final : public Stage {
 public:
  CalibrateStage(Plan& plan, const CalibrateSpec& spec);

  Step step(Work& work) override;
  void finish() override;

 private:
  struct Sample {
    std::vector<MeasuredRoof> roofs{};
    double capacity_kwp = 0, usable_m2 = 0;  ///< Of the roofs that have both.
    double latitude_sum_deg = 0, places = 0;
    std::int64_t unmeasured = 0;
  };

  Sample read(const Batch& batch, std::span<const Shape> lon_lat);
  void add(const Sample& part);
  void relate_to_highest_yield();
  void warn_of_thin_classes(const std::vector<RoofClass>& classes) const;

  RunContext& run_;
  const Destination& destination_;
  std::string input_name_, use_name_;
  bool has_places_;
  std::optional<std::size_t> source_, use_;
  NumberColumn area_, capacity_, usable_, relative_yield_, yield_;
  Sample sample_;
  Tally incomplete_;
};

}  // namespace roofyield
