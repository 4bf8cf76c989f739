#include "site/site_request.hpp"

#include <nlohmann/json.hpp>

#include "core/log.hpp"
#include "core/text.hpp"
#include "site/site_study.hpp"

namespace roofyield {
namespace {

Source choose_source(const std::string& name, Settings& settings) {
  if (name == "pvgis") return Source::pvgis;
  if (name == "open-meteo") return Source::open_meteo;
  if (name == "weather") {
    settings.set("energy.method", "hourly");
  } else if (name == "table" || (name == "atlas" && settings.parameters().energy.method != Method::simple)) {
    settings.set("energy.method", name);
  } else if (!name.empty() && name != "atlas") {
    throw UsageError("the source cannot be {}; choose atlas, pvgis, open-meteo, weather or table", quote(name));
  }
  return Source::local;
}

}  // namespace

Json study_site(Point lon_lat, const std::string& source, const EstimateSpec& spec, Settings settings) {
  if (!(std::abs(lon_lat.y) <= 90 && std::abs(lon_lat.x) <= 180))
    throw UsageError("give lat from -90 to 90 and lon from -180 to 180");
  for (std::size_t i = 0; i < all_settings().size(); ++i) {
    if (!settings.entry(i).column.empty())
      throw UsageError("{} cannot come from a column here, since there is no table", all_settings()[i].key);
  }
  const SiteQuestion question{lon_lat, choose_source(source, settings), spec.find_size};
  const Parameters parameters = settings.parameters();
  if (parameters.roof.shape == RoofShape::gable || parameters.roof.layout.racks == Racks::east_west ||
      parameters.roof.shade)
    warn("a site has no footprint, so roof.shape, roof.racks and roof.shade do nothing; give its tilt and azimuth");
  const auto cache = std::make_shared<CacheBudget>(parameters.cache_mb);
  const SiteSources sources(
      question.source == Source::local ? open_yield_sources(spec, settings, cache) : YieldSources(),
      parameters.service);
  const SiteAnswer answer = SiteStudy(sources).answer(question, settings);
  for (const SettingWarning& warning : answer.warnings) warn(warning.text);
  return to_json(question, parameters, answer);
}

}  // namespace roofyield
