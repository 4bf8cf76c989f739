#include "settings/currencies.hpp"

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {

void check_currencies(const Settings& settings) {
  const Settings::Entry& chosen = settings.entry("finance.currency");
  std::vector<std::string> foreign;
  for (const Setting& setting : all_settings()) {
    const Settings::Entry& entry = settings.entry(setting.key);
    const bool is_amount =
        setting.key == "finance.capex_by_size" || (setting.unit.starts_with("money") && entry.value.number != 0);
    if (!is_amount || entry.currency.empty() || !settings.is_set(setting.key)) continue;
    if (!same_ignoring_case(entry.currency, chosen.value.text))
      foreign.push_back(fmt::format("{} in {}", setting.key, entry.currency));
  }
  if (foreign.empty()) return;

  const std::string message =
      fmt::format("the run is in {0}, but presets give {1}. Amounts are not converted, so set these in {0}",
                  chosen.value.text, join(foreign));
  const bool has_curve = settings.is_set("finance.capex_by_size") && settings.entry("finance.capex_by_size").by_preset;
  if (has_curve && chosen.by_preset) throw UsageError("{}, or use presets of one currency", message);
  warn(message);
}

}  // namespace roofyield
