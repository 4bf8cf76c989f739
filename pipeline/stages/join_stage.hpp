#pragma once

#include <unordered_map>

#include "core/log.hpp"
#include "pipeline/engine/stage.hpp"
#include "pipeline/engine/table.hpp"

namespace roofyield {

/// Adds the columns of a table to the rows whose key matches. Case and outer spaces do not count.
class JoinStage final : public Stage {
 public:
  JoinStage(Plan& plan, const JoinSpec& spec);

  Step step(Work& work) override;
  void finish() override;

 private:
  std::string path_;
  Table table_;
  std::size_t key_ = 0;
  std::unordered_map<std::string, std::size_t> rows_;
  std::vector<std::pair<std::size_t, std::size_t>> columns_;  ///< The table's, and ours.
  Tally unmatched_;
};

}  // namespace roofyield
