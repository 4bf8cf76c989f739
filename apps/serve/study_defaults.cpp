#include "apps/serve/study_defaults.hpp"

#include <filesystem>

#include "apps/serve/study_fields.hpp"
#include "core/text.hpp"
#include "settings/setting_groups.hpp"
#include "study/site/site_question.hpp"
#include "study/site/site_study.hpp"

namespace roofyield::serve {
namespace {

/// The parts of the preset that only a study takes, each whole or not at all.
constexpr std::array<std::span<const char* const>, 2> study_groups{loss_keys, angle_keys};

Settings server_preset() {
  Settings settings;
  settings.apply_preset("server");
  return settings;
}

/// A built-in name, or a file's name without the server's folders. Null when it is unset.
Json public_name(const std::string& name) {
  return name.empty() ? Json() : Json(std::filesystem::path(name).filename().string());
}

Json pv_defaults(const Parameters& parameters) {
  const SystemOptions& system = parameters.system;
  const Plane& plane = system.plane;
  return {{"peakpower_kw", capacity_without_footprint(parameters)},
          {"loss_percent", 100 * (1 - system.losses.factor())},
          {"loss_includes_heat", exists(system.losses.temperature)},
          {"optimalangles", system.optimize == Optimize::both && !exists(plane.tilt_deg) && !exists(plane.azimuth_deg)},
          {"aspect_deg", plane.azimuth_deg - 180}};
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
          {"opex_per_kwp", finance.om_per_kwp},
          {"opex_share", finance.om_share + finance.insurance_share}};
}

Json load_defaults(const Settings& settings) {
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
  Settings settings = server_preset();
  for (const auto keys : study_groups) {
    for (const char* key : keys) settings.reset(key);
  }
  return settings;
}

Settings study_defaults(const Settings& server) {
  const Settings preset = server_preset();
  Settings settings = server;
  for (const auto keys : study_groups) {
    if (std::ranges::any_of(keys, [&](const char* key) { return was_chosen(server, key); })) continue;
    for (const char* key : keys) settings.take_from(preset, key);
  }
  return settings;
}

Json request_defaults(const Settings& study) {
  const Parameters parameters = study.parameters();
  Json defaults{
      {"pv", pv_defaults(parameters)}, {"economics", economics_defaults(parameters)}, {"load", load_defaults(study)}};
  const Json values = study.to_json();
  const Field request = study_request();
  for (const Field& field : request.members) {
    if (!field.shows_default) continue;
    Json value = values[field.setting];
    if (value.is_object()) value = Json(value["default"]);  // It is also taken from a column.
    const auto found = std::ranges::find(field.setting_values, value.is_string() ? value.get<std::string>() : "");
    if (found != field.setting_values.end()) value = field.choices[found - field.setting_values.begin()];
    const Names path = split(field.name, '.');
    defaults[path.at(0)][path.at(1)] = value;
  }
  return defaults;
}

}  // namespace roofyield::serve
