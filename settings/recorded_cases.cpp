#include "settings/recorded_cases.hpp"

#include <nlohmann/json.hpp>

namespace roofyield {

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
