#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "site/site_request.hpp"
#include "tools/cli/job_options.hpp"

namespace roofyield::cli {
namespace {

constexpr std::array month_names{"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

struct Options {
  double latitude = missing, longitude = missing;
  std::string source;
  EstimateSpec spec;
  bool json = false;
  SettingsOptions settings;
};

std::string shown(const Json& json, std::string_view path, int decimals = 0, double factor = 1) {
  const double value = number_at(json, path) * factor + 0;  // Adding zero turns -0 into 0.
  return std::isfinite(value) ? grouped(value, decimals) : "-";
}

std::string percent(const Json& json, std::string_view path, int decimals, double factor) {
  return std::isfinite(number_at(json, path)) ? shown(json, path, decimals, factor) + '%' : "none";
}

void print_energy(const Json& json) {
  fmt::print("Energy      {} kWh a year, give or take {}; nine years in ten exceed {}\n",
             shown(json, "/kpis/annual_kwh"), shown(json, "/kpis/uncertainty_annual_kwh"),
             shown(json, "/kpis/p90_kwh"));
  fmt::print("Yield       {} kWh/kWp; capacity factor {}%\n", shown(json, "/kpis/specific_yield_kwh_per_kwp"),
             shown(json, "/kpis/capacity_factor_pct", 1));
  if (exists(number_at(json, "/losses/total_pct"))) {
    fmt::print("Losses      {}% in the system; {}% in all, with heat and reflection\n",
               shown(json, "/losses/system_pct", 1), shown(json, "/losses/total_pct", 1));
  }
  fmt::print("Seasons     the best month gives {} times the worst\n\n", shown(json, "/kpis/seasonality", 2));
  const double best = number_at(json, "/kpis/best_month/kwh");
  for (const Json& month : json["charts"]["monthly_energy_kwh"]) {
    const char* mark = month == json["kpis"]["best_month"]    ? " best"
                       : month == json["kpis"]["worst_month"] ? " worst"
                                                              : "";
    fmt::print("  {} {:>10} {}{}\n", month_names[month["month"].get<std::size_t>() - 1], shown(month, "/kwh"),
               std::string(best > 0 ? std::lround(30 * number_at(month, "/kwh") / best) : 0, '#'), mark);
  }
}

void print_money(const Json& json) {
  fmt::print("\nCost        {} {}\nSavings     {} in the first year, after running costs\n",
             shown(json, "/finance/capex"), text_at(json, "/finance/currency"), shown(json, "/finance/savings_year1"));
  fmt::print("Returns     NPV {}; IRR {}; ROI {}; LCOE {} a kWh\n", shown(json, "/finance/npv"),
             percent(json, "/finance/irr", 1, 100), percent(json, "/finance/roi", 0, 100),
             shown(json, "/finance/lcoe", 3));
  std::vector<std::string> totals;
  for (const Json& point : json["charts"]["cashflow_cumulative"]) {
    if (point["year"].get<int>() % 5 == 0)
      totals.push_back(fmt::format("year {}: {}", point["year"].get<int>(), shown(point, "/value")));
  }
  fmt::print("Cash flow   {}", join(totals, "; "));
  fmt::print("\n\n  Used on site   Savings   Payback       NPV\n");
  for (const Json& row : json["scenarios"]) {
    fmt::print("  {:>11}% {:>9} {:>7} y {:>9}\n", shown(row, "/self_consumption", 0, 100), shown(row, "/savings_year1"),
               shown(row, "/payback_years_exact", 1), shown(row, "/npv"));
  }
}

void print_summary(const Json& json) {
  std::vector<std::string> parts;
  for (const Json& part : json["score"]["breakdown"])
    parts.push_back(
        fmt::format("{} {} x {}", text_at(part, "/name"), shown(part, "/score"), shown(part, "/weight", 1)));
  fmt::print("Worth it?   {}. {}\nScore       {} of 100 ({})\n", upper(text_at(json, "/verdict/answer")),
             text_at(json, "/verdict/reason"), shown(json, "/score/total"), join(parts));
  if (number_at(json, "/system/capacity_kwp") == 0) return;
  fmt::print(fmt::runtime(
                 exists(number_at(json, "/kpis/load_kwh"))
                     ? "Load        takes {}% of the energy\n"
                     : "Assuming    {}% of the energy is used on site; load.self_consumption or a load changes that\n"),
             shown(json, "/kpis/self_consumption", 0, 100));
  fmt::print(
      "System      {} kWp{}{}\n", shown(json, "/system/capacity_kwp", 2),
      exists(number_at(json, "/system/tilt_deg"))
          ? fmt::format(" at tilt {}, azimuth {}", shown(json, "/system/tilt_deg"), shown(json, "/system/azimuth_deg"))
          : "",
      number_at(json, "/system/battery_kwh") > 0
          ? ", with a battery of " + shown(json, "/system/battery_kwh", 1) + " kWh"
          : "");
  print_energy(json);
  print_money(json);
  for (const Json& insight : json["insights"]) {
    // Those about a setting have gone to standard error.
    if (!insight.contains("setting")) fmt::print("\n{}", text_at(insight, "/text"));
  }
  fmt::print("\n{}\n",
             trim(fmt::format("Source: {}, method {}. {} {}", text_at(json, "/source"), text_at(json, "/method"),
                              text_at(json, "/source_note"), text_at(json, "/attribution"))));
}

void run(const Options& options) {
  Settings settings;
  options.settings.apply(settings);
  const Json json = study_site({options.longitude, options.latitude}, options.source, options.spec, settings);
  options.json ? fmt::print("{}\n", to_text(json, 2)) : print_summary(json);
}

}  // namespace

void add_site(CLI::App& program) {
  const auto options = std::make_shared<Options>();
  Command command(program, "site", "Is one roof worth it? Energy, money and a verdict for one place",
                  "  roofyield site --lat 6.93 --lon 79.86 --atlas Sri-Lanka.zip --set system.capacity_kwp=5\n"
                  "  roofyield site --lat 41.9 --lon 12.5 --source pvgis --set load.self_consumption=0.5 --json\n\n"
                  "The system is 1 kWp unless system.capacity_kwp or roof.area_m2 is set.");
  command.option("--lat", "N", options->latitude, "Degrees north");
  command.option("--lon", "N", options->longitude, "Degrees east");
  command.option("--source", "NAME", options->source, "atlas, weather, table, or over the network pvgis or open-meteo");
  declare_yield_sources(command, options->spec);
  command.flag("--size", options->spec.find_size, "Find the best size, as the size command does");
  command.flag("--json", options->json, "Print JSON");
  options->settings.declare(command);
  command.on_run([options] { run(*options); });
}

}  // namespace roofyield::cli
