#pragma once

#include <memory>
#include <optional>

#include "core/memo.hpp"
#include "energy/climate/climate.hpp"
#include "energy/climate/plane_year.hpp"

namespace roofyield {

/// The yield of any system from long-term averages alone, for one thread.
///
/// The climate becomes a mix of typical skies that has the atlas's own totals. A system's yield is then the atlas's
/// PVOUT times the system's simulated output over that of the atlas's system, month by month.
///
/// The mix is fitted to rounded values, so neighbours share it whatever order they come in; the anchor is exact.
class ClimateModel {
 public:
  ClimateModel();

  /// `climate` must be usable. Later calls are about this place.
  void set_climate(const Climate& climate, SkyModel sky);

  /// OPTA, or else the tilt towards the equator that gets the most light.
  double best_tilt_deg() const { return best_tilt_deg_; }
  PlaneYear year_of(const PvSystem& system);
  /// That year's irradiation in each month, in kWh/m2.
  Monthly monthly_irradiation(const PvSystem& system);
  /// The months of a system whose parts share inverters of `limit` kW for each kWp. Nothing if they never reach it.
  std::optional<Monthly> clipped_months(std::span<const PowerShare> parts, float limit) const;
  YearlySky yearly_sky() const;
  const ByState& mix() const { return mix_; }
  float air_c() const { return air_c_; }

 private:
  struct Latitude {
    TypicalDays days;
    HorizontalTotals horizontal{days};
  };
  struct Response {
    std::shared_ptr<const PlanePower> power;
    ByState poa;
  };
  struct ResponseKey {
    std::array<double, 3> place;  ///< Latitude, sky model and temperature.
    PvSystem system;
    bool operator==(const ResponseKey&) const = default;
  };
  /// What a mix gives the atlas's own system.
  struct ReferenceYear {
    Monthly kwh_kwp;
    double poa_kwh_m2;
  };
  struct Fit {
    ByState mix;
    double best_tilt_deg;
    ReferenceYear reference;  ///< At that tilt.
  };
  using FitKey = std::array<std::uint32_t, 21>;

  FitKey key_of(const Climate& coarse, double sky_model) const;
  const Response& response(const PvSystem& system);
  PvSystem reference(double tilt_deg) const { return atlas_system(tilt_deg, equator_deg_); }
  ByState fit_at_tilt(const Climate& climate, double tilt_deg);
  Fit fit(const Climate& climate);
  std::optional<ByState> clipped_totals(std::span<const PowerShare> parts, float limit) const;
  ReferenceYear reference_year(const ByState& mix, double tilt_deg);
  void anchor(const Climate& climate, const ReferenceYear& best);

  Memo<std::array<double, 2>, std::shared_ptr<const Latitude>> latitudes_;
  Memo<ResponseKey, Response> common_responses_;
  Memo<ResponseKey, Response> own_responses_;  ///< Few enough to stay in the processor's cache.
  Memo<FitKey, Fit> fits_;
  Simulation simulation_;

  Climate climate_{.latitude_deg = missing};
  SkyModel sky_{};
  double latitude_deg_ = 0;
  double equator_deg_ = 180;
  float air_c_ = 0;
  std::shared_ptr<const Latitude> latitude_;
  ByState mix_{};
  double best_tilt_deg_ = 0;
  Monthly power_scale_{};
  double light_scale_ = 1;
};

}  // namespace roofyield
