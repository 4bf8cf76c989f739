#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "energy/climate/weather.hpp"
#include "energy/yield/yield_table.hpp"
#include "pipeline/engine/job.hpp"
#include "raster/layer.hpp"

namespace roofyield {

/// What a run's yields come from, opened once and shared by its threads.
struct YieldSources {
  Method method = Method::given;  ///< Never automatic.
  std::vector<Layer> layers{};
  std::vector<WeatherYears> weather{};
  std::optional<YieldTable> table{};
};

/// Settles the method and opens what it needs. Throws a UsageError when that is not there.
YieldSources open_yield_sources(const EstimateSpec& spec, const Settings& settings,
                                const std::shared_ptr<CacheBudget>& cache);

/// Puts the mean of an atlas layer, in its reporting unit, into a climate.
class ClimateSlot {
 public:
  explicit ClimateSlot(const std::string& layer);

  void put(Climate& climate, double value) const {
    (member_ != nullptr ? climate.*member_ : climate.monthly_pvout[month_]) = value * factor_;
  }

 private:
  double Climate::*member_ = nullptr;
  int month_ = 0;
  double factor_ = 1;
};

}  // namespace roofyield
