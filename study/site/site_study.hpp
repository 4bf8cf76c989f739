#pragma once

#include <map>

#include "geo/zone_index.hpp"
#include "study/site/layer_probe.hpp"
#include "study/site/site_question.hpp"
#include "study/study.hpp"

namespace roofyield {

/// Answers for one place after another, by the same study as the batch commands. For one thread.
class SiteStudy {
 public:
  explicit SiteStudy(const SiteSources& sources);

  /// Throws a DataError when the source has nothing for the place.
  SiteAnswer answer(const SiteQuestion& question, const Settings& settings);
  /// The roof that `estimate` would give this building. `basis` is as in a question.
  Roof roof_of(const Building& building, const YieldBasis* basis, const Parameters& parameters);

  bool has_buildings() const { return sources_.buildings != nullptr; }
  /// The one of the sources' buildings that holds a place, if any.
  std::optional<Building> building_at(Point lon_lat);
  /// The building with that footprint, which must outlive it. It has the height of the sources' building that it
  /// overlaps most, and also that one's tags and roof faces if the two outlines are much the same.
  Building building_of(const Shape& lon_lat);

  LayerProbe& probe() { return probe_; }

 private:
  /// That of the local source, without a basis.
  SolarSource& local_source(const YieldBasis* basis);
  /// With the atlas's climate there, if `reads_atlas`.
  Site site_of(const Building& building, bool reads_atlas);
  /// Follows `service.fetch_horizon`, or warns why not.
  void fetch_horizon(const SiteQuestion& question, Parameters& parameters, SiteAnswer& answer) const;
  [[noreturn]] void refuse_site(const SiteQuestion& question, const EnergyOptions& energy) const;
  void name_local_source(const SiteQuestion& question, const SunshineSource& source, SiteAnswer& answer) const;
  const YieldBasis& basis_of(const SiteQuestion& question) const {
    return question.basis != nullptr ? *question.basis : sources_.local.basis;
  }
  bool reads_atlas(const SiteQuestion& question) const {
    return question.source == Source::local && question.basis == nullptr && !sources_.local.layers.empty();
  }

  const SiteSources& sources_;
  LayerProbe probe_;
  Study study_;
  std::map<const YieldBasis*, SolarSource> local_sources_;
  std::optional<ZoneIndex> footprints_;
};

/// What the settings alone give, by a capacity or by a roof's area. Missing when they have neither.
double capacity_without_footprint(const Parameters& parameters);

}  // namespace roofyield
