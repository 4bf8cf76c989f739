#pragma once

#include <map>

#include "energy/yield/roof_designer.hpp"
#include "finance/money_model.hpp"
#include "services/open_meteo.hpp"
#include "services/pvgis.hpp"
#include "study/money_sources.hpp"
#include "study/site/layer_probe.hpp"

namespace roofyield {

enum class Source : std::uint8_t { local, pvgis, open_meteo };

/// What studies of single sites share. No service is called until a study asks for it.
struct SiteSources {
  SiteSources(YieldSources own, const ServiceOptions& options)
      : local(std::move(own)), pvgis(options), open_meteo(options) {}

  YieldSources local;
  Pvgis pvgis;
  OpenMeteo open_meteo;
};

struct SiteQuestion {
  Point lon_lat{missing, missing};  ///< Missing where the source needs no place.
  Source source = Source::local;
  bool find_size = false;
  bool hourly = false;  ///< Whether the reply has every hour's flows.
  const YieldBasis* basis =
      nullptr;                 ///< A table or a given yield, in place of the local source. It outlives the study.
  const Load* load = nullptr;  ///< In place of the settings' meter file or shape.
  double yearly_cost = 0;      ///< In a search, a running cost that is the same at every size.
};

/// Why a setting was not used as it was given.
struct SettingWarning {
  std::string key, text;
};

struct SiteAnswer {
  struct Scenario {
    double self_consumption, savings;
    Appraisal appraisal;
  };

  std::string source{}, method{}, credit{};
  std::string source_note{};
  std::string months_of{};   ///< The place whose months a table borrows.
  std::string pvgis_json{};  ///< PVGIS's own figures. After a search they are for 1 kWp.
  std::vector<SettingWarning> warnings{};
  double system_loss = missing;   ///< The share that the losses.* settings took.
  bool losses_apply = true;       ///< False when the source's yield takes no notice of them.
  double latitude_deg = missing;  ///< The site's, or else the source's.
  Yield yield{};
  Monthly monthly_poa_kwh_m2{};
  std::string inverters{};
  Plane plane{missing, missing};
  double deviation = missing;  ///< Of a year's energy, as a share of it.
  bool deviation_is_measured = false;
  Candidate chosen{};
  std::optional<SizeLimit> size_limit{};
  double load_kwh = missing, peak_load_kw = missing;
  HourlyFlows flows{};  ///< Empty without a load.
  Appraisal appraisal{};
  std::vector<CashYear> years{};
  std::vector<Scenario> scenarios{};
  bool has_empty_range = false;  ///< The bounds of the search left no size to try.
};

/// Answers for one place after another, with the models of the batch commands. For one thread.
class SiteStudy {
 public:
  explicit SiteStudy(const SiteSources& sources)
      : sources_(sources), probe_(sources.local.layers), local_(sources.local.basis, true) {}

  /// Throws a DataError when the source has nothing for the place.
  SiteAnswer answer(const SiteQuestion& question, const Settings& settings);
  /// The roof that `estimate` would give this footprint. `basis` is as in a question. It lives until the next call.
  const Roof& roof_of(const Shape& lon_lat, const YieldBasis* basis, const Parameters& parameters);

  LayerProbe& probe() { return probe_; }

 private:
  /// Follows `service.fetch_horizon`, or warns why not.
  void add_terrain(const SiteQuestion& question, Parameters& parameters, SiteAnswer& answer) const;
  /// The model of the question's source, at its site. A service is asked for `capacity_kwp`.
  YieldModel& model_for(const SiteQuestion& question, Parameters& parameters, double capacity_kwp, bool with_hours,
                        SiteAnswer& answer);
  YieldModel& go_to_site(YieldModel& model, const Site& site, const Parameters& parameters, SiteAnswer& answer) const;
  /// That of the local source, without a basis.
  YieldModel& local_model(const YieldBasis* basis);
  YieldModel& use_local(const SiteQuestion& question, const Parameters& parameters, SiteAnswer& answer);
  YieldModel& use_weather(const Weather& weather, const Parameters& parameters, SiteAnswer& answer);
  YieldModel& use_pvcalc(PvgisRequest request, const Parameters& parameters, bool with_hours, SiteAnswer& answer);
  YieldModel& service_model(YieldBasis basis);

  const SiteSources& sources_;
  LayerProbe probe_;
  YieldModel local_;
  std::map<const YieldBasis*, YieldModel> by_basis_;  ///< For the questions that bring one.
  YieldBasis service_basis_;
  std::optional<YieldModel> service_;
  Hourly service_hours_{};
  Roof roof_;
};

/// What the settings alone give, by a capacity or by a roof's area. Missing when they have neither.
double capacity_without_footprint(const Parameters& parameters);

/// The indicators, scenarios, insights, score and verdict, in the shape of docs/site.md.
Json to_json(const SiteQuestion& question, const Parameters& parameters, const SiteAnswer& answer);

}  // namespace roofyield
