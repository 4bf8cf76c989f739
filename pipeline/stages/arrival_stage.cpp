#include "pipeline/stages/arrival_stage.hpp"

#include <fmt/core.h>

namespace roofyield {
namespace {

std::string why_empty(const Plan& plan) {
  const InputSpec& spec = plan.run.input;
  if (!plan.is_whole_input) return {};
  if (spec.bbox)
    return fmt::format("no feature of {} is in --bbox, whose coordinates are read in {}", plan.input_name,
                       plan.crs.name());
  return fmt::format("{} has no features{}", plan.input_name, spec.read.where.empty() ? "" : " that meet --where");
}

}  // namespace

ArrivalStage::ArrivalStage(Plan& plan, const Input& input)
    : earlier_status_(input.earlier_status()), if_empty_(why_empty(plan)) {}

Stage::Step ArrivalStage::step(Work& /*work*/) {
  return [this](Work& work) {
    const Batch& batch = work.batch;
    if (batch.size() > 0) any_row_ = true;
    for (std::size_t row = 0; row < batch.size(); ++row) {
      if (batch.status[row] != Status::invalid) continue;
      const bool was_so = earlier_status_ && batch.columns[*earlier_status_].bytes(row) == name_of(Status::invalid);
      (was_so ? carried_ : malformed_).add(batch.row_numbers[row]);
    }
  };
}

void ArrivalStage::finish() {
  if (!any_row_ && !if_empty_.empty()) warn(if_empty_);
  malformed_.report(
      "the geometry is malformed or has no area, or the coordinates are not plain numbers, so the status is invalid");
  carried_.report(
      "the status was invalid in an earlier run, so the row is not computed; to try again, start from that run's "
      "input");
}

}  // namespace roofyield
