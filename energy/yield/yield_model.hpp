#pragma once

#include <optional>
#include <span>
#include <string>

#include "energy/climate/climate_model.hpp"
#include "energy/climate/synthetic_year.hpp"
#include "energy/climate/weather_years.hpp"
#include "energy/yield/yield_options.hpp"
#include "energy/yield/yield_table.hpp"

namespace roofyield {

/// What a run's yields rest on, apart from the rasters. Its threads share it.
struct YieldBasis {
  Method method = Method::given;  ///< Never automatic.
  std::vector<WeatherYears> weather{};
  std::optional<YieldTable> table{};
};

/// A place and what the rasters say of it. Its coordinates are missing when it has none.
struct Site {
  double longitude_deg = missing;
  Climate climate{.latitude_deg = missing};
};

/// The year of one kWp.
struct Yield {
  Monthly months{};  ///< kWh/kWp.
  double kwh_kwp = missing;
  double poa_kwh_m2 = missing;
};

/// The year of one kWp on one plane behind one horizon, before clipping.
struct PlaneYield {
  Yield yield{};
  std::shared_ptr<const PlanePower> power{};  ///< Null for the methods that do not simulate.
  Monthly terrain_added{};  ///< The part of the yield that is the atlas cell's own loss to terrain, added back.
};

/// A part of a system.
struct YieldShare {
  const PlaneYield* plane;
  double share;  ///< Of the capacity.
};

/// A table's yield is taken as that of a system with a DC/AC ratio of 1.2. An assumption.
inline constexpr auto table_ac_limit = static_cast<float>(1 / 1.2);

/// Nine tenths of a normal distribution lie above this many standard deviations below its mean.
inline constexpr double deviations_to_p90 = 1.2815516;

/// The share of the expected energy that is exceeded with a probability of 90%.
inline double p90_share(double uncertainty) { return 1 - deviations_to_p90 * uncertainty; }

/// Every yield method behind one interface, for one thread.
class YieldModel {
 public:
  enum class Outcome : std::uint8_t { ready, far_from_source, no_data, unknown_region };

  /// Without `with_months`, methods that would need the sky model only for the months leave them out.
  YieldModel(const YieldBasis& basis, bool with_months);

  /// Later calls are about this site, and are only allowed after `ready` or `far_from_source`. The options must outlive
  /// them. `utc_offset_h` may be missing.
  Outcome set_site(const Site& site, const SystemOptions& system, const EnergyOptions& energy, double utc_offset_h);
  /// After `set_site`: the terrain's horizon there, and those across the cell that the rasters allow for. Only the
  /// difference between the two changes a yield, so a site that is more open than its cell gains. `in_rasters` must
  /// outlive the later calls.
  void set_terrain(const Horizon& terrain, std::span<const Horizon> in_rasters);
  bool has_terrain() const { return !terrain_.empty(); }
  /// A plane's yield, before clipping, as it would be had no terrain been set. `view` is the horizon of its
  /// surroundings.
  double kwh_kwp_without_terrain(PvSystem system, const Horizon& view);
  /// After `set_site`: from now on, every yield there is this share of what its plane would give.
  void scale_yields(double share) { yield_share_ = share; }
  /// For the `supplied` method, after `set_site`. `hours` must outlive the calls that need it.
  void supply(const Yield& yield, const Hourly* hours);

  Method method() const { return basis_.method; }
  /// The method and, for the atlas, which layers it had.
  std::string_view method_name() const { return method_name_; }
  /// The standard deviation of a year's energy, as a share of it.
  double uncertainty() const { return uncertainty_; }
  /// The table's region that was taken for being the nearest; empty if none was.
  const std::string& region_taken() const { return region_taken_; }
  /// True when the site has neither a region nor a place, and took the table's fallback.
  bool took_fallback() const { return took_fallback_; }
  /// The place whose months a table's band borrows, such as Bangkok. Empty if the months are the site's own.
  const std::string& months_of() const { return months_of_; }
  double latitude_deg() const { return climate_.latitude_deg; }

  /// Of the clock that hours are by, which has no summer time.
  double utc_offset_h() const;
  /// True when that is only the longitude's nearest hour.
  bool is_clock_guessed() const;
  /// After `set_site`, and before any hours are made.
  void set_utc_offset(double utc_offset_h) { given_utc_offset_h_ = utc_offset_h; }

  /// False when the method gives every plane the same yield.
  bool follows_plane() const;
  /// The system that the settings describe, with any unset angle filled in.
  PvSystem system();
  /// The tilt that gets the most irradiation when it faces the equator.
  double best_tilt_deg();
  /// A system's plane, without the angles that the method ignores or that a tracker changes.
  Plane reported_plane(const PvSystem& system) const;
  /// The inverters' kW for each kWp, by the DC/AC ratio. Infinite when there is no such limit.
  float ac_limit() const;
  /// True when `system_yield` may be more than those inverters can pass, so that only the hours can tell.
  bool may_clip_hours() const;

  PlaneYield plane_yield(const PvSystem& system);
  /// The mean over the parts of a system. Where the method simulates, their sum is clipped at `ac_limit`.
  Yield system_yield(std::span<const YieldShare> parts);
  /// The same for a system of one plane.
  Yield yield_of(const PvSystem& system);
  /// The irradiation of that system's `yield`, shared among the months. Missing where the method knows of none.
  Monthly monthly_irradiation(const PvSystem& system, const Yield& yield);
  /// A plane's irradiation in no fixed unit, found quickly. It is for comparing one horizon with another.
  double relative_irradiation(const PvSystem& system);
  /// The shape of a plane's year: kWh/kWp in each hour of the local clock, before clipping and to no exact scale.
  void hours_of(const PvSystem& system, const PlaneYield& plane, Hourly& year);

 private:
  Outcome choose_ghi();
  Outcome choose_weather(const Site& site);
  Outcome choose_table_entry(const Site& site);

  SkyModel sky() const;
  ClimateModel& sky_model();
  double usual_tilt_deg(const PvSystem& system);
  PlaneYear simulate(const PvSystem& system);
  Plane stated_plane(const PvSystem& system);
  void adjust(Yield& yield) const;
  const Yield& terrain_gains(const Plane& plane);
  void add_back_terrain(const PvSystem& system, PlaneYield& plane);
  Yield scaled_yield(const PvSystem& system);

  struct WeatherKey {
    const WeatherYears* weather;
    PvSystem system;
    bool operator==(const WeatherKey&) const = default;
  };

  const YieldBasis& basis_;
  bool with_months_;
  ClimateModel climate_model_;
  SyntheticYear synthetic_;
  Simulation simulation_;
  Memo<WeatherKey, PlaneYear> weather_years_;
  std::vector<PowerShare> powers_;

  // The site in hand.
  const SystemOptions* system_ = nullptr;
  const EnergyOptions* energy_ = nullptr;
  double given_utc_offset_h_ = missing;
  Climate climate_;
  bool sky_is_set_ = false;
  Monthly atlas_months_{};
  double longitude_deg_ = missing;
  const WeatherYears* weather_ = nullptr;
  double stated_kwh_kwp_ = missing;  ///< Of the simple, table and given methods.
  double yield_share_ = 1;
  Horizon terrain_;
  std::span<const Horizon> terrain_in_rasters_;
  std::vector<std::pair<Plane, Yield>> terrain_gains_;
  std::optional<YearlySky> yearly_sky_;
  Yield supplied_;
  const Hourly* supplied_hours_ = nullptr;
  std::string region_taken_, months_of_;
  bool took_fallback_ = false;
  std::string_view method_name_;
  double uncertainty_ = 0;
};

}  // namespace roofyield
