#pragma once

#include <optional>
#include <string>
#include <vector>

#include "vector/geopackage/geometry_blob.hpp"
#include "vector/sqlite/database.hpp"

namespace roofyield {

/// The only table of a new GeoPackage, while it is filled in bulk. Its triggers, which keep the spatial index and the
/// feature count up to date row by row, are set aside until `finish`.
class FeatureTable {
 public:
  explicit FeatureTable(const sqlite::Database& database);

  const std::string& name() const { return name_; }
  bool has_geometry() const { return !geometry_column_.empty(); }
  std::int32_t srs_id() const { return srs_id_; }
  /// The name of its R*Tree, if it has one.
  std::optional<std::string> spatial_index() const;

  /// Records what the table now holds, and brings the triggers back.
  void finish(std::int64_t rows, const Box& extent, const GeometryKinds& kinds) const;

 private:
  bool has_table(const std::string& table) const;
  void record_dimension(const std::string& column, std::uint8_t with, std::uint8_t seen) const;
  void register_curve_types(std::uint32_t types) const;

  const sqlite::Database& database_;
  std::string name_, geometry_column_;
  std::int32_t srs_id_ = 0;
  std::vector<std::string> triggers_;  ///< The SQL that makes each.
};

}  // namespace roofyield
