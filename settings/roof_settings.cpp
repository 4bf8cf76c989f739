#include "core/time_zone.hpp"
#include "settings/calibration_file.hpp"
#include "settings/setting_table.hpp"

namespace roofyield::setting_table {

namespace {

void store_time_zone(Parameters& parameters, const SettingValue& value) {
  const std::optional<TimeZone> zone = TimeZone::named(value.text);
  parameters.site.time_zone = value.text;
  parameters.site.zone_offset_h = zone ? zone->standard_offset_h() : missing;
}

void store_roof_classes(Parameters& parameters, const SettingValue& value) {
  parameters.roof.calibration.classes = read_roof_classes(value.text);
}

}  // namespace

std::vector<Setting> roof_settings() {
  return {
      number("site.latitude", INTO(site.latitude_deg), "", -90, 90, "degrees",
             "Where the rows of a table without geometry are"),
      number("site.longitude", INTO(site.longitude_deg), "", -180, 180, "degrees", "The same"),
      number("site.utc_offset_h", INTO(site.utc_offset_h), "", -12, 14, "hours",
             "The site's standard time, where site.time_zone is unset. Unset too, that of the meter file or the "
             "weather file, or else the longitude's nearest hour"),
      as(Kind::time_zone, text("site.time_zone", store_time_zone, "",
                               "The IANA time zone, such as Europe/Paris, whose wall clock tariffs and habits follow. "
                               "It replaces site.utc_offset_h",
                               0)),

      number("site.max_payback_years", INTO(site.most_payback_years), "12", 0, 60, "years",
             "The longest payback that gets the verdict yes", whole_run),

      number("roof.area_m2", INTO(roof.area_m2), "", 0, 1e12, "m2",
             "The roof's area, in place of its footprint's. Points need it"),
      fraction("roof.usable_fraction", INTO(roof.usable_fraction), "",
               "Module area as a share of the footprint, in place of the layout"),
      text("roof.use", INTO(roof.use), "", "The building's use, for roof.shares_by_use", 0),
      text("roof.shares_by_use", INTO(roof.shares_by_use), "", "Usable shares, such as house=0.2,retail=0.6"),
      text("roof.shares_by_size", INTO(roof.shares_by_size), "",
           "Usable shares up to each area in m2, such as 400=0.25,2000=0.5"),

      choice("roof.shape", INTO(roof.shape), "auto", {"auto", "flat", "gable", "plane"},
             "auto is one plane when tilt and azimuth are both set, else what OpenStreetMap's tags say, else flat"),
      choice("roof.racks", INTO(roof.layout.racks), "tilted", {"tilted", "east-west"}, "What stands on a flat roof"),
      choice("roof.rows", INTO(roof.layout.rows), "equator", {"equator", "building"},
             "What the rows on a flat roof line up with"),
      choice("roof.module_orientation", INTO(roof.layout.turn), "best", {"best", "portrait", "landscape"},
             "best is whichever fits more"),
      number("roof.module_length_m", INTO(roof.layout.module_length_m), "1.722", 0.3, 10, "m", "A module's long side",
             assumed),
      number("roof.module_width_m", INTO(roof.layout.module_width_m), "1.134", 0.3, 10, "m", "Its short side", assumed),
      number("roof.module_gap_m", INTO(roof.layout.module_gap_m), "0.02", 0, 10, "m", "Between modules side by side",
             assumed),
      number("roof.setback_m", INTO(roof.layout.setback_m), "0.5", 0, 100, "m",
             "Kept clear at edges, courtyards and ridges, seen from above", assumed),
      number("roof.aisle_m", INTO(roof.layout.aisle_m), "0.4", 0.1, 100, "m", "The least gap between racks", assumed),
      number("roof.sun_height_deg", INTO(roof.layout.sun_height_deg), "", 1, 90, "degrees",
             "The lowest sun at which racks do not shade each other. Unset, noon in midwinter, and at least 15"),
      yes_no("roof.row_loss", INTO(roof.row_loss), "yes", "Count the shade of one rack on the next"),
      fraction("roof.obstacle_share", INTO(roof.layout.obstacle_share), "0.25",
               "Places for modules lost to chimneys, plant and skylights, where a surface does not show them", assumed),
      number("roof.obstacle_gap_m", INTO(roof.layout.obstacle_gap_m), "0.2", 0, 10, "m",
             "Kept clear round each obstacle that a surface shows", assumed),
      number("roof.min_kwp", INTO(roof.least_kwp), "1", 0, 1e6, "kWp", "A layout smaller than this is left empty",
             assumed),
      fraction("roof.min_yield_share", INTO(roof.least_yield_share), "0.7",
               "A gable's side, or modules of a measured roof, with less than this share of the place's best yield are "
               "left out",
               assumed),

      choice("roof.shade", INTO(roof.shade), "none", {"none", "neighbours"},
             "Count the shade of other footprints in the input", whole_run),
      yes_no("roof.measured_shade", INTO(roof.measured_shade), "yes",
             "Count the shade that a surface or a city model shows", whole_run),
      number("roof.height_m", INTO(roof.height_m), "", -9999, 1000, "m",
             "The building's height; 0 or less is unknown. Unset, from the columns height or building:levels"),
      number("roof.default_height_m", INTO(roof.default_height_m), "6", 0, 1000, "m",
             "For a building of unknown height", assumed | whole_run),
      number("roof.shade_radius_m", INTO(roof.shade_radius_m), "100", 1, 2000, "m",
             "How far away a neighbour or a tree still counts", assumed | whole_run),
      yes_no("roof.overlaps", INTO(roof.overlaps), "no",
             "Add overlap_share, the share of a footprint inside larger ones", whole_run),
      number("roof.implausible_m2", INTO(roof.implausible_m2), "20000", 1, 1e12, "m2",
             "A larger footprint is flagged, since it may be a whole block drawn as one building", assumed),

      text("calibration.classes", store_roof_classes, "",
           "Capacity per square metre and relative yield by use and size, as roofyield calibrate writes them"),
      text("calibration.use", INTO(roof.calibration.use), "", "The building's use, for calibration.classes", 0),
      number("calibration.reference_efficiency", INTO(roof.calibration.efficiency), "0.2", 0.001, 1, "fraction",
             "The module efficiency that the classes were measured with. Capacity is scaled to system.efficiency",
             whole_run),
      number("calibration.latitude", INTO(roof.calibration.latitude_deg), "", -90, 90, "degrees",
             "Where the classes were measured. Roofs over 10 degrees nearer a pole or the equator are warned of",
             whole_run),
  };
}

}  // namespace roofyield::setting_table
