#include "settings/setting_table.hpp"

namespace roofyield::setting_table {
namespace {

Setting years(const char* key, Assign assign, const char* preset, double min, const char* meaning, unsigned flags = 0) {
  return as(Kind::integer, number(key, assign, preset, min, longest_life_years, "years", meaning, flags));
}

void store_cost_curve(Parameters& parameters, const SettingValue& value) {
  parameters.finance.capex_by_size = CostCurve(value.text);
}

}  // namespace

std::vector<Setting> money_settings() {
  return {
      as(Kind::path,
         text("tariff.name", INTO(tariff.name), "", "A built-in tariff or a JSON file, in place of the flat price", 0)),
      money("tariff.price_per_kwh", INTO(tariff.price_per_kwh), "0.12", "money/kWh",
            "The flat price of electricity bought", assumed),
      choice("tariff.export", INTO(tariff.exports.scheme), "feed-in",
             {"none", "feed-in", "net-billing", "net-metering"}, "How exports are paid"),
      money("tariff.export_price_per_kwh", INTO(tariff.exports.price_per_kwh), "0", "money/kWh",
            "For exports; under net metering, for a yearly surplus", assumed),
      number("tariff.export_limit_kw", INTO(tariff.exports.limit_kw), "", 0, 1e9, "kW", "Above this, exports are lost"),
      yearly_rate("tariff.escalation", INTO(finance.escalation), "0.02", "Nominal growth of electricity prices",
                  assumed),

      yearly_rate("tariff.export_escalation", INTO(finance.export_escalation), "",
                  "Growth of a feed-in price. Unset, the same"),

      fraction("load.self_consumption", INTO(load.self_consumption), "1",
               "Without a load, the share of the energy that replaces purchases", assumed),
      as(Kind::path, text("load.file", INTO(load.file), "",
                          "Meter readings: a table, a workbook, NEM12 or Green Button XML, or a pattern for several. "
                          "It replaces load.shape",
                          0)),
      text("load.column", INTO(load.meter.column), "",
           "The column of the meter file that holds the load, by its heading or its number from 1. A+B adds two"),
      text("load.channel", INTO(load.meter.channel), "",
           "The labels of the meter file's rows that add up to the load, such as E1,E2"),
      text("load.sheet", INTO(load.meter.sheet), "", "The sheet of a workbook of readings. Unset, the longest"),
      text("load.encoding", INTO(load.meter.encoding), "",
           "The meter file's code page. Unset, UTF-8 or UTF-16, or else CP1252 or CP874"),
      choice("load.unit", INTO(load.meter.unit), "auto", {"auto", "kwh", "kw", "wh", "w"},
             "The unit of the meter file's values; auto takes the one that the file states", whole_run),
      choice("load.stamps", INTO(load.meter.stamps), "auto", {"auto", "start", "end"},
             "Which end of its interval a reading is stamped with", whole_run),
      choice(
          "load.clock", INTO(load.meter.clock), "wall", {"wall", "standard"},
          "Whether timestamps without an offset follow the summer time of site.time_zone, or keep to its standard time",
          whole_run),
      choice("load.date_order", INTO(load.meter.date_order), "auto", {"auto", "dmy", "mdy"}, "How to read 01/02/2024",
             whole_run),
      as(Kind::path, text("load.shape", INTO(load.shape), "", "A built-in load shape or a JSON file", 0)),
      number("load.yearly_kwh", INTO(load.amount.yearly_kwh), "", 0, 1e12, "kWh", "Scales the shape or the readings"),
      number("load.monthly_kwh", INTO(load.amount.monthly_kwh), "", 0, 1e11, "kWh",
             "The same as one amount that holds for every month; it replaces load.yearly_kwh"),
      number("load.kwh_per_m2", INTO(load.amount.kwh_per_m2), "", 0, 1e5, "kWh/m2/year",
             "The same by floor area; it replaces both"),
      number("load.floors", INTO(load.amount.floors), "1", 0, 300, "", "Floor area over footprint"),
      text("load.working_days", INTO(load.working_days), "", "Such as mon-fri. Unset, the shape's own", 0),
      fraction("load.base_load", INTO(load.base_load), "",
               "A day off's consumption over a working day's. Unset, the shape's own"),
      fraction("load.noise", INTO(load.modifiers.noise), "0.1",
               "The most by which each hour of a shape is moved at random", whole_run),
      as(Kind::integer, number("load.seed", INTO(load.modifiers.seed), "1", 0, 1e9, "", "Of that noise", whole_run)),
      yes_no("load.cooling", INTO(load.modifiers.cooling), "no",
             "Add 20% from 12:00 to 17:00, May to July, or November to January south of the equator"),
      yes_no("load.ev", INTO(load.modifiers.ev), "no", "Add 15% from 18:00 to 22:00"),
      yes_no("load.heat_pump", INTO(load.modifiers.heat_pump), "no", "Add 5% at all hours"),
      yes_no("load.machinery", INTO(load.modifiers.machinery), "no", "Add 15% from 08:00 to 17:00"),

      number("battery.kwh", INTO(battery_kwh), "0", 0, 1e9, "kWh", "The battery's size, for estimate"),
      number("battery.kw_per_kwh", INTO(battery.kw_per_kwh), "0.5", 0.01, 10, "",
             "Its most power, in or out, over its size"),
      number("battery.charge_efficiency", INTO(battery.charge_efficiency), "0.95", 0.1, 1, "fraction",
             "Stored over taken in"),
      number("battery.discharge_efficiency", INTO(battery.discharge_efficiency), "0.95", 0.1, 1, "fraction",
             "Given out over drawn from the store"),
      fraction("battery.depth_of_discharge", INTO(battery.depth_of_discharge), "0.9",
               "The share of its size that is used"),
      choice("battery.mode", INTO(battery.mode), "self-consumption", {"self-consumption", "peak-only"},
             "Discharge at any deficit, or only in the dearest period"),
      yes_no("battery.grid_charging", INTO(battery.grid_charging), "no",
             "Fill it from the grid in the cheapest period"),

      text("finance.currency", INTO(currency), "USD", "The name of the money that prices are in. Nothing is converted"),
      money("finance.capex_per_kwp", INTO(finance.capex_per_kwp), "1000", "money/kWp",
            "Installed cost, inverters included", assumed),
      text(
          "finance.capex_by_size", store_cost_curve, "",
          "Installed cost per kWp at several sizes in kWp, such as 5=2000,100=1200; it replaces finance.capex_per_kwp"),
      money("finance.capex_fixed", INTO(finance.capex_fixed), "0", "money", "Cost of each system, whatever its size"),
      money("finance.battery_per_kwh", INTO(finance.battery_per_kwh), "400", "money/kWh", "Installed cost of a battery",
            assumed),
      fraction("finance.subsidy_share", INTO(finance.subsidy_share), "0",
               "A grant at the start, as a share of the cost"),
      money("finance.subsidy_per_kwp", INTO(finance.subsidy_per_kwp), "0", "money/kWp",
            "A grant at the start, by size"),
      money("finance.om_per_kwp", INTO(finance.om_per_kwp), "15", "money/kWp/year",
            "Operation and maintenance in the first year", assumed),
      fraction("finance.om_share", INTO(finance.om_share), "0", "More of the same, as a share of the cost each year"),
      yearly_rate("finance.om_escalation", INTO(finance.om_escalation), "", "Growth of both. Unset, inflation"),
      fraction("finance.insurance_share", INTO(finance.insurance_share), "0",
               "Insurance, as a share of the cost each year"),
      yearly_rate("finance.insurance_escalation", INTO(finance.insurance_escalation), "",
                  "Its growth. Unset, inflation"),
      years("finance.inverter_life_years", INTO(finance.inverter_life_years), "0", 0,
            "How often inverters are replaced; 0 for never"),
      fraction("finance.inverter_cost_share", INTO(finance.inverter_cost_share), "0.1",
               "What that costs, as a share of the PV system's first cost"),
      years("finance.battery_life_years", INTO(finance.battery_life_years), "10", 0,
            "How often the battery is replaced; 0 for never"),
      fraction("finance.battery_cost_share", INTO(finance.battery_cost_share), "0.6",
               "What that costs, as a share of its first cost"),
      fraction("finance.loan_share", INTO(finance.loan_share), "0",
               "The share of the cost, after grants, that is borrowed"),
      number("finance.loan_rate", INTO(finance.loan_rate), "0.07", 0, 0.99, "fraction a year",
             "Its interest, compounded monthly", assumed),
      years("finance.loan_years", INTO(finance.loan_years), "10", 1, "Its term", assumed),
      fraction("finance.tax_rate", INTO(finance.tax_rate), "0",
               "On savings less running costs, interest and depreciation"),
      years("finance.depreciation_years", INTO(finance.depreciation_years), "20", 1, "Straight-line"),
      years("finance.lifetime_years", INTO(finance.lifetime_years), "25", 1, "The life of the system"),
      yearly_rate("finance.discount_rate", INTO(finance.discount_rate), "0.06", "Nominal discount rate", assumed),
      yearly_rate("finance.inflation", INTO(finance.inflation), "0.02", "General inflation, which makes the LCOE real",
                  assumed),

      choice("size.objective", INTO(search.objective), "npv", {"npv", "irr", "payback"},
             "What the best size is best at"),
      number("size.step_kwp", INTO(search.step_kwp), "", 0.001, 1e6, "kWp",
             "Sizes are multiples of this. Unset, about a fiftieth of the size that meets the load"),
      number("size.min_kwp", INTO(search.min_kwp), "0", 0, 1e9, "kWp", "The least size to try, apart from none"),
      number("size.max_kwp", INTO(search.max_kwp), "", 0, 1e9, "kWp", "The greatest size to try"),
      number("size.min_peak_share", INTO(search.min_peak_share), "", 0, 100, "kWp/kW",
             "The smallest PV size to try, as a share of the load's highest hour. size.min_kwp holds too"),
      number("size.max_peak_share", INTO(search.max_peak_share), "", 0, 100, "kWp/kW",
             "The largest PV size to try, as a share of the load's highest hour. size.max_kwp holds too"),
      as(Kind::list, number("size.battery_kwh_per_kwp", INTO(search.battery_kwh_per_kwp), "", 0, 100, "kWh/kWp",
                            "Batteries to try beside none, such as 0.25,0.5,1,2", whole_run)),
  };
}

}  // namespace roofyield::setting_table
