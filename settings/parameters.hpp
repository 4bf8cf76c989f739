#pragma once

#include <cstdint>
#include <string>

#include "energy/physics/simulation.hpp"
#include "finance/sizing.hpp"
#include "formats/meter/meter_file.hpp"
#include "roof/usable_area.hpp"
#include "services/service_options.hpp"

namespace roofyield {

enum class Method : std::uint8_t { automatic, atlas, simple, hourly, table, given };
enum class Optimize : std::uint8_t { none, tilt, both };

struct SiteOptions {
  double latitude_deg{}, longitude_deg{}, utc_offset_h{};
  double most_payback_years{};
};

struct SystemOptions {
  double capacity_kwp{};
  double efficiency{};
  double performance_ratio{};
  Plane plane;  ///< Its angles are missing where they are unset.
  Optimize optimize{};
  Mounting mounting{};
  Technology technology{};
  double temperature_coefficient{};
  double dc_ac_ratio{};
  std::string inverters;
  double albedo{};
  std::vector<float> horizon_deg;
  Losses losses;
};

struct EnergyOptions {
  Method method{};
  double yield_kwh_kwp{};
  SkyModel sky{};
  bool tilt_correction{};
  bool split_ghi{};
  bool apply_losses{};
  std::string table, region;
  double calibration{};
  double uncertainty{};
};

struct TariffOptions {
  std::string name;
  double price_per_kwh{};
  ExportTerms exports;
};

struct LoadOptions {
  double self_consumption{};
  std::string file, shape, working_days;
  MeterOptions meter;
  double yearly_kwh{}, monthly_kwh{}, kwh_per_m2{}, floors{};
  double base_load{};
  LoadModifiers modifiers;
};

/// Every setting as a typed value. Defaults, ranges and meanings are in the setting tables.
struct Parameters {
  SiteOptions site;
  RoofOptions roof;
  SystemOptions system;
  EnergyOptions energy;

  TariffOptions tariff;
  LoadOptions load;
  double battery_kwh{};
  BatteryTerms battery;
  SearchTerms search;
  std::string currency;
  FinanceTerms finance;

  double economic_lcoe{};
  bool skip_overlaps{};
  double early_months{};
  bool adoption_by_bill{};

  ServiceOptions service;
  int cache_mb{};
};

}  // namespace roofyield
