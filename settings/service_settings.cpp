#include "settings/setting_table.hpp"

namespace roofyield::setting_table {

std::vector<Setting> service_settings() {
  return {
      choice("service.pvgis_product", INTO(service.pvgis_product), "pvcalc", {"pvcalc", "tmy"},
             "What --source pvgis requests. With pvcalc, PVGIS calculates the yield. With tmy, roofyield simulates the "
             "yield from PVGIS's typical meteorological year",
             whole_run),
      text("service.pvgis_database", INTO(service.pvgis_database), "",
           "The radiation database that PVGIS uses, such as PVGIS-ERA5. If it is unset, or if service.pvgis_product is "
           "tmy, PVGIS chooses the database"),
      yes_no("service.pvgis_terrain", INTO(service.pvgis_terrain), "yes",
             "Whether PVGIS includes shading by the terrain, with --source pvgis", whole_run),
      yes_no("service.fetch_horizon", INTO(service.fetch_horizon), "no",
             "Whether site and serve download the terrain's horizon profile from PVGIS. It is ignored with the atlas "
             "and with --source pvgis, which handle terrain themselves, and when system.horizon_deg is set",
             whole_run),
      text("service.open_meteo_model", INTO(service.open_meteo_model), "satellite_radiation_seamless",
           "The model that --source open-meteo requests. With the default, roofyield switches to eumetsat_sarah3 or to "
           "reanalysis where the location and the dates call for it"),
      number("service.year", INTO(service.year), "", 1983, 2100, "",
             "The calendar year of the hourly data requested from Open-Meteo or PVGIS. If it is unset, it is last year "
             "for Open-Meteo and 2023 for PVGIS",
             whole_run),
      number("service.timeout_s", INTO(service.timeout_s), "30", 0.1, 3600, "seconds",
             "How long to wait for a web service to reply. In a download, it is the longest wait for more data",
             whole_run),
      as(Kind::integer, number("service.retries", INTO(service.retries), "3", 0, 10, "",
                               "How many times a request to a web service is repeated after a temporary failure, such "
                               "as a timeout or status 429",
                               whole_run)),
      number("service.backoff_s", INTO(service.backoff_s), "1", 0, 60, "seconds",
             "How long to wait before the first retry of a failed request. The wait doubles for each further retry",
             whole_run),
      text("service.cache_dir", INTO(service.cache_dir), "",
           "The folder in which replies from web services are cached. If it is unset, it is roofyield/replies in the "
           "user's cache folder"),
      number("service.cache_days", INTO(service.cache_days), "30", 0, 1e5, "days",
             "How long a cached reply from a web service is reused. A value of 0 turns the cache off", whole_run),
      text("service.pvgis_url", INTO(service.pvgis_url), "https://re.jrc.ec.europa.eu/api/v5_3",
           "The base URL of the PVGIS API"),
      text("service.open_meteo_url", INTO(service.open_meteo_url), "https://satellite-api.open-meteo.com/v1",
           "The base URL of Open-Meteo's archive API"),
      text("service.atlas_url", INTO(service.atlas_url), "https://api.globalsolaratlas.info/download",
           "The base URL from which roofyield fetch downloads the Global Solar Atlas"),
      text("service.address_search_url", INTO(service.address_search_url), "https://nominatim.openstreetmap.org/search",
           "The URL of the address search on the web page of roofyield serve. It must be Nominatim or a service with "
           "the same API"),
      text("service.street_tiles_url", INTO(service.street_tiles_url), "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
           "The URL template of the street map on the web page of roofyield serve. The tiles must show OpenStreetMap "
           "data"),
  };
}

}  // namespace roofyield::setting_table
