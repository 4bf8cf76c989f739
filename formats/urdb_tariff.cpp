#include "formats/urdb_tariff.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "formats/json_object.hpp"

namespace roofyield {
namespace {

constexpr double most_rate = 1e12;

/// The API's name for a key. The web site's downloads have others.
std::string api_key(const std::string& key) {
  static const std::map<std::string, std::string> names{
      {"energyratestrux", "energyratestructure"},      {"energyweekdaysched", "energyweekdayschedule"},
      {"energyweekendsched", "energyweekendschedule"}, {"demandratestrux", "demandratestructure"},
      {"demandweekdaysched", "demandweekdayschedule"}, {"demandweekendsched", "demandweekendschedule"},
      {"flatdemandstrux", "flatdemandstructure"},      {"coincidentratestrux", "coincidentratestructure"},
      {"flatdemandunits", "flatdemandunit"},           {"demandrateunits", "demandrateunit"}};
  const auto found = names.find(lower(key));
  return found == names.end() ? lower(key) : found->second;
}

bool holds_a_charge(const Json& value, int depth = 0) {
  if (!value.is_structured()) return value_or(number_of(value), 0) != 0;
  return depth > 8 ||
         std::any_of(value.begin(), value.end(), [&](const Json& item) { return holds_a_charge(item, depth + 1); });
}

void refuse_unbillable(const JsonObject& rate) {
  for (const auto& [key, what] :
       {std::pair("coincidentratestructure", "a charge on demand at the time of the grid's own peak"),
        {"lookbackpercent", "a demand ratchet"},
        {"demandratchetpercentage", "a demand ratchet"},
        {"demandreactivepowercharge", "a charge for reactive power"},
        {"demandreactpwrcharge", "a charge for reactive power"}}) {
    if (rate.has(key) && holds_a_charge(rate.at(key)))
      rate.fail(key,
                fmt::format("is {}, which cannot be billed. Remove the key to calculate the bill without it", what));
  }
}

/// Each period of a structure is a list of tiers, or an object that holds that list.
std::vector<std::vector<JsonObject>> tiers_by_period(const JsonObject& rate, const char* key) {
  std::vector<std::vector<JsonObject>> periods;
  if (!rate.has(key)) return periods;
  if (!rate.at(key).is_array() || rate.at(key).size() > Tariff::most_periods)
    rate.fail(key, fmt::format("must be a list of at most {} periods", Tariff::most_periods));
  for (const Json& period : rate.at(key)) {
    const Json& tiers = period.is_object() && period.size() == 1 ? period.front() : period;
    if (!tiers.is_array() || tiers.empty()) rate.fail(key, "must have a list of tiers for each period");
    periods.emplace_back();
    for (const Json& tier : tiers)
      periods.back().emplace_back(tier, fmt::format("{}, {}, period {}", rate.place(), key, periods.size() - 1));
  }
  return periods;
}

/// The last tier has no limit, whatever it states.
Tariff::Blocks blocks_of(const std::vector<JsonObject>& tiers) {
  Tariff::Blocks blocks;
  for (const JsonObject& tier : tiers) {
    if (tier.number_or("sell", -most_rate, most_rate, 0) != 0)
      tier.fail("sell",
                "is a price for exports, which cannot be billed by period. Remove the key, and set "
                "tariff.export_price_per_kwh");
    if (tier.json().contains("rate") && !tier.has("rate")) tier.fail("rate", "is null; give the price, or 0");
    const double limit = &tier == &tiers.back() ? unlimited : tier.number("max", 0, 1e300);
    if (!blocks.empty() && limit < blocks.back().up_to) tier.fail("max", "must rise from tier to tier");
    blocks.push_back(
        {limit, tier.number_or("rate", -most_rate, most_rate, 0) + tier.number_or("adj", -most_rate, most_rate, 0)});
  }
  return blocks;
}

std::uint8_t period_number(const JsonObject& rate, const std::string& key, const Json& value, std::size_t periods) {
  const double number = number_of(value);
  if (!(number >= 0 && number < static_cast<double>(periods)) || number != std::floor(number))
    rate.fail(key, fmt::format("must hold period numbers, from 0 to {}", periods - 1));
  return static_cast<std::uint8_t>(number);
}

/// `kind` is energy or demand.
void read_schedule(const JsonObject& rate, const std::string& kind, std::size_t periods, Tariff::Schedule& schedule) {
  for (std::size_t day = 0; day < day_kind_names.size(); ++day) {
    const std::string key = kind + (day == 0 ? "weekdayschedule" : "weekendschedule");
    if (periods == 1 && !rate.has(key)) continue;
    const Json& months = rate.at(key);
    const auto is_day = [](const Json& hours) { return hours.is_array() && hours.size() == 24; };
    if (!months.is_array() || months.size() != 12 || !std::all_of(months.begin(), months.end(), is_day))
      rate.fail(key, "must have 24 hours for each of 12 months");
    for (std::size_t month = 0; month < 12; ++month) {
      for (std::size_t quarter = 0; quarter < quarters_per_day; ++quarter)
        schedule[month][day][quarter] = period_number(rate, key, months[month][quarter / 4], periods);
    }
  }
}

void read_energy_charges(const JsonObject& rate, Tariff& tariff) {
  for (const std::vector<JsonObject>& tiers : tiers_by_period(rate, "energyratestructure")) {
    const std::string unit = lower(tiers[0].text_or("unit", "kWh"));
    for (std::size_t i = 0; i + 1 < tiers.size(); ++i) {
      const std::string own = tiers[i].text_or("unit", unit);
      if (lower(own) != unit || (unit != "kwh" && unit != "kwh daily"))
        tiers[i].fail(
            "unit", fmt::format("is {}, and only tiers that are all in kWh or in kWh daily can be billed", quote(own)));
    }
    tariff.periods.push_back({.name = std::to_string(tariff.periods.size()),
                              .blocks = blocks_of(tiers),
                              .has_daily_blocks = unit == "kwh daily"});
  }
  if (tariff.periods.empty()) rate.fail("energyratestructure", "is needed, since without it a kWh has no price");
  read_schedule(rate, "energy", tariff.periods.size(), tariff.period_at);
  std::ranges::copy(rate.numbers("fueladjustmentsmonthly", -most_rate, most_rate, 12),
                    tariff.surcharge_per_kwh.begin());
}

std::vector<Tariff::Blocks> demand_blocks(const JsonObject& rate, const char* key, const char* unit_key) {
  std::vector<Tariff::Blocks> periods;
  for (const std::vector<JsonObject>& tiers : tiers_by_period(rate, key)) periods.push_back(blocks_of(tiers));
  const char* stated_key = rate.has(unit_key) ? unit_key : "demandunits";
  if (const std::string unit = rate.text_or(stated_key, "kW"); !periods.empty() && lower(unit) != "kw")
    rate.fail(stated_key, fmt::format("is {}, and only demand in kW can be billed", quote(unit)));
  return periods;
}

void read_demand_charges(const JsonObject& rate, Tariff& tariff) {
  tariff.demand_periods = demand_blocks(rate, "demandratestructure", "demandrateunit");
  if (!tariff.demand_periods.empty())
    read_schedule(rate, "demand", tariff.demand_periods.size(), tariff.demand_period_at);
  const std::vector<Tariff::Blocks> flat = demand_blocks(rate, "flatdemandstructure", "flatdemandunit");
  if (flat.size() == 1) tariff.monthly_demand.fill(flat[0]);
  if (flat.size() > 1) {
    const Json& months = rate.at("flatdemandmonths");
    if (!months.is_array() || months.size() != 12) rate.fail("flatdemandmonths", "must have 12 months");
    for (std::size_t month = 0; month < 12; ++month)
      tariff.monthly_demand[month] = flat[period_number(rate, "flatdemandmonths", months[month], flat.size())];
  }
  if (const double minutes = rate.number_or("demandwindow", 0, 1e6, 60);
      minutes > 0 && minutes < 60 && !(flat.empty() && tariff.demand_periods.empty()))
    warn(
        fmt::format("{}: its demandwindow is {:g} minutes, but demand is billed on hourly means, so the demand charges "
                    "may be underestimated",
                    rate.place(), minutes));
}

/// How many times a year a charge falls due.
double times_a_year(const JsonObject& rate, const char* key) {
  const std::string unit = lower(rate.text_or(key, "$/month"));
  if (unit.ends_with("/day")) return days_per_year;
  if (unit.ends_with("/year")) return 1;
  if (!unit.ends_with("/month"))
    rate.fail(key, fmt::format("is {}, and must be $/day, $/month or $/year", quote(unit)));
  return 12;
}

void read_fixed_charges(const JsonObject& rate, Tariff& tariff) {
  const auto amount = [&](const char* key) { return rate.number_or(key, 0, most_rate, 0); };
  tariff.fixed_per_month = rate.has("fixedchargefirstmeter")
                               ? amount("fixedchargefirstmeter") * times_a_year(rate, "fixedchargeunits") / 12
                               : amount("fixedmonthlycharge");
  tariff.least_per_month = amount("minmonthlycharge");
  tariff.least_per_year = amount("annualmincharge");
  if (amount("mincharge") == 0) return;
  if (const double times = times_a_year(rate, "minchargeunits"); times == 1) {
    tariff.least_per_year = amount("mincharge");
  } else {
    tariff.least_per_month = amount("mincharge") * times / 12;
  }
}

}  // namespace

bool is_urdb(const Json& json) {
  if (!json.is_object()) return json.is_array() && !json.empty() && json[0].is_object() && is_urdb(json[0]);
  return std::ranges::any_of(std::array{"items", "energyratestructure", "energyRateStrux", "eiaid", "eiaId"},
                             [&](const char* key) { return json.contains(key); });
}

Tariff read_urdb_tariff(const Json& json, const std::string& name) {
  const Json& items = json.contains("items") ? json["items"] : json;
  if (items.is_array() && items.size() != 1)
    throw UsageError("{} holds {}; keep the one that applies", name, counted(std::ssize(items), "rate"));
  const JsonObject given(items.is_array() ? items[0] : items, name);
  Json renamed = Json::object();
  for (const auto& [key, value] : given.json().items()) renamed[api_key(key)] = value;
  const JsonObject rate(renamed, name);

  refuse_unbillable(rate);
  Tariff tariff{.currency = rate.text_or("country", "USA") == "USA" ? "USD" : "", .shares_blocks = true};
  read_energy_charges(rate, tariff);
  read_demand_charges(rate, tariff);
  read_fixed_charges(rate, tariff);
  return tariff;
}

}  // namespace roofyield
