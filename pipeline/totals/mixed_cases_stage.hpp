#pragma once

#include <set>

#include "core/log.hpp"
#include "core/text.hpp"
#include "pipeline/engine/stage.hpp"
#include "totals/case_columns.hpp"

namespace roofyield {

/// Goes before a step that adds rows up into `result`, and warns if they are of several cases.
class MixedCasesStage final : public Stage {
 public:
  MixedCasesStage(Plan& /*plan*/, CaseColumns cases, std::string result)
      : cases_(std::move(cases)), result_(std::move(result)) {}

  Step step(Work& /*work*/) override {
    return [this](Work& work) {
      std::set<std::string> names;
      for (std::size_t row = 0; row < work.batch.size(); ++row) names.insert(cases_.name_of(work.batch, row));
      work.commits.emplace_back([this, names = std::move(names)] { names_.insert(names.begin(), names.end()); });
    };
  }

  void finish() override {
    if (names_.size() < 2) return;
    warn(
        fmt::format("{} adds up alternative cases of the same zones, such as {} and {}. Choose one customer_class and "
                    "export_scheme with --where, or use aggregate --by with both columns",
                    result_, quote(*names_.begin()), quote(*names_.rbegin())));
  }

 private:
  CaseColumns cases_;
  std::string result_;
  std::set<std::string> names_;
};

}  // namespace roofyield
