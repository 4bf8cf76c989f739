#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/schema.hpp"
#include "report/name_index.hpp"

namespace roofyield {

struct MapPage {
  std::string title;
  std::string record;  ///< The run's provenance.
  Box lon_lat;
  std::map<std::string, double> totals;
  bool has_assumed_roofs = false;
  std::vector<Field> columns;
  std::string name_column, street_map;
  std::vector<std::string> credits;             ///< Beside those in the record.
  std::map<std::string, std::string> archives;  ///< The file of the roofs, and those of any faces and modules.
  std::string names_file;                       ///< Empty without names.
  std::size_t names_bytes = 0;
  std::vector<NameIndex::Block> name_blocks;
};

/// The web map's index.html. The scripts of report/map/ draw it from the archives beside it.
std::string to_html(const MapPage& page);

}  // namespace roofyield
