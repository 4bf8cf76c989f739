#pragma once

#include "pipeline/engine/stage.hpp"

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
  /// Sizes the rows where they need it, and screens them.
  Batch table_of(const Case& own) const;

  bool sizing_;
  bool is_whole_input_;
  std::size_t input_columns_, first_screened_ = 0;
  std::vector<std::size_t> sized_columns_;  ///< In the table that it makes.
  std::vector<std::unique_ptr<Case>> cases_;
  Batch rows_;
  std::unique_ptr<Plan> branch_;
};

}  // namespace roofyield
