#pragma once

#include "pipeline/engine/destination.hpp"
#include "totals/number_column.hpp"

namespace roofyield {

/// Writes the rows, with the columns that they have at this point of the run.
class WriteStage final : public Stage {
 public:
  WriteStage(Plan& plan, const Destination& destination);

  Step step(Work& work) override;
  void finish() override;

 private:
  void sample(Work& work);

  const Destination& destination_;
  NumberColumn styled_;
  std::string styled_name_;
  std::string tile_layer_;
  bool is_points_;
  std::vector<double> samples_;  ///< Of the styled column: its least, its greatest, and every `stride_`th value.
  std::int64_t stride_ = 1, seen_ = 0;
  std::optional<std::size_t> status_;
  std::unique_ptr<Writer> writer_;
};

}  // namespace roofyield
