#include "settings/setting_table.hpp"

namespace roofyield {
namespace setting_table {

Setting number(const char* key, Assign assign, const char* preset, double min, double max, const char* unit,
               const char* meaning, unsigned flags) {
  return {key, assign, Kind::number, preset, meaning, flags, unit, min, max};
}

Setting fraction(const char* key, Assign assign, const char* preset, const char* meaning, unsigned flags) {
  return number(key, assign, preset, 0, 1, "fraction", meaning, flags);
}

Setting yearly_rate(const char* key, Assign assign, const char* preset, const char* meaning, unsigned flags) {
  return number(key, assign, preset, -0.5, 0.99, "fraction a year", meaning, flags);
}

Setting money(const char* key, Assign assign, const char* preset, const char* unit, const char* meaning,
              unsigned flags) {
  return number(key, assign, preset, 0, 1e15, unit, meaning, flags);
}

Setting choice(const char* key, Assign assign, const char* preset, std::initializer_list<const char*> choices,
               const char* meaning, unsigned flags) {
  return {.key = key,
          .assign = assign,
          .kind = Kind::choice,
          .default_text = preset,
          .meaning = meaning,
          .flags = flags,
          .choices = {choices.begin(), choices.end()}};
}

Setting yes_no(const char* key, Assign assign, const char* preset, const char* meaning, unsigned flags) {
  return choice(key, assign, preset, {"no", "yes"}, meaning, flags);
}

Setting text(const char* key, Assign assign, const char* preset, const char* meaning, unsigned flags) {
  return {key, assign, Kind::text, preset, meaning, flags};
}

Setting as(Kind kind, Setting setting) {
  setting.kind = kind;
  return setting;
}

}  // namespace setting_table

const std::vector<Setting>& all_settings() {
  using namespace setting_table;
  static const std::vector<Setting> table = [] {
    std::vector<Setting> all;
    for (const auto& part : {roof_settings(), energy_settings(), money_settings(), service_settings()})
      all.insert(all.end(), part.begin(), part.end());
    all.insert(all.end(), {money("aggregate.max_lcoe", INTO(economic_lcoe), "", "money/kWh",
                                 "The LCOE below which a roof counts towards the economic potential in totals. If it "
                                 "is unset, a roof counts when its NPV is above zero",
                                 whole_run),
                           fraction("aggregate.assumed_error", INTO(assumed_error), "",
                                    "The relative error, as one standard deviation, that is shared by all roofs that "
                                    "are neither measured nor calibrated. It widens the P90 to P10 range of totals. If "
                                    "it is unset, that range leaves out the error of those roofs",
                                    whole_run),
                           yes_no("aggregate.skip_overlaps", INTO(skip_overlaps), "no",
                                  "Whether totals leave out roofs that lie half or more inside another footprint. It "
                                  "needs the column overlap_share, which roof.overlaps=yes adds",
                                  whole_run),
                           number("hotspots.early_months", INTO(early_months), "", 0, 1e6, "months",
                                  "The highest installed cost at which hotspots classes a zone's adoption as early, in "
                                  "months of a customer's spending or electricity bill. If it is unset, it is the "
                                  "median of the zones for each customer class and export scheme",
                                  whole_run),
                           yes_no("hotspots.adoption_by_bill", INTO(adoption_by_bill), "no",
                                  "Whether hotspots classes adoption by the electricity bill even when --wealth gives "
                                  "the customer's spending. This suits businesses",
                                  whole_run)});
    all.push_back(as(
        Kind::integer,
        number("run.cache_mb", INTO(cache_mb), "256", 0, 1e6, "MB",
               "The memory used to cache decoded raster cells. Cells that do not fit go to a temporary file in TMPDIR",
               whole_run)));
    return all;
  }();
  return table;
}

}  // namespace roofyield
