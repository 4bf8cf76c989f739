#include "study/site/site_flows.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/calendar.hpp"

namespace roofyield {
namespace {

struct FlowColumn {
  const char* name;
  float HourFlows::*member;
};

constexpr std::array<FlowColumn, 9> flow_columns{{{"energy_kwh", &HourFlows::pv},
                                                  {"load_kwh", &HourFlows::load},
                                                  {"battery_charge_kwh", &HourFlows::battery_charge},
                                                  {"battery_discharge_kwh", &HourFlows::battery_discharge},
                                                  {"state_of_charge", &HourFlows::state_of_charge},
                                                  {"grid_charged_kwh", &HourFlows::grid_charged},
                                                  {"imported_kwh", &HourFlows::imported},
                                                  {"exported_kwh", &HourFlows::exported},
                                                  {"curtailed_kwh", &HourFlows::curtailed}}};

/// The hours are in single precision, and the digits that a double adds would double the size of a reply.
double to_six_decimals(double value) { return std::round(value * 1e6) / 1e6; }

}  // namespace

Json typical_day_json(const HourlyFlows& flows) {
  if (flows.empty()) return nullptr;
  std::array<std::array<double, flow_columns.size()>, 24> sums{};
  for (std::size_t hour = 0; hour < flows.size(); ++hour) {
    for (std::size_t i = 0; i < flow_columns.size(); ++i) sums[hour % 24][i] += flows[hour].*flow_columns[i].member;
  }
  Json day = Json::array();
  for (std::size_t hour = 0; hour < 24; ++hour) {
    Json& row = day.emplace_back();
    row["hour"] = hour;
    for (std::size_t i = 0; i < flow_columns.size(); ++i)
      row[flow_columns[i].name] = to_six_decimals(sums[hour][i] / days_per_year);
  }
  return day;
}

Json hourly_json(const HourlyFlows& flows) {
  Json columns = Json::object();
  for (const FlowColumn& column : flow_columns) {
    Json values = Json::array();
    for (const HourFlows& hour : flows) values.push_back(to_six_decimals(hour.*column.member));
    columns[column.name] = std::move(values);
  }
  return columns;
}

}  // namespace roofyield
