#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "energy/yield/inverters.hpp"
#include "finance/customer.hpp"
#include "finance/first_year.hpp"
#include "formats/meter/meter_year.hpp"
#include "settings/settings.hpp"

namespace roofyield {

/// The tariffs, loads and inverters of a run, each read once and shared by its threads.
class MoneySources {
 public:
  /// What makes one customer differ from another, apart from scale.
  struct Key {
    std::string tariff, shape, working_days;
    double base_load = -1;
    LoadModifiers modifiers;
    bool has_amount = false, equal_months = false;
    std::string file{}, time_zone{};
    bool has_utc_offset = false;
    double utc_offset_h = 0;   ///< Given, or else the site's usual one. It matters only to a meter file.
    bool awaits_site = false;  ///< That offset depends on a site that is not yet known.

    static Key of(const Parameters& parameters);
    bool operator==(const Key&) const = default;
  };
  struct Entry {
    std::shared_ptr<const Customer> customer{};
    double usual_scale = missing;   ///< Of its load, when no amount is set.
    std::string fault{};            ///< Why there is no customer.
    double utc_offset_h = missing;  ///< Of the load's hours, where its meter file says.
  };

  /// Throws when what the settings name for the whole run is faulty. `given_load`, if any, stands in for a meter
  /// file or a shape, and must outlive it.
  explicit MoneySources(const Settings& settings, const Load* given_load = nullptr);

  /// True when some row may have a load, which takes hourly billing.
  bool has_load() const { return has_load_; }
  /// Null without a catalogue.
  const std::vector<Inverter>* inverters() const { return inverters_.empty() ? nullptr : &inverters_; }
  const std::vector<std::string>& files() const { return files_; }

  Entry customer(const Key& key) const;

 private:
  Entry make(const Key& key) const;

  const Load* given_load_;
  std::string currency_;
  bool has_load_ = false;
  MeterOptions meter_options_;
  std::string usual_file_;
  std::vector<MeterReadings> usual_readings_;  ///< Of that file, which the settings name for the whole run.
  std::vector<Inverter> inverters_;
  std::vector<std::string> files_;
  mutable std::mutex mutex_;
  mutable std::vector<std::pair<Key, Entry>> made_;
};

struct FoundCustomer {
  BillingCase billing{};
  double utc_offset_h = missing;  ///< Of the load's hours, where its meter file says.
  std::string fault{};            ///< Why there is no case to bill.
};

/// Turns one row's settings after another into a case to bill, for one thread.
class CustomerFinder {
 public:
  explicit CustomerFinder(const MoneySources& sources) : sources_(sources) {}

  /// `area_m2` is the footprint, and may be missing. `utc_offset_h` is that of the site's clock.
  /// The result lives until the next call.
  const FoundCustomer& find(const Parameters& parameters, double latitude_deg, double area_m2, double utc_offset_h);

 private:
  const MoneySources& sources_;
  std::optional<MoneySources::Key> key_;
  MoneySources::Entry entry_;
  FoundCustomer found_;
};

}  // namespace roofyield
