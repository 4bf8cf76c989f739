#include "apps/serve/study_request.hpp"

#include <utility>

#include "apps/serve/study_defaults.hpp"
#include "core/embedded.hpp"
#include "study/site/site_warnings.hpp"

namespace roofyield::serve {
namespace {

constexpr double most_money = 1e13;

void set(Settings& settings, std::string_view key, double value) {
  settings.set(key, exists(value) ? fmt::format("{}", value) : "auto");
}

// Each reader below changes only the settings that the request speaks of, along with those that would add to them.

void read_number(const Fields& body, const std::string& name, double min, double max, Settings& settings,
                 std::string_view key) {
  if (body.has(name)) set(settings, key, body.number(name, min, max));
}

/// Sets `key` to one of `ours` by the position of the field's value in `theirs`.
void translate(const Fields& body, const std::string& name, const std::vector<std::string>& theirs, Settings& settings,
               std::string_view key, const std::vector<std::string>& ours = {}) {
  if (body.has(name)) settings.set(key, (ours.empty() ? theirs : ours)[body.choice_or(name, theirs, 0)]);
}

void read_angles(const Fields& body, Settings& settings) {
  if (!body.has("pv.optimalangles") && !body.has("pv.angle_deg") && !body.has("pv.aspect_deg")) return;
  read_number(body, "pv.angle_deg", 0, 90, settings, "system.tilt_deg");
  if (body.has("pv.aspect_deg")) set(settings, "system.azimuth_deg", body.number("pv.aspect_deg", -180, 180) + 180);
  if (body.flag_or("pv.optimalangles", false)) {
    settings.set("system.optimize", "both");
    settings.reset("system.tilt_deg");
    settings.reset("system.azimuth_deg");
  } else if (settings.parameters().system.optimize == Optimize::both) {
    settings.set("system.optimize", "none");
  }
}

void read_system(const Fields& body, bool find_size, Settings& settings) {
  body.allow_only("pv", {"peakpower_kw", "loss_percent", "usehorizon", "userhorizon", "optimalangles", "angle_deg",
                         "aspect_deg", "pvtechchoice", "mountingplace", "raddatabase", "tracking"});
  set(settings, "system.capacity_kwp",
      find_size && !body.has("pv.peakpower_kw") ? missing : body.number("pv.peakpower_kw", 1e-3, 1e6));
  if (body.has("pv.loss_percent")) set_whole_loss(settings, body.number("pv.loss_percent", 0, 100) / 100);
  read_angles(body, settings);
  translate(body, "pv.pvtechchoice", {"crystSi", "crystSi2025", "CIS", "CdTe", "Unknown"}, settings,
            "system.technology", {"crystalline", "crystalline-2025", "cis", "cdte", "linear"});
  translate(body, "pv.mountingplace", {"free", "building"}, settings, "system.mounting", {"free", "flush"});
  translate(body, "pv.tracking", {"fixed", "inclined-axis", "vertical-axis", "two-axis"}, settings, "system.tracking");
  translate(body, "pv.raddatabase", {"PVGIS-SARAH3", "PVGIS-ERA5", "PVGIS-SARAH2", "PVGIS-NSRDB"}, settings,
            "service.pvgis_database");
  if (body.has("pv.usehorizon"))
    settings.set("service.pvgis_terrain", body.flag_or("pv.usehorizon", true) ? "yes" : "no");
  if (body.has("pv.userhorizon")) settings.set("system.horizon_deg", body.numbers("pv.userhorizon", 0, 90, 360));
}

void read_costs(const Fields& body, bool find_size, Settings& settings) {
  // The built-in cost is a placeholder in dollars, so a request needs its own unless the server was given one.
  const bool has_unit_cost = body.has("economics.capex_per_kwp") || was_chosen(settings, "finance.capex_per_kwp") ||
                             settings.is_set("finance.capex_by_size");
  if (body.has("economics.capex") || body.has("economics.capex_per_kwp")) settings.reset("finance.capex_by_size");
  if (!find_size && (body.has("economics.capex") || !has_unit_cost)) {
    set(settings, "finance.capex_fixed", body.number("economics.capex", 0, most_money));
    set(settings, "finance.capex_per_kwp", 0);
  } else if (body.has("economics.capex_per_kwp") || body.has("economics.capex") || !has_unit_cost) {
    set(settings, "finance.capex_per_kwp", body.number("economics.capex_per_kwp", 0, most_money));
  }
}

/// opex_per_kwp takes its place.
double yearly_cost_of(const Fields& body) {
  const double yearly_cost = body.number_or("economics.opex_yearly", 0, 1e11, 0);
  return body.has("economics.opex_per_kwp") ? 0 : yearly_cost;
}

void read_running_costs(const Fields& body, SiteQuestion& question, Settings& settings) {
  if (!body.has("economics.opex_yearly") && !body.has("economics.opex_per_kwp") && !body.has("economics.opex_share"))
    return;
  double per_kwp = body.number_or("economics.opex_per_kwp", 0, most_money, 0);
  if (question.find_size) {
    question.yearly_cost = yearly_cost_of(body);
  } else {
    per_kwp += yearly_cost_of(body) / body.number("pv.peakpower_kw", 1e-3, 1e6);
  }
  set(settings, "finance.om_per_kwp", per_kwp);
  set(settings, "finance.om_share", body.number_or("economics.opex_share", 0, 1, 0));
  set(settings, "finance.insurance_share", 0);
}

void read_prices(const Fields& body, Settings& settings) {
  const bool has_price = settings.is_set("tariff.name") || was_chosen(settings, "tariff.price_per_kwh");
  if (body.has("economics.price_buy") || !has_price) {
    set(settings, "tariff.price_per_kwh", body.number("economics.price_buy", 0, most_money));
    settings.reset("tariff.name");
  }
  if (body.has("economics.price_sell")) {
    set(settings, "tariff.export_price_per_kwh", body.number("economics.price_sell", 0, most_money));
    settings.set("tariff.export", "feed-in");
  }
  read_number(body, "economics.price_escalation", -0.5, 0.99, settings, "tariff.escalation");
}

void read_economics(const Fields& body, SiteQuestion& question, Settings& settings) {
  body.allow_only("economics", {"capex", "capex_per_kwp", "price_buy", "price_sell", "self_consumption", "opex_yearly",
                                "opex_per_kwp", "opex_share", "export_limit_kw", "degradation", "analysis_years",
                                "discount_rate", "price_escalation", "max_payback_years"});
  read_costs(body, question.find_size, settings);
  read_running_costs(body, question, settings);
  read_prices(body, settings);
  read_number(body, "economics.export_limit_kw", 0, 1e9, settings, "tariff.export_limit_kw");
  read_number(body, "economics.self_consumption", 0, 1, settings, "load.self_consumption");
  read_number(body, "economics.degradation", 0, 0.2, settings, "system.degradation");
  read_number(body, "economics.discount_rate", -0.5, 0.99, settings, "finance.discount_rate");
  const double years = body.number_or("economics.analysis_years", 1, longest_life_years, 1);
  if (years != std::round(years)) throw BadRequest("economics.analysis_years", "must be a whole number");
  read_number(body, "economics.analysis_years", 1, longest_life_years, settings, "finance.lifetime_years");
  read_number(body, "economics.max_payback_years", 0, 60, settings, "site.max_payback_years");
}

void read_load(const Fields& body, bool find_size, Settings& settings) {
  body.allow_only("load", {"yearly_kwh", "shape", "hourly_kwh", "first_weekday"});
  const auto reset = [&](std::initializer_list<const char*> keys) {
    for (const char* key : keys) settings.reset(key);
  };
  const bool server_has_load = settings.is_set("load.file") || settings.is_set("load.shape");
  if (body.has("load.hourly_kwh")) {
    if (body.has("load.shape")) throw BadRequest("load.shape", "cannot be given together with load.hourly_kwh");
    reset({"load.file", "load.shape", "load.yearly_kwh", "load.monthly_kwh", "load.kwh_per_m2"});
    read_number(body, "load.yearly_kwh", 1, 1e11, settings, "load.yearly_kwh");
  } else if (body.has("load") || (find_size && !server_has_load)) {
    reset({"load.monthly_kwh", "load.kwh_per_m2"});
    set(settings, "load.yearly_kwh", body.number("load.yearly_kwh", 1, 1e11));
    if (!server_has_load) settings.set("load.shape", "residential-evening");
    if (body.has("load.shape")) settings.reset("load.file");
    static const std::vector<std::string> shapes = embedded_names("loads");
    translate(body, "load.shape", shapes, settings, "load.shape");
  } else if (!find_size && body.has("economics.self_consumption")) {
    reset({"load.file", "load.shape", "load.yearly_kwh", "load.monthly_kwh", "load.kwh_per_m2"});
  }
  const bool has_load = body.has("load") || settings.is_set("load.file") || settings.is_set("load.shape");
  if (!has_load && body.has("economics.export_limit_kw"))
    throw BadRequest("economics.export_limit_kw", "needs a load: give load.yearly_kwh or load.hourly_kwh");
}

void read_search(const Fields& body, bool find_size, Settings& settings) {
  body.allow_only("battery", {"kwh_per_kwp", "cost_per_kwh"});
  body.allow_only("size", {"min_peak_share", "max_peak_share"});
  if (!find_size) {
    settings.reset("size.battery_kwh_per_kwp");
    return;
  }
  read_number(body, "size.min_peak_share", 0, 100, settings, "size.min_peak_share");
  read_number(body, "size.max_peak_share", 0, 100, settings, "size.max_peak_share");
  if (body.has("size") &&
      settings.entry("size.min_peak_share").value.number > settings.entry("size.max_peak_share").value.number)
    throw BadRequest("size.min_peak_share", "must not be over size.max_peak_share");
  if (body.has("battery")) {
    settings.set("size.battery_kwh_per_kwp", body.numbers("battery.kwh_per_kwp", 0, 100, 8));
    set(settings, "finance.battery_per_kwh", body.number("battery.cost_per_kwh", 0, most_money));
  }
}

}  // namespace

void read_study_settings(const Fields& body, SiteQuestion& question, Settings& settings) {
  read_system(body, question.find_size, settings);
  read_economics(body, question, settings);
  read_load(body, question.find_size, settings);
  read_search(body, question.find_size, settings);
}

std::optional<Load> read_hourly_load(const Fields& body) {
  if (!body.has("load.hourly_kwh")) {
    if (body.has("load.first_weekday")) throw BadRequest("load.first_weekday", "is only for load.hourly_kwh");
    return std::nullopt;
  }
  constexpr std::size_t hours_in_leap_year = hours_per_year + 24;
  const std::vector<double> values = body.number_list("load.hourly_kwh", 0, 1e8, hours_in_leap_year);
  if (values.size() != hours_per_year && values.size() != hours_in_leap_year) {
    throw BadRequest("load.hourly_kwh",
                     fmt::format("has {} values, and a year needs 8760, or 8784 with a leap day", values.size()));
  }
  const std::size_t first_weekday =
      body.choice_or("load.first_weekday", {"mon", "tue", "wed", "thu", "fri", "sat", "sun"}, 0);
  Load load;
  for (std::size_t hour = 0; hour < hours_per_year; ++hour) {
    // 29 February is passed over, as in a meter file.
    const bool is_after_leap_day = values.size() == hours_in_leap_year && std::cmp_greater_equal(hour, first_hour[2]);
    const std::size_t given = is_after_leap_day ? hour + 24 : hour;
    load.kwh[hour] = static_cast<float>(values[given]);
    load.stated_kwh += load.kwh[hour];
    load.weekdays[hour / 24] = static_cast<std::uint8_t>((first_weekday + given / 24) % 7);
  }
  if (load.stated_kwh < 1) throw BadRequest("load.hourly_kwh", "must add up to at least 1 kWh a year");
  return load;
}

}  // namespace roofyield::serve
