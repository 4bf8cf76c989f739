#pragma once

#include <mutex>
#include <nlohmann/json.hpp>

#include "apps/serve/fields.hpp"
#include "apps/serve/source_catalogue.hpp"
#include "study/site/site_study.hpp"

namespace roofyield::serve {

/// The routes, apart from HTTP. Any thread may call them. Nothing in a request is ever used as a path or a URL.
class Api {
 public:
  /// `source` is for the requests that name none. Empty, it is the best that the rasters and the settings allow.
  Api(const EstimateSpec& spec, Settings settings, const std::string& source = "",
      std::unique_ptr<const BuildingMap> buildings = nullptr);

  Json health(const Fields& query) const;
  Json atlas(const Fields& query) const;
  std::string tile(const Fields& query) const;
  Json solar_data(const Fields& query) const;
  Json read_load(const Fields& query) const;

  Json sample_layers(const Fields& body) const;
  Json compute_pv(const Fields& body) const;
  Json roof(const Fields& body) const;

  Json simulate(const Fields& body) const { return study(body, false); }
  Json size(const Fields& body) const { return study(body, true); }

 private:
  struct Worker {
    explicit Worker(const Api& api) : study(api.sources_), atlas(api.layers()) {}

    SiteStudy study;
    LayerProbe atlas;
    std::unique_ptr<YieldMethod> simple = simple_method(true);
  };

  /// An idle worker, or a new one. It goes back when the pointer is dropped.
  std::shared_ptr<Worker> borrow() const;
  const std::vector<Layer>& layers() const { return atlas_.layers; }
  void require_atlas(const std::string& field) const;
  /// The place and the irradiation of a request to compute-pv. `shape` may be empty.
  Site simple_site(const Fields& body, const Shape& shape, LayerProbe& probe) const;
  Json study(const Fields& body, bool find_size) const;

  Settings settings_;
  Settings study_defaults_;
  Json request_defaults_;
  std::shared_ptr<CacheBudget> cache_;
  YieldSources atlas_;  ///< Every layer. A study may use fewer.
  SiteSources sources_;
  SourceCatalogue catalogue_;
  std::vector<std::string> layer_names_;
  std::vector<std::pair<double, double>> ranges_;  ///< Of the values of each yearly layer.
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<Worker>> idle_;
};

}  // namespace roofyield::serve
