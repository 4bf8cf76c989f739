#include "pipeline/estimate/hourly_stage.hpp"

#include "formats/money_files.hpp"
#include "pipeline/estimate/arranged_yield.hpp"

namespace roofyield {

HourlyStage::HourlyStage(Plan& plan, const Destination& destination, const RowSettingsStage& settings,
                         const EnergyStage& energy)
    : settings_(settings),
      energy_(energy),
      model_(energy.sources(), true),
      table_(plan, destination, "hours",
             {{"month", Type::int32}, {"day", Type::int32}, {"hour", Type::int32}, {"energy_kwh", Type::real32}}) {}

Stage::Step HourlyStage::step(Work& /*work*/) {
  // A batch's hours would be hundreds of megabytes, so they are made as they are written.
  return [this, parameters = RowParameters(settings_)](Work& work) mutable {
    const Batch& batch = work.batch;
    for (std::size_t row = 0; row < batch.size(); ++row) {
      const double capacity_kwp = energy_.capacity_of(batch, row);
      if (!exists(capacity_kwp * energy_.yield_of(batch, row))) continue;
      work.commits.emplace_back(
          [this, roof = Roof{batch.row_numbers[row], energy_.site_of(batch, row), parameters.of(batch, row),
                             capacity_kwp, work.arrangements[row]}] { write(roof); });
    }
  };
}

void HourlyStage::write(const Roof& roof) {
  model_.settle(roof.site, roof.parameters);
  Hourly year;
  arranged_hours(model_, roof.arrangement, year);

  // Inverters from a catalogue have clipped the roof's energy, so the same is taken off the peaks.
  float limit = std::numeric_limits<float>::infinity();
  if (const SystemOptions& options = roof.parameters.system; !options.inverters.empty() && roof.capacity_kwp > 0) {
    if (inverters_.empty()) inverters_ = read_inverters(options.inverters);
    limit = static_cast<float>(choose_inverters(inverters_, roof.capacity_kwp, options.dc_ac_ratio).ac_kw() /
                               roof.capacity_kwp);
  }
  for (int month = 0; month < 12; ++month) {
    for (int i = first_hour[month]; i < first_hour[month + 1]; ++i) {
      const int day = (i - first_hour[month]) / 24 + 1;
      table_.add(roof.row, {month + 1.0, static_cast<double>(day), static_cast<double>(i % 24),
                            std::min(year[i], limit) * roof.capacity_kwp});
    }
  }
}

}  // namespace roofyield
