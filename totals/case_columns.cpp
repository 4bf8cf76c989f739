#include "totals/case_columns.hpp"

#include <algorithm>
#include <set>

#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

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

}  // namespace

CaseColumns::CaseColumns(const Schema& schema, std::span<const std::string> ignored) {
  const auto customer_class = schema.find("customer_class");
  const auto export_scheme = schema.find("export_scheme");
  if (!customer_class || !export_scheme || !schema.find("impact")) return;
  for (const std::size_t column : {*customer_class, *export_scheme}) {
    if (std::ranges::none_of(ignored, [&](const std::string& name) { return schema.find(name) == column; }))
      columns_.push_back(column);
  }
}

std::string CaseColumns::name_of(const Batch& batch, std::size_t row) const {
  std::string name;
  for (const std::size_t column : columns_) {
    if (!name.empty() && !batch.columns[column].is_null(row)) name += ", ";
    batch.columns[column].append_text(name, row);
  }
  return name;
}

void warn_of_mixed_cases(Plan& plan, std::string result, std::span<const std::string> by) {
  CaseColumns cases(plan.schema, by);
  if (!cases.empty()) plan.add<MixedCasesStage>(std::move(cases), std::move(result));
}

}  // namespace roofyield
