#pragma once

#include <optional>

#include "energy/yield/face_yield.hpp"
#include "finance/money_model.hpp"
#include "pipeline/output/side_table.hpp"

namespace roofyield {

/// The tables that hold many rows for each roof. Each call queues one roof's rows, for a table that was asked for.
class DetailTables {
 public:
  DetailTables(Plan& plan, const EstimateSpec& spec, bool has_load, bool has_inverters);

  bool wants_hours() const { return hours_.has_value(); }
  bool wants_faces() const { return faces_.has_value(); }
  bool wants_modules() const { return modules_.has_value(); }
  bool wants_candidates() const { return candidates_.has_value(); }

  /// `number` is the roof's row in the input, from 0.
  void add_faces(Work& work, std::int64_t number, const Roof& roof, std::vector<FaceYield> yields);
  /// `counts` has the modules to show of each field, and `ranks` the order in which groups are built.
  void add_modules(Work& work, std::int64_t number, const Roof& roof, std::span<const int> counts,
                   std::span<const int> ranks);
  /// `flows` is empty for a roof without a load.
  void add_hours(Work& work, std::int64_t number, const Hourly& kwh_kwp, double capacity_kwp, HourlyFlows flows);
  void add_cash_flow(Work& work, std::int64_t number, const CashFlowModel& model, const Candidate& chosen);
  void add_candidates(Work& work, std::int64_t number, const CashFlowModel& model, const std::vector<Candidate>& tried,
                      const PvArray& array);

  void close();

 private:
  std::optional<SideTable> faces_, modules_, hours_, cash_flows_, candidates_;
};

}  // namespace roofyield
