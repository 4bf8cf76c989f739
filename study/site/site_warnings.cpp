#include "study/site/site_question.hpp"

namespace roofyield {
namespace {

/// PVcalc has its own models of the sky, the module and the mount, and takes few parameters for them.
void add_pvcalc_warnings(const Settings& settings, std::vector<SettingWarning>& warnings) {
  const SystemOptions system = settings.parameters().system;
  const auto add = [&](const char* key, bool conflicts, const char* instead) {
    if (conflicts && was_chosen(settings, key))
      warnings.push_back({key, fmt::format("PVGIS cannot honour {}: {}.", key, instead)});
  };
  const Plane& plane = system.plane;
  const bool inclined_axis = plane.tracking == Tracking::inclined_axis;
  add("system.technology", system.technology == Technology::linear,
      "for the linear technology it applies a fixed temperature loss of 8%, which suits temperate climates only");
  add("system.temperature_coefficient", system.technology == Technology::linear,
      "it does not accept a temperature coefficient");
  add("losses.temperature", system.losses.temperature >= 0,
      "it models the temperature loss itself, so this fixed loss is left out of the system loss that is sent to it");
  add("system.mounting", system.mounting == Mounting::rack || system.mounting == Mounting::floating,
      "it supports only free and flush mounting, and treats this mounting as free");
  add("system.dc_ac_ratio", system.dc_ac_ratio > 0 && system.inverters.empty(), "it does not model inverter clipping");
  add("system.albedo", system.albedo != 0.2, "it uses its own albedo");
  add("system.max_rotation_deg", inclined_axis, "it does not accept a limit on a tracker's rotation");
  add("system.azimuth_deg", inclined_axis && exists(plane.azimuth_deg), "its inclined axis runs north to south");
  add("system.optimize",
      system.optimize == Optimize::both && plane.tracking == Tracking::fixed && exists(plane.tilt_deg) &&
          !exists(plane.azimuth_deg),
      "it cannot optimise the azimuth for a given tilt, so the modules face the equator");
  add("energy.sky", true, "it uses its own model of diffuse irradiance");
  add("energy.split_ghi", settings.parameters().energy.split_ghi, "it uses its own direct and diffuse irradiance");
}

}  // namespace

bool was_chosen(const Settings& settings, std::string_view key) {
  static const Settings defaults;
  const SettingValue& value = settings.entry(key).value;
  const SettingValue& usual = defaults.entry(key).value;
  return settings.entry(key).by_user || value.text != usual.text ||
         (exists(value.number) && value.number != usual.number);
}

std::vector<SettingWarning> unhonoured_settings(Source source, const Settings& settings, bool with_hours) {
  std::vector<SettingWarning> warnings;
  if (source == Source::local) return warnings;
  // A preset's own source of yield is meant to give way to the one asked for, so only the user's counts.
  const auto add_if_given = [&](const char* key, const char* reason) {
    if (settings.entry(key).by_user && settings.is_set(key))
      warnings.push_back({key, fmt::format("{} is not used: {}.", key, reason)});
  };
  for (const char* key :
       {"energy.yield_kwh_kwp", "energy.table", "energy.region", "energy.tilt_correction", "system.performance_ratio"})
    add_if_given(key, source == Source::pvgis ? "the yield comes from PVGIS" : "the yield comes from Open-Meteo");
  if (source != Source::pvgis) return warnings;

  if (settings.parameters().service.pvgis_product == PvgisProduct::tmy) {
    add_if_given("service.pvgis_database", "PVGIS chooses the database of a typical year");
    add_if_given("service.year", "a typical year is made of months from many years");
  } else {
    if (!with_hours) add_if_given("service.year", "PVGIS's yield is the mean of all its years");
    add_pvcalc_warnings(settings, warnings);
  }
  return warnings;
}

}  // namespace roofyield
