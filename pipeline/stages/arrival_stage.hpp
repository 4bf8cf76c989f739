#pragma once

#include <atomic>

#include "core/log.hpp"
#include "pipeline/engine/input.hpp"
#include "pipeline/engine/stage.hpp"

namespace roofyield {

/// The first stage. It says why rows are invalid before any model has seen them, and why there are none.
class ArrivalStage final : public Stage {
 public:
  ArrivalStage(Plan& plan, const Input& input);

  Step step(Work& work) override;
  void finish() override;

 private:
  std::optional<std::size_t> earlier_status_;
  std::string if_empty_;
  std::atomic<bool> any_row_{false};
  Tally carried_, malformed_;
};

}  // namespace roofyield
