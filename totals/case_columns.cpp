#include "totals/case_columns.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace roofyield {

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

Json settings_by_case(const Json& record) {
  Json cases = Json::object();
  for (const Json& item : member_at(record, "/cases")) {
    Json settings = member_at(record, "/settings");
    const Json& own = member_at(item, "/settings");
    if (!settings.is_object() || !own.is_object()) continue;
    settings.update(own);
    const std::string name = text_at(item, "/customer_class");
    cases[name + (name.empty() ? "" : ", ") + text_at(item, "/export_scheme")] = std::move(settings);
  }
  return cases;
}

}  // namespace roofyield
