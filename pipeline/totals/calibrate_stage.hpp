#pragma once

#include <atomic>

#include "core/log.hpp"
#include "pipeline/engine/destination.hpp"
#include "roof/calibration/measured_sample.hpp"
#include "totals/roof_sources.hpp"

namespace roofyield {

/// Gathers the results of measured roofs, and writes a settings file that treats other footprints like them.
class CalibrateStage final : public Stage {
 public:
  CalibrateStage(Plan& plan, const CalibrateSpec& spec);

  Step step(Work& work) override;
  void finish() override;

 private:
  void read(Work& work, std::span<const Shape> lon_lat);

  RunContext& run_;
  const Destination& destination_;
  std::string input_name_, use_name_;
  bool has_places_;
  RoofSourceColumn source_;
  std::optional<std::size_t> use_;
  NumberColumn area_, capacity_, usable_, relative_yield_, yield_;
  MeasuredSample sample_;
  std::atomic<std::int64_t> unmeasured_{0};
  Tally incomplete_;
};

}  // namespace roofyield
