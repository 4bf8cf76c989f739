
#include "core/embedded.hpp"
#include "tools/serve/api.hpp"

namespace roofyield::serve {
namespace {

constexpr double most_money = 1e13;

void set(Settings& settings, std::string_view key, double value) {
  settings.set(key, exists(value) ? fmt::format("{}", value) : "auto");
}

/// Sets `key` to one of `ours` by the position of the field's value in `theirs`.
void translate(const Fields& body, const std::string& name, const std::vector<std::string>& theirs, Settings& settings,
               std::string_view key, const std::vector<std::string>& ours = {}) {
  settings.set(key, (ours.empty() ? theirs : ours)[body.choice_or(name, theirs, 0)]);
}

void read_system(const Fields& body, bool find_size, Settings& settings) {
  body.allow_only("pv", {"peakpower_kw", "loss_percent", "usehorizon", "userhorizon", "optimalangles", "angle_deg",
                         "aspect_deg", "pvtechchoice", "mountingplace", "raddatabase", "tracking"});
  set(settings, "system.capacity_kwp",
      find_size && !body.has("pv.peakpower_kw") ? missing : body.number("pv.peakpower_kw", 1e-3, 1e6));
  // As in PVGIS, one figure stands for every loss but heat and reflection, and nothing is clipped.
  for (const char* key : {"losses.soiling", "losses.shading", "losses.mismatch", "losses.wiring", "losses.inverter",
                          "losses.availability", "system.dc_ac_ratio"}) {
    settings.set(key, "0");
  }
  set(settings, "losses.other", body.number_or("pv.loss_percent", 0, 100, 14) / 100);
  const double tilt = body.number_or("pv.angle_deg", 0, 90);
  const double aspect = body.number_or("pv.aspect_deg", -180, 180);
  const bool optimal = body.flag_or("pv.optimalangles", !exists(tilt) && !exists(aspect));
  settings.set("system.optimize", optimal ? "both" : "none");
  set(settings, "system.tilt_deg", optimal ? missing : tilt);
  set(settings, "system.azimuth_deg", optimal ? missing : aspect + 180);
  translate(body, "pv.pvtechchoice", {"crystSi", "crystSi2025", "CIS", "CdTe", "Unknown"}, settings,
            "system.technology", {"crystalline", "crystalline-2025", "cis", "cdte", "linear"});
  translate(body, "pv.mountingplace", {"free", "building"}, settings, "system.mounting", {"free", "flush"});
  translate(body, "pv.tracking", {"fixed", "inclined-axis", "vertical-axis", "two-axis"}, settings, "system.tracking");
  if (body.has("pv.raddatabase"))
    translate(body, "pv.raddatabase", {"PVGIS-SARAH3", "PVGIS-ERA5", "PVGIS-SARAH2", "PVGIS-NSRDB"}, settings,
              "service.pvgis_database");
  settings.set("service.pvgis_terrain", body.flag_or("pv.usehorizon", true) ? "yes" : "no");
  if (body.has("pv.userhorizon")) settings.set("system.horizon_deg", body.numbers("pv.userhorizon", 0, 90, 360));
}

void read_economics(const Fields& body, bool find_size, Settings& settings) {
  body.allow_only("economics", {"capex", "capex_per_kwp", "price_buy", "price_sell", "self_consumption", "opex_yearly",
                                "opex_per_kwp", "degradation", "analysis_years", "discount_rate", "price_escalation",
                                "max_payback_years"});
  const double capacity = body.number_or("pv.peakpower_kw", 1e-3, 1e6);
  const bool by_size = find_size || (body.has("economics.capex_per_kwp") && !body.has("economics.capex"));
  set(settings, "finance.capex_per_kwp", by_size ? body.number("economics.capex_per_kwp", 0, most_money) : 0);
  set(settings, "finance.capex_fixed", by_size ? 0 : body.number("economics.capex", 0, most_money));
  const double yearly_cost = body.number_or("economics.opex_yearly", 0, 1e11, 0);
  if (yearly_cost > 0 && !exists(capacity))
    throw BadRequest("economics.opex_yearly", "needs pv.peakpower_kw to go with; or give economics.opex_per_kwp");
  set(settings, "finance.om_per_kwp",
      body.number_or("economics.opex_per_kwp", 0, most_money, value_or(yearly_cost / capacity, 0)));
  set(settings, "tariff.price_per_kwh", body.number("economics.price_buy", 0, most_money));
  set(settings, "tariff.export_price_per_kwh", body.number_or("economics.price_sell", 0, most_money, 0));
  set(settings, "load.self_consumption", body.number_or("economics.self_consumption", 0, 1, 0.5));
  set(settings, "system.degradation", body.number_or("economics.degradation", 0, 0.2, 0.005));
  set(settings, "finance.discount_rate", body.number_or("economics.discount_rate", -0.5, 0.99, 0.06));
  set(settings, "tariff.escalation", body.number_or("economics.price_escalation", -0.5, 0.99, 0));
  const double years = body.number_or("economics.analysis_years", 1, longest_life_years, 25);
  if (years != std::round(years)) throw BadRequest("economics.analysis_years", "must be a whole number");
  set(settings, "finance.lifetime_years", years);
  if (body.has("economics.max_payback_years"))
    set(settings, "site.max_payback_years", body.number("economics.max_payback_years", 0, 60));
  // Only the price of purchases grows.
  for (const char* key : {"finance.om_escalation", "finance.inflation", "tariff.export_escalation"})
    settings.set(key, "0");
  settings.set("tariff.name", "auto");
  settings.set("tariff.export", "feed-in");
}

void read_load(const Fields& body, bool find_size, Settings& settings) {
  body.allow_only("load", {"yearly_kwh", "shape"});
  body.allow_only("battery", {"kwh_per_kwp", "cost_per_kwh"});
  for (const char* key : {"load.file", "load.shape", "load.yearly_kwh", "load.monthly_kwh", "load.kwh_per_m2",
                          "size.battery_kwh_per_kwp"})
    settings.reset(key);
  if (!find_size && !body.has("load")) return;
  set(settings, "load.yearly_kwh", body.number("load.yearly_kwh", 1, 1e11));
  static const std::vector<std::string> shapes = embedded_names("loads");
  settings.set("load.shape",
               body.has("load.shape") ? shapes[body.choice_or("load.shape", shapes, 0)] : "residential-evening");
  if (!find_size || !body.has("battery")) return;
  settings.set("size.battery_kwh_per_kwp", body.numbers("battery.kwh_per_kwp", 0, 100, 8));
  set(settings, "finance.battery_per_kwh", body.number("battery.cost_per_kwh", 0, most_money));
}

/// Where a request is silent, what the server was started with goes before the API's own defaults.
void keep_server_settings(const Fields& body, const Settings& server, Settings& settings) {
  struct Group {
    std::vector<std::string> fields, keys;
  };
  static const std::vector<Group> groups{{{"pv.loss_percent"},
                                          {"losses.soiling", "losses.shading", "losses.mismatch", "losses.wiring",
                                           "losses.inverter", "losses.availability", "losses.other"}},
                                         {{}, {"system.dc_ac_ratio"}},
                                         {{"pv.angle_deg", "pv.aspect_deg", "pv.optimalangles"},
                                          {"system.tilt_deg", "system.azimuth_deg", "system.optimize"}},
                                         {{"pv.pvtechchoice"}, {"system.technology"}},
                                         {{"pv.mountingplace"}, {"system.mounting"}},
                                         {{"pv.tracking"}, {"system.tracking"}},
                                         {{"pv.usehorizon"}, {"service.pvgis_terrain"}},
                                         {{"economics.opex_yearly", "economics.opex_per_kwp"}, {"finance.om_per_kwp"}},
                                         {{"economics.price_sell"}, {"tariff.export_price_per_kwh", "tariff.export"}},
                                         {{"economics.self_consumption"}, {"load.self_consumption"}},
                                         {{"economics.degradation"}, {"system.degradation"}},
                                         {{"economics.discount_rate"}, {"finance.discount_rate"}},
                                         {{"economics.price_escalation"}, {"tariff.escalation"}},
                                         {{"economics.analysis_years"}, {"finance.lifetime_years"}},
                                         {{}, {"finance.om_escalation"}},
                                         {{}, {"finance.inflation"}},
                                         {{}, {"tariff.export_escalation"}}};
  static const Settings defaults;
  const auto was_chosen = [&](const std::string& key) {
    const double value = server.entry(key).value.number;
    return server.entry(key).by_user || (exists(value) && value != defaults.entry(key).value.number);
  };
  for (const Group& group : groups) {
    if (std::ranges::none_of(group.keys, was_chosen)) continue;
    if (std::ranges::any_of(group.fields, [&](const std::string& field) { return body.has(field); })) continue;
    for (const std::string& key : group.keys) settings.take_from(server, key);
  }
}

}  // namespace

Json Api::study(const Fields& body, bool find_size) const {
  const double latitude = body.number("location.lat", -90, 90);
  SiteQuestion question{{body.number("location.lon", -180, 180), latitude},
                        static_cast<Source>(body.choice_or("source", {"atlas", "pvgis"}, 0)),
                        find_size};
  Settings settings = settings_;
  read_system(body, find_size, settings);
  read_economics(body, find_size, settings);
  read_load(body, find_size, settings);
  keep_server_settings(body, settings_, settings);
  if (question.source == Source::local) require_atlas("source");

  const auto worker = borrow();
  const auto ask = [&] {
    try {
      return worker->study.answer(question, settings);
    } catch (const ServiceUnavailable&) {
      throw;
    } catch (const DataError& error) {
      throw BadRequest("location", fmt::format("cannot be simulated: {}", error.what()));
    }
  };
  SiteAnswer answer;
  try {
    answer = ask();
  } catch (const ServiceUnavailable& error) {
    if (question.source == Source::local ||
        !worker->study.probe().site_of(point_shape(question.lon_lat)).climate.is_usable())
      throw;
    question.source = Source::local;
    answer = ask();
    answer.source_note = fmt::format("The local atlas was used, because {}.", error.what());
  }
  return to_json(question, settings.parameters(), answer);
}

}  // namespace roofyield::serve
