#pragma once

#include <optional>

#include "pipeline/output/side_table.hpp"
#include "study/array.hpp"
#include "study/assessment.hpp"

namespace roofyield {

/// The tables that hold many rows for each roof.
class DetailTables {
 public:
  DetailTables(Plan& plan, const EstimateSpec& spec, bool has_load, bool has_inverters);

  bool wants_hours() const { return hours_.has_value(); }
  bool wants_faces() const { return faces_.has_value(); }
  bool wants_candidates() const { return candidates_.has_value(); }

  /// Queues one roof's rows for each table that was asked for. `number` is its row in the input, from 0.
  void add(Work& work, std::int64_t number, const Array& array, const Assessment& value);
  void close();

 private:
  void add_faces(Work& work, std::int64_t number, const Roof& roof, std::vector<FaceYield> yields);
  /// `counts` has the modules to show of each field, and `ranks` the order in which groups are built.
  void add_modules(Work& work, std::int64_t number, const Roof& roof, std::span<const int> counts,
                   std::span<const int> ranks);
  void add_hours(Work& work, std::int64_t number, const Assessment& value);
  void add_cash_flow(Work& work, std::int64_t number, const Assessment& value);
  void add_candidates(Work& work, std::int64_t number, const Assessment& value, const PvArray& array);

  std::optional<SideTable> faces_, modules_, hours_, cash_flows_, candidates_;
};

}  // namespace roofyield
