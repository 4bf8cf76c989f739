#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/batch.hpp"

namespace roofyield {

/// Makes geometry for a plain table, from a column of WKT or from longitude and latitude columns.
class TableGeometry {
 public:
  /// Finds the columns by name, and sets what `schema` says about geometry.
  explicit TableGeometry(Schema& schema);

  /// False when the columns are named longitude and latitude, which settles the CRS.
  bool has_own_crs() const { return !lon_lat_; }
  /// Fills the batch's geometry from its columns. A row whose text is no geometry is marked invalid.
  void fill(Batch& batch) const;

 private:
  std::optional<std::size_t> wkt_, x_, y_;
  bool lon_lat_ = false;
};

/// Appends WKT, hexadecimal WKB or a GeoJSON geometry as WKB. Throws BadGeometry.
void text_to_wkb(std::string_view text, std::string& wkb);

}  // namespace roofyield
