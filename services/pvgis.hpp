#pragma once

#include "energy/climate/weather.hpp"
#include "services/service_client.hpp"

namespace roofyield {

/// In our own conventions: fractions, and azimuth clockwise from north.
struct PvgisRequest {
  double latitude_deg = 0, longitude_deg = 0;
  double capacity_kwp = 1;
  double loss = 0;
  Plane plane{};  ///< A missing angle is left for PVGIS to optimise.
  Technology technology{};
  bool building_mounted = false;
  bool use_terrain = true;
  std::vector<float> horizon_deg{};
  std::string database{};
  double system_cost = missing, interest = 0;  ///< With a cost of up to 1e8, PVGIS adds its own LCOE.
  int lifetime_years = 25;
};

struct PvgisYear {
  Monthly kwh{};
  double kwh_year = missing, deviation_kwh = missing, poa_kwh_m2 = missing;
  double tilt_deg = missing, azimuth_deg = missing;
  std::string json;  ///< Its inputs, monthly rows in order, and totals, with every number as a number.
};

/// These read the replies of PVcalc and printhorizon, and throw a DataError for one that is unusable.
PvgisYear parse_pvcalc(std::string_view text, Tracking tracking);
Horizon parse_pvgis_horizon(std::string_view text);

/// PVGIS 5.3, of the European Commission's Joint Research Centre. For any thread.
class Pvgis {
 public:
  static constexpr std::string_view credit = "PVGIS (c) European Union";

  explicit Pvgis(const ServiceOptions& options) : client_("PVGIS", options.pvgis_url, 25, options) {}

  PvgisYear pvcalc(const PvgisRequest& request) const;
  /// The hourly light on the request's plane, for one year.
  Weather series(const PvgisRequest& request, int year) const;
  Weather typical_year(const PvgisRequest& request) const;
  Horizon horizon(double latitude_deg, double longitude_deg) const;

 private:
  ServiceClient client_;
};

}  // namespace roofyield
