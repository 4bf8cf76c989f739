#include <numeric>

#include "core/error.hpp"
#include "pipeline/stages/row_stages.hpp"
#include "totals/roof_sources.hpp"

namespace roofyield {
namespace {

std::optional<std::size_t> result_column(const Schema& schema, std::string_view name) {
  const auto found = schema.find(name);
  return found && is_real(schema.fields[*found].type) &&
                 (schema.is_from_a_run || schema.fields[*found].role == Role::result)
             ? found
             : std::nullopt;
}

void add_to(double& total, double value) {
  if (exists(value)) total = value_or(total, 0) + value;
}

double sum_of(const Batch& batch, std::optional<std::size_t> column) {
  double sum = missing;
  for (std::size_t row = 0; column && row < batch.size(); ++row) add_to(sum, batch.columns[*column].real(row));
  return sum;
}

constexpr std::array<std::string_view, status_names.size()> status_causes{
    "",
    "its polygon is not valid",
    "part of it has no data",
    "there is no data for it",
    "it has no geometry",
    "its geometry is malformed, has no area, or is not on the Earth"};

class SummaryStage final : public Stage {
 public:
  explicit SummaryStage(Plan& plan)
      : input_name_(plan.input_name),
        strict_(plan.strict),
        capacity_(result_column(plan.schema, "capacity_kwp")),
        energy_(result_column(plan.schema, "energy_kwh")),
        roof_kwp_(result_column(plan.schema, "roof_kwp")),
        sources_(plan.schema),
        has_areas_(plan.settings.is_set("roof.area_m2")) {
    const auto source = plan.schema.find("roof_source");
    if (source && plan.schema.fields[*source].role == Role::result) roof_source_ = source;
  }

  const RunSummary& summary() const { return summary_; }
  Step step(Work& /*work*/) override {
    return [this](Work& work) {
      const Batch& batch = work.batch;
      RunSummary part{.capacity_kwp = sum_of(batch, capacity_),
                      .energy_kwh = sum_of(batch, energy_),
                      .roof_kwp = sum_of(batch, roof_kwp_),
                      .has_assumed_roofs = sources_.has_assumed_roofs(batch, has_areas_)};
      for (std::size_t row = 0; row < batch.size(); ++row) {
        const auto status = static_cast<std::size_t>(batch.status[row]);
        ++part.by_status[status];
        if (roof_source_ && !batch.columns[*roof_source_].is_null(row))
          ++part.by_roof_source[std::string(batch.columns[*roof_source_].bytes(row))];
        if (strict_ && batch.status[row] != Status::ok) {
          throw DataError(
              "{}, feature {}: {} (status {}). Fix the feature, or leave out --strict to keep the row and continue",
              input_name_, batch.row_numbers[row] + 1, status_causes[status], status_names[status]);
        }
      }
      work.commits.emplace_back([this, part] {
        for (std::size_t i = 0; i < part.by_status.size(); ++i) summary_.by_status[i] += part.by_status[i];
        for (const auto& [source, count] : part.by_roof_source) summary_.by_roof_source[source] += count;
        add_to(summary_.capacity_kwp, part.capacity_kwp);
        add_to(summary_.energy_kwh, part.energy_kwh);
        add_to(summary_.roof_kwp, part.roof_kwp);
        summary_.has_assumed_roofs |= part.has_assumed_roofs;
      });
    };
  }

 private:
  std::string input_name_;
  bool strict_;
  std::optional<std::size_t> capacity_, energy_, roof_kwp_, roof_source_;
  RoofSourceColumn sources_;
  bool has_areas_;
  RunSummary summary_;
};

}  // namespace

const RunSummary& add_summary_stage(Plan& plan) { return plan.add<SummaryStage>().summary(); }

std::int64_t RunSummary::rows() const { return std::accumulate(by_status.begin(), by_status.end(), std::int64_t{0}); }

}  // namespace roofyield
