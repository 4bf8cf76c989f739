#include "totals/rollup.hpp"

#include <gtest/gtest.h>

#include <map>

#include "core/error.hpp"
#include "study/result_fields.hpp"

namespace roofyield {
namespace {

using Values = std::map<std::string, double>;

/// Rows of numbers, and the settings with which they are added up.
struct Rows {
  Schema schema;
  Batch batch;
  Settings settings;

  /// The names are those of results, or else of the user's own columns.
  Rows(const std::vector<std::string>& names, const std::vector<std::vector<double>>& rows) {
    for (const std::string& name : names) {
      schema.fields.push_back(is_result_name(name) ? result_field(name) : Field{name});
      schema.fields.back().type = Type::real;
    }
    batch.reset(schema, 0, rows.size());
    for (const std::vector<double>& row : rows) {
      for (std::size_t i = 0; i < row.size(); ++i) batch.columns[i].push_real(row[i]);
    }
  }

  /// A system's cash flow is then its capex, and two years of its savings.
  void use_two_plain_years() {
    settings.set("finance.lifetime_years", "2");
    for (const char* key : {"finance.discount_rate", "finance.om_per_kwp", "tariff.escalation", "system.degradation"})
      settings.set(key, "0");
  }

  Values total(const std::vector<std::string>& more_amounts = {}) const {
    const Rollup rollup({schema, settings}, more_amounts);
    Rollup::Sums sums = rollup.empty();
    const std::vector<double> terms = rollup.read(batch);
    for (std::size_t row = 0; row < batch.size(); ++row) Rollup::add(rollup.terms_of_row(terms, row), sums);
    const std::vector<double> values = rollup.values(sums);
    Values named;
    for (std::size_t i = 0; i < values.size(); ++i) named[rollup.fields()[i].name] = values[i];
    return named;
  }
};

Rows rows_of_totals(const std::vector<Values>& totals) {
  std::vector<std::string> names;
  for (const auto& [name, value] : totals[0]) names.push_back(name);
  std::vector<std::vector<double>> rows;
  for (const Values& total : totals) {
    rows.emplace_back();
    for (const auto& [name, value] : total) rows.back().push_back(value);
  }
  return {names, rows};
}

TEST(Rollup, CountsRoofsByStatus) {
  Rows rows({"area_m2"}, {{10}, {20}, {missing}});
  rows.batch.status = {Status::ok, Status::repaired, Status::invalid};
  const Values total = rows.total();
  EXPECT_EQ(total.at("roofs"), 3);
  EXPECT_EQ(total.at("roofs_ok"), 1);
  EXPECT_EQ(total.at("roofs_repaired"), 1);
  EXPECT_EQ(total.at("roofs_invalid"), 1);
  EXPECT_EQ(total.at("roofs_no_data"), 0);
}

TEST(Rollup, AnAmountThatNoRowHasIsMissingAndNotZero) {
  const Values total = Rows({"area_m2", "energy_kwh"}, {{10, missing}, {missing, missing}, {5, missing}}).total();
  EXPECT_EQ(total.at("area_m2"), 15);
  EXPECT_FALSE(exists(total.at("energy_kwh")));
}

TEST(Rollup, TheUsersColumnsAreAddedUpOnlyWhenAskedFor) {
  const Rows rows({"floor_count", "azimuth_deg"}, {{2, 90}, {3, 270}});
  EXPECT_FALSE(rows.total().contains("floor_count"));
  EXPECT_FALSE(rows.total().contains("azimuth_deg"));
  EXPECT_EQ(rows.total({"floor_count"}).at("floor_count"), 5);
  EXPECT_THROW(rows.total({"floors"}), UsageError);
}

TEST(Rollup, AYieldIsWeightedByTheCapacityThatHasOne) {
  const Values total =
      Rows({"capacity_kwp", "yield_kwh_kwp", "tilt_deg"}, {{1, 1000, 10}, {3, 1400, 30}, {4, missing, 90}}).total();
  EXPECT_DOUBLE_EQ(total.at("yield_kwh_kwp"), 1300);
  EXPECT_DOUBLE_EQ(total.at("tilt_deg"), 25);
  EXPECT_DOUBLE_EQ(total.at("yield_coverage"), 0.5);
}

TEST(Rollup, AMeanIsUnknownWhenARoofWithAYieldLacksIt) {
  const Rows rows({"capacity_kwp", "yield_kwh_kwp", "tilt_deg"}, {{1, 1000, 10}, {3, 1400, missing}});
  EXPECT_FALSE(exists(rows.total().at("tilt_deg")));
}

TEST(Rollup, AnLcoeIsWeightedByTheEnergyThatIsNotCurtailed) {
  const Values total = Rows({"energy_kwh", "lcoe", "curtailed_kwh"}, {{100, 0.1, 0}, {500, 0.2, 200}}).total();
  EXPECT_DOUBLE_EQ(total.at("lcoe"), (10 + 60) / 400.0);
}

TEST(Rollup, EconomicRoofsHaveAPositiveNpvOrAnLcoeUnderTheLimit) {
  Rows rows({"capacity_kwp", "energy_kwh", "npv", "lcoe"}, {{1, 10, 5, 0.2}, {2, 20, 0, 0.1}, {4, 40, -5, 0.05}});
  EXPECT_EQ(rows.total().at("economic_capacity_kwp"), 1);
  rows.settings.set("aggregate.max_lcoe", "0.15");
  const Values total = rows.total();
  EXPECT_EQ(total.at("economic_roofs"), 2);
  EXPECT_EQ(total.at("economic_capacity_kwp"), 6);
  EXPECT_EQ(total.at("economic_energy_kwh"), 60);
}

TEST(Rollup, AnOverlappingRoofIsCountedButAddsNothing) {
  Rows rows({"area_m2", "overlap_share"}, {{100, 0.49}, {30, 0.5}});
  rows.settings.set("aggregate.skip_overlaps", "yes");
  EXPECT_EQ(rows.total().at("roofs"), 2);
  EXPECT_EQ(rows.total().at("area_m2"), 100);
  rows.schema.fields.pop_back();
  EXPECT_THROW(rows.total(), UsageError);
}

TEST(Rollup, OnlyRoofsWithASystemAddToTheSystemsBill) {
  const Values total = Rows({"capex", "bill_before"}, {{900, 100}, {0, 70}, {500, 20}}).total();
  EXPECT_EQ(total.at("system_roofs"), 2);
  EXPECT_EQ(total.at("system_bill_before"), 120);
  EXPECT_EQ(total.at("bill_before"), 190);
}

TEST(Rollup, ReturnsAreThoseOfTheSummedCashFlow) {
  Rows rows({"capacity_kwp", "capex", "savings_year1", "npv", "irr", "payback_years", "roi"},
            {{1, 440, 400, 360, 0.5, 1.1, 360 / 440.0}, {1, 1000, 600, 200, 0.13, 1.67, 0.2}});
  rows.use_two_plain_years();
  const Values total = rows.total();
  EXPECT_NEAR(total.at("irr"), 0.25, 1e-9);  // 1000 / 1.25 + 1000 / 1.25^2 = 1440
  EXPECT_NEAR(total.at("payback_years"), 1.44, 1e-9);
  EXPECT_NEAR(total.at("roi"), 560 / 1440.0, 1e-9);
}

TEST(Rollup, RowsOfOtherSettingsHaveNoIrrButAnRoiByCapex) {
  const Values total = Rows({"capacity_kwp", "capex", "savings_year1", "npv", "irr", "roi"},
                            {{1, 100, 60, 20, 0.13, 0.2}, {1, 300, 240, 180, 0.38, 0.6}})
                           .total();
  EXPECT_FALSE(exists(total.at("irr")));
  EXPECT_DOUBLE_EQ(total.at("roi"), 0.5);
}

TEST(Rollup, PayForExportsGrowsAtItsOwnRate) {
  // Half of the savings of 400 is pay for exports, so the second year brings 200 + 300.
  const std::vector<double> roof{1, 640, 400, 260, missing};
  Rows rows({"capacity_kwp", "capex", "savings_year1", "npv", "irr"}, {roof, roof});
  rows.use_two_plain_years();
  rows.settings.set("tariff.export_escalation", "0.5");
  EXPECT_NEAR(rows.total().at("irr"), 0.25, 1e-9);  // 400 / 1.25 + 500 / 1.25^2 = 640

  const std::vector<double> stored{1, 640, 400, 260, missing, 200};
  Rows told({"capacity_kwp", "capex", "savings_year1", "npv", "irr", "feed_in_year1"}, {stored, stored});
  told.settings = rows.settings;
  EXPECT_NEAR(told.total().at("irr"), 0.25, 1e-9);
  told.batch.columns.back().set_real(0, 100);  // Left from an earlier run: the row's NPV knows better.
  EXPECT_NEAR(told.total().at("irr"), 0.25, 1e-9);
}

TEST(Rollup, TheAssumedErrorIsSharedByAllRoofs) {
  Rows rows({"capacity_kwp", "energy_kwh", "energy_p90_kwh"},
            {{40, 400, 400 - 1.2815516 * 16}, {60, 600, 600 - 1.2815516 * 24}});
  rows.settings.set("aggregate.assumed_error", "0.03");
  const Values total = rows.total();
  EXPECT_NEAR(total.at("capacity_p10_kwp"), 100 + 1.2815516 * 3, 1e-9);
  EXPECT_NEAR(total.at("energy_p90_kwh"), 1000 - 1.2815516 * 50, 1e-9);  // 30 of the roofs and 40 of the resource.
  EXPECT_EQ(total.at("assumed_share"), 1);
}

TEST(Rollup, TotalsAddUpToTheSameAsTheirRoofs) {
  const std::vector<std::string> names{"capacity_kwp", "yield_kwh_kwp", "energy_kwh", "lcoe", "npv"};
  const std::vector<std::vector<double>> roofs{
      {1, 1000, 1000, 0.1, 5}, {4, missing, missing, missing, missing}, {3, 1400, 4200, 0.2, -1}};
  const Values expected = Rows(names, roofs).total();
  const Values found =
      rows_of_totals({Rows(names, {roofs[0], roofs[1]}).total(), Rows(names, {roofs[2]}).total()}).total();
  ASSERT_EQ(found.size(), expected.size());
  for (const auto& [name, value] : expected) EXPECT_NEAR(found.at(name), value, 1e-9) << name;
}

}  // namespace
}  // namespace roofyield
