#include "vector/geopackage/feature_table.hpp"

#include <ogr_api.h>
#include <ogr_geometry.h>

#include "core/error.hpp"

namespace roofyield {

FeatureTable::FeatureTable(const sqlite::Database& database) : database_(database) {
  sqlite::Statement tables = database.prepare(
      "SELECT table_name, column_name, g.srs_id FROM gpkg_contents LEFT JOIN gpkg_geometry_columns g "
      "USING (table_name)");
  while (tables.next_row()) {
    name_ = tables.text(0);
    geometry_column_ = tables.text(1);
    srs_id_ = static_cast<std::int32_t>(tables.integer(2));
  }
  if (name_.empty()) throw DataError("GDAL made no table in it");

  std::vector<std::string> trigger_names;
  sqlite::Statement triggers =
      database.prepare("SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?", {name_});
  while (triggers.next_row()) {
    trigger_names.push_back(triggers.text(0));
    triggers_.push_back(triggers.text(1));
  }
  for (const std::string& trigger : trigger_names) database.execute("DROP TRIGGER " + sqlite::identifier(trigger));
}

bool FeatureTable::has_table(const std::string& table) const {
  return database_.prepare("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?", {table}).next_row();
}

std::optional<std::string> FeatureTable::spatial_index() const {
  const std::string index = fmt::format("rtree_{}_{}", name_, geometry_column_);
  return has_geometry() && has_table(index) ? std::optional(index) : std::nullopt;
}

/// The standard's flag for Z or M is 0 when no geometry has it, 1 when all have, and 2 when some may.
void FeatureTable::record_dimension(const std::string& column, std::uint8_t with, std::uint8_t seen) const {
  const auto allow_either_if = [&](int flag) {
    database_.execute(fmt::format("UPDATE gpkg_geometry_columns SET {0} = 2 WHERE {0} = {1}", column, flag));
  };
  if ((seen & with) != 0) allow_either_if(0);
  if ((seen & ~with) != 0) allow_either_if(1);
}

void FeatureTable::register_curve_types(std::uint32_t types) const {
  if (types == 0) return;
  database_.execute(
      "CREATE TABLE IF NOT EXISTS gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, "
      "definition TEXT NOT NULL, scope TEXT NOT NULL, "
      "CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name))");
  const std::string insert =

      "INSERT OR IGNORE INTO gpkg_extensions VALUES (?, ?, 'gpkg_geom_' || ?, "
      "'http://www.geopackage.org/spec120/#extension_geometry_types', 'read-write')";
  for (unsigned type = wkbCircularString; type <= wkbTriangle; ++type) {
    if ((types >> type & 1U) == 0) continue;
    database_.prepare(insert, {name_, geometry_column_, OGRToOGCGeomType(static_cast<OGRwkbGeometryType>(type))}).run();
  }
}

void FeatureTable::finish(std::int64_t rows, const Box& extent, const GeometryKinds& kinds) const {
  if (has_table("gpkg_ogr_contents"))
    database_.execute(fmt::format("UPDATE gpkg_ogr_contents SET feature_count = {}", rows));
  if (!extent.empty()) {
    sqlite::Statement update = database_.prepare("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?");
    int parameter = 0;
    for (const double side : {extent.min_x, extent.min_y, extent.max_x, extent.max_y})
      update.bind_real(parameter++, side);
    update.run();
  }
  record_dimension("z", 0b1010, kinds.dimensions);
  record_dimension("m", 0b1100, kinds.dimensions);
  register_curve_types(kinds.curve_types);
  for (const std::string& trigger : triggers_) database_.execute(trigger);
}

}  // namespace roofyield
