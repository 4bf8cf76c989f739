#pragma once

#include <map>

#include "totals/case_columns.hpp"
#include "totals/rollup.hpp"

namespace roofyield {

/// Screens zones for early adoption and for impact on the utility.
///
/// Rows that come with `pv_to_load` and `capex` are classed as they are. Others are first sized for one typical
/// customer, once for each class and export scheme. It holds its rows in memory, since adoption is judged among them.
class HotspotsStage final : public Stage {
 public:
  HotspotsStage(Plan& plan, const HotspotsSpec& spec);
  ~HotspotsStage() override;
  HotspotsStage(const HotspotsStage&) = delete;
  HotspotsStage& operator=(const HotspotsStage&) = delete;

  Step step(Work& work) override;
  void finish() override;

 private:
  struct Case;

  void add_case(const Plan& plan, const HotspotsSpec& spec, const std::string& preset, const std::string& scheme);
  /// The run's record, with the settings that the cases share. One that differs is null there, and is under `cases`.
  std::string record_of_cases(const Plan& plan) const;
  /// For rows of an earlier run, whose customers stay judged by the bill or by spending unless this run says which.
  /// Returns that run's record, with the rule of adoption that now applies.
  std::string take_recorded_rule(const Plan& plan);
  bool is_judged_by_bill(const Parameters& parameters, const std::string& case_name) const;
  Batch classify(const Case& own, const Batch& sized) const;

  bool sizing_;
  bool is_whole_input_;
  std::size_t input_columns_;
  CaseColumns earlier_cases_;
  std::map<std::string, bool> recorded_by_bill_;  ///< By the name of an earlier case, or "" for every row.
  std::vector<std::unique_ptr<Case>> cases_;
  Batch rows_;
  std::unique_ptr<Plan> branch_;
};

}  // namespace roofyield
