#pragma once

#include <map>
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
    Climate climate{};            ///< Gives the shape by month and by orientation.
    std::string name{};           ///< Of a region.
    bool borrows_months = false;  ///< It is a band, and has the table's one climate.
  };

  struct Region {
    std::vector<std::string> names;  ///< The last is the one that messages use.
    Entry entry;
  };
  struct Contents {
    std::string name{};
    double tilt_deg = missing;
    Box bounds{};
    std::optional<Climate> climate{};
    std::string climate_name{};
    std::vector<Point> bands{};                                ///< Latitude and yield.
    std::vector<std::pair<std::string, double>> band_names{};  ///< With their latitudes.
    std::vector<Region> regions{};
    std::string fallback{};
  };

  explicit YieldTable(Contents contents);

  /// The tilt for which the yields hold; missing for the best one.
  double tilt_deg() const { return contents_.tilt_deg; }
  /// A band that has a name is a region too.
  const std::vector<Region>& regions() const { return contents_.regions; }
  /// The place that the bands' climate is of, if any.
  const std::string& climate_name() const { return contents_.climate_name; }
  bool has_bands() const { return !contents_.bands.empty(); }
  /// A coordinate that is missing is not held against the place.
  bool covers(Point lon_lat) const {
    const Box& box = contents_.bounds;
    const bool is_outside =
        lon_lat.x < box.min_x || lon_lat.x > box.max_x || lon_lat.y < box.min_y || lon_lat.y > box.max_y;
    return box.empty() || !is_outside;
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
  const Entry* fallback() const { return contents_.fallback.empty() ? nullptr : region(contents_.fallback); }

 private:
  Contents contents_;
  std::map<std::string, std::size_t> by_name_;
};

}  // namespace roofyield
