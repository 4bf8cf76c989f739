#include "apps/serve/api.hpp"

#include "apps/serve/study_defaults.hpp"
#include "core/embedded.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "raster/quick_look.hpp"
#include "raster/raster_sources.hpp"
#include "raster/web_tiles.hpp"
#include "study/site/site_request.hpp"

namespace roofyield::serve {
namespace {

YieldSources open_atlas_of(const RasterSpec& rasters, const Settings& settings,
                           const std::shared_ptr<CacheBudget>& cache) {
  if (!rasters.has_any()) return {{Method::atlas}};
  Settings own = settings;
  own.set("energy.method", "atlas");
  return open_yield_sources({rasters}, own, cache);
}

/// The simple method takes only some of the layers, as it does in `site`.
YieldSources atlas_for_studies(const YieldSources& atlas, const RasterSpec& rasters, const Settings& settings,
                               const std::shared_ptr<CacheBudget>& cache) {
  const bool is_simple = settings.parameters().energy.method == Method::simple &&
                         !settings.is_set("energy.ghi_kwh_m2_day") &&
                         std::ranges::count(atlas.layers, "GHI", &Layer::name) > 0;
  return is_simple ? open_yield_sources({rasters}, settings, cache) : atlas;
}

Json presets_json() {
  Json list = Json::array();
  for (const char* name : {"small-residential", "medium-commercial", "ground-mounted", "floating"}) {
    Settings settings;
    settings.apply_preset(name);
    const SystemOptions system = settings.parameters().system;
    list.push_back({{"name", name},
                    {"description", preset_description(name)},
                    {"efficiency", system.efficiency},
                    {"tilt_deg", system.plane.tilt_deg},
                    {"mountingplace", system.mounting == Mounting::flush ? "building" : "free"}});
  }
  return list;
}

}  // namespace

Api::Api(const EstimateSpec& spec, Settings settings, const std::string& source,
         std::unique_ptr<const BuildingMap> buildings)
    : settings_(std::move(settings)),
      study_defaults_(study_defaults(settings_)),
      request_defaults_(request_defaults(study_defaults_)),
      cache_(std::make_shared<CacheBudget>(settings_.parameters().cache_mb)),
      atlas_(open_atlas_of(spec.sources, settings_, cache_)),
      sources_(atlas_for_studies(atlas_, spec.sources, settings_, cache_), settings_, spec, std::move(buildings)),
      catalogue_(source, sources_.local, spec.weather, settings_) {
  if (const std::string key = setting_from_column(settings_, sources_.buildings != nullptr); !key.empty())
    warn(fmt::format("{} cannot come from a column on a server, so its column is not used", key));
  for (const Layer& layer : layers()) {
    layer_names_.push_back(layer.name);
    ranges_.push_back(layer.name.starts_with("PVOUT_") ? std::pair(missing, missing) : usual_range(layer));
  }
}

std::shared_ptr<Api::Worker> Api::borrow() const {
  std::unique_lock lock(mutex_);
  std::unique_ptr<Worker> worker;
  if (!idle_.empty()) {
    worker = std::move(idle_.back());
    idle_.pop_back();
  }
  lock.unlock();
  if (!worker) worker = std::make_unique<Worker>(*this);
  return {worker.release(), [this](Worker* returned) {
            const std::lock_guard held(mutex_);
            idle_.emplace_back(returned);
          }};
}

void Api::require_atlas(const std::string& field) const {
  if (layers().empty()) throw BadRequest(field, "needs an atlas; start the server with --atlas PATH");
}

Json Api::health(const Fields& /*query*/) const {
  return {{"status", "ok"}, {"version", version()}, {"atlas", !layers().empty()}};
}

Json Api::atlas(const Fields& /*query*/) const {
  const Parameters parameters = settings_.parameters();
  Json json{{"layers", Json::array()},
            {"bounds", nullptr},
            {"colours", Json::array()},
            {"credit", layers().empty() ? "" : layers()[0].credit},
            {"currency", parameters.currency},
            {"defaults", request_defaults_},
            {"address_search_url", parameters.service.address_search_url},
            {"street_tiles_url", parameters.service.street_tiles_url},
            {"presets", presets_json()},
            {"load_shapes", embedded_names("loads")}};
  catalogue_.describe(json);
  for (const auto& colour : class_colours)
    json["colours"].push_back(fmt::format("#{:02x}{:02x}{:02x}", colour[0], colour[1], colour[2]));
  for (std::size_t i = 0; i < layers().size(); ++i) {
    if (!exists(ranges_[i].first)) continue;
    json["layers"].push_back({{"name", layers()[i].name},
                              {"unit", layers()[i].unit},
                              {"min", ranges_[i].first},
                              {"max", ranges_[i].second}});
  }
  if (layers().empty()) return json;
  Shape extent;
  Projector(layers()[0].grid().crs(), Crs::wgs84()).project(rectangle(layers()[0].grid().extent()), extent);
  if (!extent.empty()) json["bounds"] = {extent.box.min_x, extent.box.min_y, extent.box.max_x, extent.box.max_y};
  return json;
}

std::string Api::tile(const Fields& query) const {
  require_atlas("layer");
  const std::size_t layer = query.choice("layer", layer_names_);
  if (!exists(ranges_[layer].first)) throw BadRequest("layer", "has no map");
  const int zoom = static_cast<int>(query.number("z"));
  const double last = std::ldexp(1, zoom) - 1;
  return web_tile(layers()[layer], zoom, static_cast<int>(query.number("x", last)),
                  static_cast<int>(query.number("y", last)), ranges_[layer]);
}

Json Api::solar_data(const Fields& query) const {
  const double latitude = query.number("lat");
  const double longitude = query.number("lng");
  const double first = query.date("start");
  const double last = query.date("end");
  if (last < first || last - first > 366 * 86400.0)
    throw BadRequest("end", "must be on or after start, and at most a year after it");
  const double utc_offset_h =
      query.number_or("utc_offset_h", value_or(settings_.parameters().site.standard_offset_h(), 0));
  Json reply = sources_.open_meteo.days(latitude, longitude, first, last, utc_offset_h);
  query.warn_of_others(reply);
  return reply;
}

}  // namespace roofyield::serve
