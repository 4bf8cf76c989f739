#include "settings/setting.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <unordered_map>

#include "core/compass.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "core/time_zone.hpp"
#include "core/units.hpp"

namespace roofyield {

constexpr int longest_list = 720;

bool Setting::accepts(double number) const {
  return number >= min && number <= max && (kind != Kind::integer || number == std::round(number));
}

std::optional<SettingValue> Setting::read(std::string_view text) const {
  text = trim(text);
  if (kind == Kind::choice) {
    const auto found =
        std::ranges::find_if(choices, [&](const std::string& choice) { return same_ignoring_case(choice, text); });
    if (found != choices.end()) return SettingValue{static_cast<double>(found - choices.begin())};
    const bool is_true = text == "1" || same_ignoring_case(text, "true");
    if (choices[0] == "no" && (is_true || text == "0" || same_ignoring_case(text, "false")))
      return SettingValue{is_true ? 1.0 : 0.0};
  }
  if (default_text.empty() && text == "auto") return SettingValue{missing};
  if (kind == Kind::list) {
    if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
    const auto fits = [&](const std::string& item) { return accepts(parse_number(item).value_or(missing)); };
    if (std::ranges::count(text, ',') >= longest_list || !std::ranges::all_of(split(text, ','), fits))
      return std::nullopt;
  }
  if (kind == Kind::time_zone && !text.empty() && !TimeZone::named(std::string(text))) return std::nullopt;
  if (is_textual()) return SettingValue{missing, std::string(text)};
  if ((flags & compass) != 0 && exists(compass_point_deg(text))) return SettingValue{compass_point_deg(text)};
  const auto number = is_numeric() ? parse_number(text) : std::nullopt;
  return number && accepts(*number) ? std::optional(SettingValue{*number}) : std::nullopt;
}

std::string Setting::range() const {
  if (kind == Kind::choice) return join(choices);
  if (kind == Kind::list) return fmt::format("a list of numbers from {:g} to {:g}", min, max);
  if ((flags & compass) != 0) return fmt::format("{:g} to {:g}, or a compass point", min, max);
  return is_numeric() ? fmt::format("{:g} to {:g}", min, max) : "text";
}

std::string Setting::complaint(std::string_view text) const {
  if (kind == Kind::choice) return fmt::format("{} cannot be {}; choose one of: {}", key, quote(text), range());
  if (kind == Kind::time_zone)
    return fmt::format(
        "{} cannot be {}; give a name from the system's tz database, such as Europe/Paris or Asia/Bangkok", key,
        quote(text));
  if (kind == Kind::list)
    return fmt::format("{} cannot be {}; give {}, separated by commas, with at most {} values", key, quote(text),
                       range(), longest_list);
  const auto number = parse_number(text.ends_with('%') ? text.substr(0, text.size() - 1) : text);
  const bool is_percentage = number && unit.starts_with("fraction") && accepts(*number / 100);
  return fmt::format(
      "{} cannot be {}; give a {}number from {}{}{}", key, quote(text), kind == Kind::integer ? "whole " : "", range(),
      unit.empty() ? "" : " (" + unit + ")",
      is_percentage                              ? fmt::format(". For {:g}%, write {:g}", *number, *number / 100)
      : text.find(',') != std::string_view::npos ? ", with a decimal point and no commas"
      : !text.empty() && std::isalpha(static_cast<unsigned char>(text[0])) != 0 && (flags & whole_run) == 0
          ? ". With --set, a column's name starts with @"
          : "");
}

std::size_t setting_index(std::string_view key) {
  const std::vector<Setting>& all = all_settings();
  static const auto index = [] {
    std::unordered_map<std::string_view, std::size_t> positions;
    for (const Setting& setting : all_settings()) positions.emplace(setting.key, positions.size());
    return positions;
  }();
  if (const auto found = index.find(key); found != index.end()) return found->second;
  std::vector<std::string> keys(all.size());
  std::ranges::transform(all, keys.begin(), &Setting::key);
  throw UsageError("there is no setting {}; did you mean {}? 'roofyield info settings' lists them all", quote(key),
                   quote(nearest(key, keys)));
}

}  // namespace roofyield
