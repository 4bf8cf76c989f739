#include "settings/setting_table.hpp"

namespace roofyield::setting_table {

std::vector<Setting> service_settings() {
  return {
      choice("service.pvgis_product", INTO(service.pvgis_product), "pvcalc", {"pvcalc", "tmy"},
             "PVGIS's own yield, or ours from its typical year", whole_run),
      text("service.pvgis_database", INTO(service.pvgis_database), "",
           "Such as PVGIS-ERA5. Unset, and for tmy, PVGIS chooses"),
      yes_no("service.pvgis_terrain", INTO(service.pvgis_terrain), "yes", "Let PVGIS count the shade of the terrain",
             whole_run),
      yes_no("service.fetch_horizon", INTO(service.fetch_horizon), "no",
             "For site, ask PVGIS for the terrain's horizon, unless the source already has terrain", whole_run),
      text("service.open_meteo_model", INTO(service.open_meteo_model), "satellite_radiation_seamless",
           "The default gives way to eumetsat_sarah3 or to reanalysis, by place and date"),
      number("service.year", INTO(service.year), "", 1983, 2100, "",
             "Of hourly data. Unset, last year from Open-Meteo and 2023 from PVGIS", whole_run),
      number("service.timeout_s", INTO(service.timeout_s), "30", 0.1, 3600, "seconds",
             "For a reply, or for silence in a download", whole_run),
      as(Kind::integer,
         number("service.retries", INTO(service.retries), "3", 0, 10, "", "After a failure that may pass", whole_run)),
      number("service.backoff_s", INTO(service.backoff_s), "1", 0, 60, "seconds",
             "Before the first retry; it doubles each time", whole_run),
      text("service.cache_dir", INTO(service.cache_dir), "",
           "For replies. Unset, roofyield/replies in the user's cache folder"),
      number("service.cache_days", INTO(service.cache_days), "30", 0, 1e5, "days",
             "How long a reply is reused; 0 for no cache", whole_run),
      text("service.pvgis_url", INTO(service.pvgis_url), "https://re.jrc.ec.europa.eu/api/v5_3", "Where PVGIS is"),
      text("service.open_meteo_url", INTO(service.open_meteo_url), "https://satellite-api.open-meteo.com/v1",
           "Where Open-Meteo's archive is"),
      text("service.atlas_url", INTO(service.atlas_url), "https://api.globalsolaratlas.info/download",
           "Where the atlas's downloads are"),
      text("service.address_search_url", INTO(service.address_search_url), "https://nominatim.openstreetmap.org/search",
           "The web page's address search: Nominatim, or a service that answers as it does"),
      text("service.street_tiles_url", INTO(service.street_tiles_url), "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
           "The web page's street map: tiles of OpenStreetMap's data"),
  };
}

}  // namespace roofyield::setting_table
