#include "settings/setting_table.hpp"

namespace roofyield::setting_table {

std::vector<Setting> energy_settings() {
  return {
      number("system.capacity_kwp", INTO(system.capacity_kwp), "", 0, 1e9, "kWp",
             "The DC capacity of the PV system, whatever the roof could hold. The size command searches up to it; to "
             "keep the roof's limit too, set size.max_kwp instead. If it is unset, the capacity is what fits on the "
             "roof"),
      number("system.efficiency", INTO(system.efficiency), "0.2", 0.01, 1, "fraction",
             "The module efficiency, which converts module area to capacity. For example, 0.2 gives 0.2 kWp per square "
             "metre of module",
             assumed),
      number("system.performance_ratio", INTO(system.performance_ratio), "0.75", 0.01, 1, "fraction",
             "The performance ratio: the energy delivered divided by the energy at rated efficiency. Only "
             "energy.method=simple uses it"),
      number("system.tilt_deg", INTO(system.plane.tilt_deg), "", 0, 90, "degrees",
             "The tilt of the modules from the horizontal. If it is unset, tilted racks take the tilt that receives "
             "the most irradiation, east-west racks take 10 degrees, and a pitched roof takes its measured or tagged "
             "pitch, or else 30 degrees"),
      number("system.azimuth_deg", INTO(system.plane.azimuth_deg), "", 0, 360, "degrees",
             "The direction that the modules face, in degrees clockwise from north or as a compass point, such as 180 "
             "or SSW. If it is unset, the modules face the equator, unless the roof's faces or roof.rows give them "
             "another direction",
             Setting::compass),
      choice("system.optimize", INTO(system.optimize), "none", {"none", "tilt", "both"},
             "Which angles are optimised for the most energy: none, the tilt, or both the tilt and the azimuth. An "
             "angle that you set is never changed"),
      choice("system.tracking", INTO(system.plane.tracking), "fixed",
             {"fixed", "inclined-axis", "vertical-axis", "two-axis"},
             "Whether the modules are fixed or follow the sun, on an inclined axis, a vertical axis or two axes. "
             "Trackers do not backtrack"),
      number("system.max_rotation_deg", INTO(system.plane.most_rotation_deg), "60", 0, 90, "degrees",
             "The furthest that a tracker rotates to either side of its rest position. It applies only to "
             "system.tracking=inclined-axis",
             assumed),
      choice("system.mounting", INTO(system.mounting), "rack", {"free", "rack", "flush", "floating"},
             "How the modules are mounted, which sets their cooling in the temperature model: free-standing, on racks "
             "on a roof, flush with a roof, or floating on water",
             assumed),
      choice("system.technology", INTO(system.technology), "crystalline",
             {"crystalline", "crystalline-2025", "cis", "cdte", "linear"},
             "The module technology, which selects the coefficients of Huld's model of power against temperature and "
             "irradiance. With linear, system.temperature_coefficient is used instead of that model"),
      number("system.temperature_coefficient", INTO(system.temperature_coefficient), "-0.0037", -0.02, 0,
             "fraction per kelvin",
             "The change in module power for each kelvin of module temperature. It applies only to "
             "system.technology=linear",
             assumed),
      number("system.dc_ac_ratio", INTO(system.dc_ac_ratio), "1.2", 0, 5, "",
             "The DC capacity in kWp divided by the inverters' AC rating in kW. Output above the AC rating is clipped. "
             "A value of 0 turns clipping off",
             assumed),
      as(Kind::path, text("system.inverters", INTO(system.inverters), "",
                          "The catalogue from which inverters are chosen to meet system.dc_ac_ratio. Give generic for "
                          "the built-in catalogue, or the path of a JSON file. If it is unset, no inverters are "
                          "chosen, and output is clipped at exactly that ratio")),
      fraction("system.albedo", INTO(system.albedo), "0.2", "The fraction of irradiance that the ground reflects"),
      as(Kind::list, number("system.horizon_deg", INTO(system.horizon_deg), "", 0, 90, "degrees",
                            "The horizon profile, as elevation angles at equal steps of azimuth, clockwise from north. "
                            "For example, 0,10,5,20 gives north, east, south and west. If it is unset, no horizon is "
                            "added to the shading from other sources")),
      number("system.degradation", INTO(finance.degradation), "0.005", 0, 0.2, "fraction a year",
             "The fraction by which the system's output falls each year, starting in the second year"),

      fraction("losses.soiling", INTO(system.losses.soiling), "0.035",
               "The fraction of energy lost to dust and dirt on the modules"),
      fraction("losses.shading", INTO(system.losses.shading), "0",
               "The fraction of energy lost to shading that is not otherwise modelled, such as trees beside a roof "
               "that has no surface model",
               assumed),
      fraction("losses.mismatch", INTO(system.losses.mismatch), "0.01",
               "The fraction of energy lost to electrical mismatch between modules", assumed),
      fraction("losses.wiring", INTO(system.losses.wiring), "0.02",
               "The fraction of energy lost in the DC and AC cables", assumed),
      fraction("losses.inverter", INTO(system.losses.inverter), "0.035",
               "The fraction of energy lost in converting DC to AC. It does not include clipping, which "
               "system.dc_ac_ratio sets",
               assumed),
      fraction("losses.availability", INTO(system.losses.availability), "0.01",
               "The fraction of energy lost while the system is out of service", assumed),
      fraction("losses.other", INTO(system.losses.other), "0",
               "The fraction of energy lost to causes that the other losses settings do not cover"),
      fraction("losses.temperature", INTO(system.losses.temperature), "",
               "A fixed fraction of energy lost to module temperature and low irradiance. If it is unset, that loss is "
               "modelled from system.technology and system.mounting"),
      choice("losses.combine", INTO(system.losses.combine), "multiply", {"multiply", "add"},
             "How the losses settings are combined. For example, two losses of 0.1 make 0.19 with multiply, and 0.2 "
             "with add"),

      choice("energy.method", INTO(energy.method), "auto", {"auto", "atlas", "simple", "hourly", "table", "given"},
             "The method that finds the specific yield. With auto, the first of these that has its input is used: "
             "given (energy.yield_kwh_kwp), simple (energy.ghi_kwh_m2_day), hourly (a weather file), atlas (rasters) "
             "and table (energy.table or energy.region). A yield that only a preset gives is used last",
             whole_run),
      number("energy.yield_kwh_kwp", INTO(energy.yield_kwh_kwp), "", 0, 8760, "kWh/kWp/year",
             "A specific yield that you already know, for energy.method=given. If it is unset, the yield comes from "
             "the atlas, a weather file or a yield table"),
      number("energy.ghi_kwh_m2_day", INTO(energy.ghi_kwh_m2_day), "", 0.01, 12, "kWh/m2/day",
             "The mean daily global horizontal irradiation (GHI), for energy.method=simple. If it is unset, that "
             "method reads GHI from a raster"),
      as(Kind::path, text("energy.table", INTO(energy.table), "",
                          "The table of specific yields for energy.method=table. Give thailand, vietnam or the path of "
                          "a JSON file. If it is unset, a table is used only when energy.region is set")),
      text("energy.region", INTO(energy.region), "",
           "The region to look up in the yield table, such as a Vietnamese province. 'roofyield info yields' lists the "
           "regions. If it is unset, the roof's location decides, and a row without a location takes the table's "
           "fallback region",
           0),
      yes_no("energy.apply_losses", INTO(energy.apply_losses), "no",
             "Whether the losses settings are deducted from a yield that you gave or that came from a yield table. "
             "With no, that yield is taken to include all losses"),
      yes_no("energy.tilt_correction", INTO(energy.tilt_correction), "no",
             "Whether energy.method=simple transposes GHI to the plane of array, with the Hay-Davies model. With no, "
             "that method ignores the tilt and the azimuth",
             whole_run),
      choice("energy.sky", INTO(energy.sky), "perez", {"perez", "hay-davies", "isotropic"},
             "The sky model that transposes diffuse irradiance to the plane of array", whole_run),
      yes_no("energy.split_ghi", INTO(energy.split_ghi), "no",
             "Whether the direct (DNI) and diffuse (DIF) irradiance are derived from a weather file's GHI with the "
             "Erbs model, even if the file has values of its own",
             whole_run),
      number("energy.calibration", INTO(energy.calibration), "1", 0, 2, "",
             "A factor that multiplies every yield. For example, set it to the metered energy of existing systems "
             "divided by their modelled energy"),
      number("energy.uncertainty", INTO(energy.uncertainty), "", 0, 0.5, "fraction",
             "The standard deviation of the yearly energy, as a fraction of that energy. P90 is calculated from it. If "
             "it is unset, each energy method has its own assumed value, from 0.06 to 0.12"),
  };
}

}  // namespace roofyield::setting_table
