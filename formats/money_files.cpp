#include "formats/money_files.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/time_zone.hpp"
#include "formats/json_object.hpp"
#include "formats/urdb_tariff.hpp"

namespace roofyield {
namespace {

constexpr double most_money = 1e15;

std::vector<Tariff::Block> read_prices(const JsonObject& object) {
  if (object.has("price") == object.has("blocks")) object.fail("price", "or 'blocks' is needed, but not both");
  if (object.has("price")) return {{unlimited, object.number("price", 0, most_money)}};
  std::vector<Tariff::Block> blocks;
  for (const JsonObject& block : object.objects("blocks", {"up_to_kwh", "price"})) {
    const double limit = block.number_or("up_to_kwh", 0, 1e15, unlimited);
    if (!blocks.empty() && limit <= blocks.back().up_to)
      block.fail("up_to_kwh", "must rise from block to block, and only the last block may omit it");
    blocks.push_back({limit, block.number("price", 0, most_money)});
  }
  if (blocks.empty() || blocks.back().up_to != unlimited)
    object.fail("blocks", "must end with a block that has no 'up_to_kwh'");
  return blocks;
}

int read_quarter(const JsonObject& rule, const std::string& span, std::string_view text) {
  const std::vector<std::string> parts = split(text, ':');
  const std::int64_t hour = parse_integer(parts[0]).value_or(-1);
  const std::int64_t minute = parts.size() == 2 && trim(parts[1]).size() == 2
                                  ? parse_integer(trim(parts[1])).value_or(-1)
                              : parts.size() == 1 ? 0
                                                  : -1;
  if (hour < 0 || hour > 24 || minute < 0 || minute > (hour == 24 ? 0 : 45) || minute % 15 != 0)
    rule.fail("hours", fmt::format("cannot be {}; periods start and end on the quarter hour, such as \"09:30-22:00\"",
                                   quote(span)));
  return static_cast<int>(4 * hour + minute / 15) % quarters_per_day;
}

void read_rules(const JsonObject& object, std::size_t period, std::vector<Tariff::Rule>& rules) {
  Tariff::Rule rule{period, {}, {}, 0, 0};
  for (const double month : object.numbers("months", 1, 12)) rule.months.push_back(static_cast<int>(month) - 1);
  for (int month = 0; month < 12 && !object.has("months"); ++month) rule.months.push_back(month);
  for (const std::string& day : object.texts("days")) {
    const auto* found = std::ranges::find(day_kind_names, lower(day));
    if (found == day_kind_names.end())
      object.fail("days",
                  fmt::format("cannot be {}; the choices are weekday, saturday, sunday and holiday", quote(day)));
    rule.days.push_back(static_cast<DayKind>(found - day_kind_names.begin()));
  }
  if (!object.has("days")) rule.days = {DayKind::weekday, DayKind::saturday, DayKind::sunday, DayKind::holiday};
  for (const std::string& span : object.has("hours") ? object.texts("hours") : std::vector<std::string>{"0-24"}) {
    const std::size_t dash = span.find('-');
    rule.from_quarter = read_quarter(object, span, span.substr(0, dash));
    rule.to_quarter = read_quarter(object, span, dash == std::string::npos ? "" : span.substr(dash + 1));
    rules.push_back(rule);
  }
}

void read_periods(const JsonObject& root, Tariff& tariff) {
  if (root.has("price") || root.has("blocks"))
    root.fail("periods", "have their own prices; leave out 'price' and 'blocks' beside them");
  std::vector<Tariff::Rule> rules;
  double blend = 0;
  for (const JsonObject& period :
       root.objects("periods", {"name", "price", "blocks", "demand_per_kw", "blend_share", "times"})) {
    if (tariff.periods.size() == Tariff::most_periods)
      root.fail("periods", fmt::format("may have at most {} entries", Tariff::most_periods));
    for (const JsonObject& times : period.objects("times", {"months", "days", "hours"}))
      read_rules(times, tariff.periods.size(), rules);
    tariff.periods.push_back({period.text_or("name"), read_prices(period),
                              period.number_or("demand_per_kw", 0, most_money, 0),
                              period.number_or("blend_share", 0, 1)});
    blend += value_or(tariff.periods.back().blend_share, 0);
  }
  if (blend > 0 && std::abs(blend - 1) > 1e-6)
    root.fail("periods", fmt::format("have blend shares that add up to {:g}, not 1", blend));
  for (Tariff::Period& period : tariff.periods)
    period.blend_share = blend > 0 ? value_or(period.blend_share, 0) : missing;
  try {
    tariff.set_schedule(rules);
  } catch (const UsageError& error) {
    throw UsageError("{}: {}", root.place(), error.what());
  }
}

}  // namespace

Tariff tariff_from_json(const Json& json, const std::string& name) {
  if (is_urdb(json)) return read_urdb_tariff(json, name);
  const JsonObject root(json, name,
                        {"version", "date", "currency", "price", "blocks", "periods", "holidays", "fixed_per_month",
                         "demand_per_kw", "shared_blocks", "superseded_by"});
  Tariff tariff{.currency = root.text_or("currency"),
                .fixed_per_month = root.number_or("fixed_per_month", 0, most_money, 0),
                .demand_per_kw = root.number_or("demand_per_kw", 0, most_money, 0),
                .shares_blocks = root.flag("shared_blocks"),
                .superseded_by = root.text_or("superseded_by")};
  if (root.has("periods")) {
    read_periods(root, tariff);
  } else {
    tariff.periods.push_back({"all", read_prices(root)});
  }
  for (const std::string& holiday : root.texts("holidays")) {
    const auto second_of_year = holiday.size() == 5 ? parse_time("%m-%d", holiday) : std::nullopt;
    if (!second_of_year)
      root.fail("holidays", fmt::format("cannot hold {}; write the month and day, such as \"12-31\"", quote(holiday)));
    tariff.holidays.push_back(static_cast<int>(*second_of_year / 86400));
  }
  return tariff;
}

Tariff read_tariff(const std::string& name) {
  return tariff_from_json(load_named_json("tariffs", name, "tariff"), name);
}

LoadShape read_load_shape(const std::string& name) {
  const Json json = load_named_json("loads", name, "load shape");
  const JsonObject root(json, name, {"version", "hours", "months", "working_days", "base_load", "yearly_kwh"});
  LoadShape shape;
  std::ranges::copy(root.numbers("hours", 0, 1e9, 24), shape.hours.begin());
  std::ranges::copy(root.numbers("months", 0, 1e9, 12), shape.months.begin());
  if (std::ranges::max(shape.hours) == 0) root.fail("hours", "needs 24 weights, and at least one must be above 0");
  shape.working_days = parse_weekdays(root.text_or("working_days", "mon-sun"));
  shape.base_load = root.number_or("base_load", 0, 10, shape.base_load);
  shape.yearly_kwh = root.number_or("yearly_kwh", 0, 1e12);
  return shape;
}

std::vector<Inverter> read_inverters(const std::string& name) {
  const Json json = load_named_json("inverters", name, "inverter catalogue");
  const JsonObject root(json, name, {"version", "inverters"});
  std::vector<Inverter> catalogue;
  for (const JsonObject& item : root.objects("inverters", {"name", "ac_kw", "max_pv_kwp"})) {
    catalogue.push_back({item.text("name"), item.number("ac_kw", 0.01, 1e6), item.number("max_pv_kwp", 0.01, 1e6)});
  }
  if (catalogue.empty()) root.fail("inverters", "needs at least one inverter");
  std::ranges::stable_sort(catalogue, {}, &Inverter::ac_kw);
  return catalogue;
}

unsigned parse_weekdays(std::string_view text) {
  static const std::vector<std::string> names{"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
  const auto day_of = [&](const std::string& name) {
    const auto found = std::ranges::find(names, lower(trim(name).substr(0, 3)));
    if (found == names.end())
      throw UsageError("the working days cannot be {}; write them like mon-fri or mon,wed,sat", quote(text));
    return found - names.begin();
  };
  unsigned days = 0;
  for (const std::string& span : split(text, ',')) {
    const std::vector<std::string> ends = split(span, '-');
    auto day = day_of(ends.front());
    for (const auto last = day_of(ends.back()); day != last; day = (day + 1) % 7) days |= 1U << day;
    days |= 1U << day;
  }
  return days;
}

}  // namespace roofyield
