#pragma once

#include <cstdint>
#include <string>

namespace roofyield {

enum class PvgisProduct : std::uint8_t { pvcalc, tmy };

struct ServiceOptions {
  std::string pvgis_url, open_meteo_url, atlas_url;
  std::string address_search_url, street_tiles_url;  ///< The web page calls these from the browser.
  double timeout_s{};
  int retries{};
  double backoff_s{};  ///< Before the first retry; it doubles each time.
  std::string cache_dir;
  double cache_days{};

  PvgisProduct pvgis_product{};
  std::string pvgis_database;
  bool pvgis_terrain{};
  bool fetch_horizon{};
  std::string open_meteo_model;
  double year{};
};

}  // namespace roofyield
