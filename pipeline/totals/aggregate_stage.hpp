#pragma once

#include <unordered_map>

#include "pipeline/engine/partial_sums.hpp"
#include "pipeline/engine/zones.hpp"
#include "totals/rollup.hpp"

namespace roofyield {

/// Adds rows up by zone or by the values of columns, and passes the totals to steps of their own.
class AggregateStage final : public Stage, public Summable {
 public:
  AggregateStage(Plan& plan, const AggregateSpec& spec);

  Step step(Work& work) override;
  void finish() override;
  void save_sums(SumsWriter& file) const override;
  void load_sums(SumsReader& file) override;

 private:
  void add_by_zone(Work& work, Zones::Finder& finder);
  void add_by_columns(Work& work);
  /// The position in `sums_` of the group that has this row's keys. A new key makes a new group.
  std::size_t group_of(const Batch& keys, std::size_t row);
  void add_outside_row(Batch& rows) const;

  Rollup rollup_;
  std::optional<Zones> zones_;
  std::vector<std::size_t> by_;
  std::unordered_map<std::string, std::size_t> groups_;
  Batch keys_;  ///< A row for each group.
  std::vector<Rollup::Sums> sums_;
  std::size_t first_total_ = 0;
  std::unique_ptr<Plan> branch_;
};

}  // namespace roofyield
