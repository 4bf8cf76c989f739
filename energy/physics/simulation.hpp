#pragma once

#include <span>
#include <vector>

#include "energy/physics/module.hpp"
#include "energy/physics/plane.hpp"
#include "energy/physics/sky.hpp"
#include "geo/horizon.hpp"

namespace roofyield {

struct PvSystem {
  Plane plane{};
  Module module{};
  float albedo = 0.2F;
  float loss_factor = 1;
  Horizon horizon{};
  bool follows_roof = false;  ///< The plane is a roof's own slope, and not one that was chosen.

  bool operator==(const PvSystem&) const = default;
};

/// The system behind the atlas's PVOUT: free-standing crystalline silicon, 3.5% soiling and 7.5% other losses.
PvSystem atlas_system(double tilt_deg, double azimuth_deg);

/// In sixteen running sums, which vectorise.
double sum_of(std::span<const float> values);
float peak_of(std::span<const float> values);

/// Where the sun is, and the air, at each of a set of moments.
struct SunPath {
  std::vector<float> east, north, up, azimuth_deg, elevation_deg;
  std::vector<float> climb_deg;  ///< How far the sun rises or sinks in the time that a moment stands for.
  std::vector<float> air_c, wind_m_s;

  std::size_t size() const { return up.size(); }
  void add(const Direction& sun, double its_climb_deg, double its_air_c, double its_wind_m_s);
};

/// The light at each of those moments, in W/m2.
struct SkyLight {
  std::vector<float> ghi, dni, circumsolar, isotropic, horizon;

  /// Adds `weight` times a moment of another sky to one of these, which grow to hold it.
  void add_to(std::size_t moment, const SkyLight& other, std::size_t its_moment, float weight);
  void add(SkyModel model, const Irradiance& light, double sun_up, double normal_w_m2);
};

/// A year's irradiation, gathered at a few hundred places of the sun. Its values are sums over time, in any unit.
struct YearlySky {
  SunPath moments;
  SkyLight light;
};

/// Takes light through transposition, shade, glass, heat and losses. Every method's yield comes through here.
class Simulation {
 public:
  /// `moments` and `system` must outlive the calls to `run`.
  void aim(const SunPath& moments, const PvSystem& system);
  /// `warming_c` is added to the air's temperature.
  void run(const SkyLight& sky, float warming_c = 0) { convert(sky, warming_c, true); }

  /// The irradiation of a plane under a yearly sky, in that sky's unit. It leaves `power` without meaning.
  double irradiation(const YearlySky& sky, const PvSystem& system);

  /// kW for each kWp at each moment, after all losses but clipping.
  std::span<const float> power() const { return power_; }
  /// W/m2 on the modules, before the glass.
  std::span<const float> poa() const { return poa_; }

 private:
  void aim_tracker();
  void convert(const SkyLight& sky, float warming_c, bool with_power);

  const SunPath* moments_ = nullptr;
  const PvSystem* system_ = nullptr;
  std::vector<float> sun_view_, sun_transmission_;
  std::vector<DiffuseView> views_;                   ///< One for a fixed plane, and one for each moment for a tracker.
  std::vector<float> ground_sun_view_, ground_ghi_;  ///< Behind a horizon.
  float ground_sky_view_ = 1;
  std::vector<float> absorbed_, module_c_, power_, poa_;
};

}  // namespace roofyield
