#include "pipeline/totals/calibrate_stage.hpp"

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "geo/ground.hpp"
#include "settings/calibration_file.hpp"
#include "vector/output_file.hpp"

namespace roofyield {
namespace {

std::string name_of_class(const std::vector<RoofClass>& classes, std::size_t index) {
  const RoofClass& own = classes[index];
  const double from_m2 = index > 0 && classes[index - 1].use == own.use ? classes[index - 1].largest_m2 : 0;
  const std::string sizes = std::isfinite(own.largest_m2) ? fmt::format("{:g} to {:g} m2", from_m2, own.largest_m2)
                            : from_m2 > 0                 ? fmt::format("over {:g} m2", from_m2)
                                                          : "any size";
  return own.use.empty() ? sizes : quote(own.use) + ", " + sizes;
}

}  // namespace

CalibrateStage::CalibrateStage(Plan& plan, const CalibrateSpec& spec)
    : run_(plan.run),
      destination_(plan.run.destinations.at(spec.path)),
      input_name_(plan.input_name),
      use_name_(spec.by),
      has_places_(plan.schema.has_geometry && plan.crs.on_earth()),
      source_(plan.schema.find("roof_source")),
      area_(plan.schema, "area_m2"),
      capacity_(plan.schema, "capacity_kwp"),
      usable_(plan.schema, "usable_m2"),
      relative_yield_(plan.schema, "relative_yield"),
      yield_(plan.schema, "yield_kwh_kwp") {
  if (!area_ || !capacity_ || (!relative_yield_ && !yield_)) {
    throw UsageError(
        "{} lacks area_m2, capacity_kwp or yield_kwh_kwp; run estimate with --surface or a city model first",
        input_name_);
  }
  if (plan.schema.find("roof_kwp"))
    throw UsageError(
        "{} comes from size, whose systems need not fill their roofs; calibrate from the results of estimate",
        input_name_);
  if (!spec.by.empty()) use_ = plan.schema.require(spec.by, "--by");
  if (!source_) {
    warn(fmt::format(
        "{} has no column roof_source, so every row is taken as a measured roof. Results from bare footprints "
        "would only repeat their assumptions",
        input_name_));
  }
}

Stage::Step CalibrateStage::step(Work& first) {
  const Footprints::Frame lon_lat = first.footprints.frame(has_places_ ? Crs::wgs84() : Crs());
  return [this, lon_lat](Work& work) {
    Sample part = read(work.batch, has_places_ ? work.footprints.in(lon_lat) : std::span<const Shape>());
    work.commits.emplace_back([this, part = std::move(part)] { add(part); });
  };
}

CalibrateStage::Sample CalibrateStage::read(const Batch& batch, std::span<const Shape> lon_lat) {
  Sample part;
  for (std::size_t row = 0; row < batch.size(); ++row) {
    std::string source;
    if (source_) batch.columns[*source_].append_text(source, row);
    if (source_ && source != "surface" && source != "model") {
      ++part.unmeasured;
      continue;
    }
    std::string use;
    if (use_) batch.columns[*use_].append_text(use, row);
    MeasuredRoof roof{use_key(use), area_.at(batch, row), capacity_.at(batch, row),
                      (relative_yield_ ? relative_yield_ : yield_).at(batch, row)};
    if (roof.capacity_kwp == 0) roof.relative_yield = 0;
    if (!(roof.area_m2 > 0 && roof.capacity_kwp >= 0 && roof.relative_yield >= 0)) {
      incomplete_.add(batch.row_numbers[row]);
      continue;
    }
    if (const double usable_m2 = usable_.at(batch, row); usable_m2 > 0) {
      part.capacity_kwp += roof.capacity_kwp;
      part.usable_m2 += usable_m2;
    }
    if (!lon_lat.empty() && !lon_lat[row].empty()) {
      part.latitude_sum_deg += lon_lat[row].box.centre().y;
      ++part.places;
    }
    part.roofs.push_back(std::move(roof));
  }
  return part;
}

void CalibrateStage::add(const Sample& part) {
  sample_.roofs.insert(sample_.roofs.end(), part.roofs.begin(), part.roofs.end());
  sample_.capacity_kwp += part.capacity_kwp;
  sample_.usable_m2 += part.usable_m2;
  sample_.latitude_sum_deg += part.latitude_sum_deg;
  sample_.places += part.places;
  sample_.unmeasured += part.unmeasured;
}

/// For an input that has only each roof's own yield.
void CalibrateStage::relate_to_highest_yield() {
  const double highest = std::ranges::max(sample_.roofs, {}, &MeasuredRoof::relative_yield).relative_yield;
  warn(
      fmt::format("{} has no column relative_yield, so its highest yield, {:.0f} kWh/kWp, is taken as the yield at the "
                  "optimal tilt and azimuth. That is valid only if all the roofs share one climate",
                  input_name_, highest));
  for (MeasuredRoof& roof : sample_.roofs) roof.relative_yield /= highest;
}

void CalibrateStage::warn_of_thin_classes(const std::vector<RoofClass>& classes) const {
  constexpr std::size_t most_named = 8;
  const auto list = [&](std::vector<std::string> names) {
    const std::size_t count = names.size();
    if (count <= most_named) return join(names, "; ");
    names.resize(most_named);
    return fmt::format("{}; and {} more", join(names, "; "), count - most_named);
  };
  std::vector<std::string> thin;
  for (std::size_t i = 0; i < classes.size(); ++i) {
    if (classes[i].roofs < ample_roofs)
      thin.push_back(fmt::format("{} has {}", name_of_class(classes, i), classes[i].roofs));
  }
  if (!thin.empty())
    warn(fmt::format("these classes have fewer than {} measured roofs, so their figures are less certain: {}",
                     ample_roofs, list(thin)));

  std::set<std::string> pooled;
  for (const MeasuredRoof& roof : sample_.roofs) {
    if (!std::ranges::binary_search(classes, roof.use, {}, &RoofClass::use)) pooled.insert(quote(roof.use));
  }
  if (!pooled.empty()) {
    warn(fmt::format("these building uses have fewer than {} measured roofs, so they are calibrated by size alone: {}",
                     ample_roofs, list({pooled.begin(), pooled.end()})));
  }
}

void CalibrateStage::finish() {
  incomplete_.report("the area, capacity or yield is missing, so the roof is left out of the calibration");
  std::vector<MeasuredRoof>& roofs = sample_.roofs;
  if (std::ssize(roofs) < least_measured_roofs) {
    throw DataError("{} has {} whose roof_source is surface or model, and a calibration needs at least {}", input_name_,
                    counted(std::ssize(roofs), "roof"), least_measured_roofs);
  }
  if (std::ranges::none_of(roofs, [](const MeasuredRoof& roof) { return roof.best_plane_kwp() > 0; }))
    throw DataError("none of the measured roofs in {} has any energy, so they cannot calibrate others", input_name_);
  if (!relative_yield_) relate_to_highest_yield();
  sort_by_area(roofs);

  const Calibration calibration{
      .classes = fit_classes(roofs),
      .efficiency = value_or(sample_.capacity_kwp / sample_.usable_m2, Settings().parameters().system.efficiency),
      .latitude_deg = sample_.latitude_sum_deg / sample_.places};
  warn_of_thin_classes(calibration.classes);
  if (sample_.places == 0)
    warn(
        "the measured roofs have no geometry, so the calibration cannot warn when it is used far from their latitude; "
        "add calibration.latitude to the file, or calibrate from a GeoPackage");
  const CrossValidation errors = cross_validate(roofs);
  const std::string description = fmt::format(
      "Calibrated from {}. Cross-validated error of the energy: {:.1f}% RMS for the total of a fifth of them, and "
      "{:.0f}% "
      "roof by roof",
      counted(std::ssize(roofs), "measured roof"), 100 * errors.total_rms, 100 * errors.by_roof);
  destination_.guarded([&] { write_file(destination_.path(), calibration_file(calibration, use_name_, description)); });

  run_.notes.push_back(
      fmt::format("{:<34} {:>8} {:>7} {:>15} {:>14}", "Class", "Roofs", "Wp/m2", "Relative yield", "Error of mean"));
  for (std::size_t i = 0; i < calibration.classes.size(); ++i) {
    const RoofClass& own = calibration.classes[i];
    run_.notes.push_back(fmt::format("{:<34} {:>8} {:>7.1f} {:>15.3f} {:>13.1f}%",
                                     name_of_class(calibration.classes, i), grouped(own.roofs), 1000 * own.kwp_per_m2,
                                     own.relative_yield, 100 * own.energy.shared));
  }
  if (sample_.unmeasured > 0)
    run_.notes.push_back(fmt::format("Left out {} that had not been measured", counted(sample_.unmeasured, "row")));
  run_.notes.push_back(description);
}

}  // namespace roofyield
