#include <regex>

#include "apps/serve/api.hpp"
#include "apps/serve/study_fields.hpp"
#include "core/log.hpp"
#include "formats/meter/meter_file.hpp"
#include "formats/meter/meter_year.hpp"

namespace roofyield::serve {
namespace {

/// The reader advises on settings, and two of them are this route's fields.
std::string in_terms_of_fields(const std::string& message) {
  static const std::regex setting(R"((?:--set )?load\.(column|unit))");
  return std::regex_replace(message.substr(0, 1000), setting, "$1");
}

}  // namespace

Json Api::read_load(const Fields& query) const {
  // The server's load.* settings describe its own file, so only its clock applies.
  const SiteOptions site = settings_.parameters().site;
  const MeterOptions options{.column = query.has("column") ? query.text("column") : "",
                             .unit = static_cast<MeterOptions::Unit>(query.choice("unit")),
                             .utc_offset_h = site.standard_offset_h(),
                             .time_zone = site.time_zone};
  CaughtWarnings warnings;
  try {
    const MeterReadings meter = read_meter_upload(query.file, options);
    const Load load = make_meter_year({&meter, 1}, {options.time_zone, options.utc_offset_h}).load;
    Json reply{{"success", true}, {"yearly_kwh", load.stated_kwh}, {"read_from", meter.source}};
    reply["load"]["hourly_kwh"] = load.kwh;
    for (const std::size_t weekday : load.weekdays) reply["load"]["weekdays"].push_back(weekday_names()[weekday]);
    for (const std::string& warning : warnings.list) reply["warnings"].push_back(in_terms_of_fields(warning));
    query.warn_of_others(reply);
    return reply;
  } catch (const Error& error) {
    throw BadRequest("body", "cannot be used. " + in_terms_of_fields(error.what()));
  }
}

}  // namespace roofyield::serve
