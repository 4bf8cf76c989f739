#pragma once

#include <optional>
#include <string>
#include <vector>

#include "energy/climate/climate.hpp"
#include "geo/shape.hpp"

namespace roofyield {

/// Yields by latitude or by region, for places with no raster. See docs/energy.md for the file.
class YieldTable {
 public:
  struct Entry {
    double yield_kwh_kwp = missing;
    double longitude_deg = missing;
    Climate climate{};   ///< Gives the shape by month and by orientation.
    std::string name{};  ///< Of a region.
  };

  /// A built-in name or a path. Throws a UsageError.
  explicit YieldTable(const std::string& name);

  /// The tilt for which the yields hold; missing for the best one.
  double tilt_deg() const { return tilt_deg_; }
  bool has_bands() const { return !bands_.empty(); }
  bool covers(Point lon_lat) const {
    return bounds_.empty() || bounds_.touches({lon_lat.x, lon_lat.y, lon_lat.x, lon_lat.y});
  }

  /// Interpolated between the bands, and held at the ends.
  Entry at_latitude(double latitude_deg) const;
  /// Null for a name that the table lacks. Case, spaces and punctuation are ignored.
  const Entry* region(std::string_view name) const;
  /// What to say of such a name.
  std::string complaint(std::string_view name) const;
  /// Of the regions that have a longitude, apart from the fallback. Null if there is none, or the place is missing.
  const Entry* nearest_region(Point lon_lat) const;
  /// The region for a row with neither a region nor a place. May be null.
  const Entry* fallback() const { return fallback_.empty() ? nullptr : region(fallback_); }

 private:
  struct Region {
    std::vector<std::string> keys;
    Entry entry;
  };

  std::string name_;
  std::string fallback_;
  double tilt_deg_ = missing;
  Box bounds_;
  std::optional<Climate> climate_;
  std::vector<Point> bands_;  ///< Latitude and yield.
  std::vector<Region> regions_;
  std::vector<std::string> region_names_;
};

}  // namespace roofyield
