#include "apps/serve/study_defaults.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "study/site/site_study.hpp"
#include "study/site/site_warnings.hpp"

namespace roofyield::serve {
namespace {

constexpr std::array loss_keys{"losses.soiling",  "losses.shading",      "losses.mismatch", "losses.wiring",
                               "losses.inverter", "losses.availability", "losses.other",    "losses.temperature"};

/// A built-in name, or a file's name without the server's folders. Null when it is unset.
Json public_name(const std::string& name) {
  return name.empty() ? Json() : Json(std::filesystem::path(name).filename().string());
}

Json pv_defaults(const Parameters& parameters) {
  constexpr std::array technologies{"crystSi", "crystSi2025", "CIS", "CdTe", "Unknown"};
  constexpr std::array mountings{"free", "rack", "building", "floating"};
  constexpr std::array trackings{"fixed", "inclined-axis", "vertical-axis", "two-axis"};
  const SystemOptions& system = parameters.system;
  const Plane& plane = system.plane;
  return {{"peakpower_kw", capacity_without_footprint(parameters)},
          {"loss_percent", 100 * (1 - system.losses.factor())},
          {"loss_includes_heat", exists(system.losses.temperature)},
          {"optimalangles", system.optimize == Optimize::both && !exists(plane.tilt_deg) && !exists(plane.azimuth_deg)},
          {"angle_deg", plane.tilt_deg},
          {"aspect_deg", plane.azimuth_deg - 180},
          {"pvtechchoice", technologies[static_cast<std::size_t>(system.technology)]},
          {"mountingplace", mountings[static_cast<std::size_t>(system.mounting)]},
          {"tracking", trackings[static_cast<std::size_t>(plane.tracking)]}};
}

Json economics_defaults(const Parameters& parameters) {
  const FinanceTerms& finance = parameters.finance;
  const TariffOptions& tariff = parameters.tariff;
  const auto scheme = static_cast<std::size_t>(tariff.exports.scheme);
  return {{"capex_per_kwp", finance.capex_by_size.empty() ? finance.capex_per_kwp : missing},
          {"capex_fixed", finance.capex_fixed},
          {"price_buy", tariff.name.empty() ? tariff.price_per_kwh : missing},
          {"tariff", public_name(tariff.name)},
          {"price_sell", tariff.exports.scheme == ExportScheme::none ? 0 : tariff.exports.price_per_kwh},
          {"export_scheme", all_settings()[setting_index("tariff.export")].choices[scheme]},
          {"export_limit_kw", tariff.exports.limit_kw},
          {"self_consumption", parameters.load.self_consumption},
          {"opex_per_kwp", finance.om_per_kwp},
          {"opex_share", finance.om_share + finance.insurance_share},
          {"degradation", finance.degradation},
          {"analysis_years", finance.lifetime_years},
          {"discount_rate", finance.discount_rate},
          {"price_escalation", finance.escalation},
          {"max_payback_years", parameters.site.most_payback_years}};
}

Json load_defaults(Settings settings) {
  // The server's own default would be warned of as unused beside a load.
  settings.reset("load.self_consumption");
  const Parameters parameters = settings.parameters();
  const MoneySources::Key key = MoneySources::Key::of(parameters);
  const MoneySources::Entry entry = MoneySources(settings).customer(key);
  if (!entry.customer || entry.customer->load() == nullptr) return nullptr;
  const LoadOptions& load = parameters.load;
  double yearly_kwh = load.amount.kwh_in_year(parameters.roof.area_m2);
  if (!key.has_amount) yearly_kwh = entry.usual_scale * entry.customer->load()->stated_kwh;
  return {{"yearly_kwh", yearly_kwh}, {"shape", public_name(load.file.empty() ? load.shape : load.file)}};
}

}  // namespace

Settings server_defaults() {
  Settings settings;
  settings.set("system.mounting", "free");
  settings.set("load.self_consumption", "0.5");
  for (const char* key : {"system.dc_ac_ratio", "finance.om_per_kwp", "finance.inflation", "tariff.escalation",
                          "tariff.export_escalation"})
    settings.set(key, "0");
  return settings;
}

void set_whole_loss(Settings& settings, double share) {
  for (const char* key : loss_keys) {
    if (settings.is_set(key)) settings.set(key, "0");
  }
  settings.set("losses.other", fmt::format("{}", share));
}

Settings study_defaults(const Settings& server) {
  Settings settings = server;
  const auto chosen = [&](const char* key) { return was_chosen(server, key); };
  if (std::ranges::none_of(loss_keys, chosen)) set_whole_loss(settings, 0.14);
  if (std::ranges::none_of(std::array{"system.tilt_deg", "system.azimuth_deg", "system.optimize"}, chosen))
    settings.set("system.optimize", "both");
  return settings;
}

Json request_defaults(const Settings& server) {
  const Settings settings = study_defaults(server);
  const Parameters parameters = settings.parameters();
  return {
      {"pv", pv_defaults(parameters)},
      {"economics", economics_defaults(parameters)},
      {"load", load_defaults(settings)},
      {"size",
       {{"min_peak_share", parameters.search.min_peak_share}, {"max_peak_share", parameters.search.max_peak_share}}}};
}

}  // namespace roofyield::serve
