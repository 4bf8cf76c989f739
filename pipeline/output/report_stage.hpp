#pragma once

#include <map>

#include "pipeline/engine/destination.hpp"
#include "pipeline/engine/zones.hpp"
#include "report/report_page.hpp"
#include "totals/case_columns.hpp"
#include "totals/sensitivity_totals.hpp"
#include "totals/supply_totals.hpp"

namespace roofyield {

/// Writes one HTML page about the rows. Its map shows the zones if there are any; else the rows themselves while they
/// are few; else square cells that grow until they are few.
class ReportStage final : public Stage {
 public:
  ReportStage(Plan& plan, const ReportSpec& spec);

  Step step(Work& work) override;
  void finish() override;

 private:
  struct Row {
    ReportArea area;  ///< Apart from its group, only filled in for rows that may be listed.
    Point place;
    std::size_t zone;
    double energy_kwh;
  };

  void read(Work& work, Zones::Finder* finder, Footprints::Frame lon_lat);
  ReportArea describe_row(const Batch& batch, std::size_t row, const Shape& shape, std::span<const double> terms) const;
  void add(Row row, std::span<const double> terms);
  /// Also decides whether the rows are too many to be shown one by one.
  void count(const std::string& case_name);
  void add_to_cell(Point place, std::span<const double> terms);
  ReportArea area_of(std::string name, Shape shape, std::span<const double> sums) const;
  std::vector<ReportArea> zone_areas() const;
  std::vector<ReportArea> cell_areas() const;

  const Destination& destination_;
  Rollup rollup_;
  SupplyTotals supply_;
  SensitivityTotals sensitivity_;
  ReportPage page_;
  std::optional<Zones> zones_;
  std::optional<std::size_t> name_;
  std::optional<std::size_t> region_;  ///< Only in a table of hotspots.
  CaseColumns cases_;
  std::vector<std::pair<std::string, std::size_t>> extras_;
  NumberColumn energy_;
  bool has_geometry_;

  std::map<std::string, std::int64_t> rows_by_case_;
  std::atomic<bool> is_large_{false};
  std::atomic<double> least_listed_kwh_{-unlimited};
  Rollup::Sums total_;
  std::vector<Rollup::Sums> by_zone_;
  std::vector<ReportArea> features_;
  std::multimap<double, ReportArea, std::greater<>> largest_;
  double cell_deg_;
  std::map<std::pair<std::int64_t, std::int64_t>, Rollup::Sums> cells_;
};

}  // namespace roofyield
