#pragma once

#include "pipeline/engine/job.hpp"
#include "pipeline/engine/stage.hpp"
#include "totals/roof_sources.hpp"

namespace roofyield {

/// Counts rows by status and adds up capacity and energy. In a strict run, it fails at the first row that is not ok.
class SummaryStage final : public Stage {
 public:
  explicit SummaryStage(Plan& plan);

  const RunSummary& summary() const { return summary_; }
  Step step(Work& work) override;

 private:
  std::string input_name_;
  bool strict_;
  std::optional<std::size_t> capacity_, energy_, roof_kwp_, roof_source_;
  RoofSourceColumn sources_;
  bool has_areas_;
  RunSummary summary_;
};

}  // namespace roofyield
