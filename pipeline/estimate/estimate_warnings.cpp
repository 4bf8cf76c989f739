#include "pipeline/estimate/estimate_warnings.hpp"

#include "core/text.hpp"

namespace roofyield {

namespace {

constexpr std::array layout_replacements{"system.capacity_kwp", "roof.usable_fraction", "roof.area_m2",
                                         "roof.shares_by_use", "roof.shares_by_size"};

}  // namespace

void warn_of_unused_measurements(const Plan& plan, bool has_models, Method method) {
  for (const char* key : layout_replacements) {
    if (plan.settings.is_set(key))
      warn(fmt::format("{} replaces the layout, so its roofs take no faces or shade from the surface or the city model",
                       key));
  }
  const Parameters parameters = plan.settings.parameters();
  if (method == Method::simple && !parameters.energy.tilt_correction)
    warn("energy.method=simple gives every face the same yield, north faces too; set energy.tilt_correction=yes");
  if (!has_models || !parameters.roof.measured_shade) return;
  if (parameters.roof.shade)
    warn("roof.shade applies only to rows without a 3D model. The others are shaded by each other, or by the surface");
  if (!plan.run.input.read.where.empty())
    warn("buildings that --where leaves out of a city model cast no shadow, unless --surface shows them");
}

EstimateWarnings::EstimateWarnings(const Settings& settings, const EstimateSpec& spec)
    : needs_area_(!spec.find_size),
      has_surface_(!spec.surfaces.empty()),
      is_monthly_(spec.monthly),
      default_height_m_(settings.parameters().roof.default_height_m) {
  const RoofOptions roof = settings.parameters().roof;
  const double module_kwp = capacity_kwp(roof.layout.module_m2(), settings.parameters().system.efficiency);
  const double least_kwp = std::max(std::ceil(roof.least_kwp / module_kwp - 1e-9), 1.0) * module_kwp;
  if (spec.find_size && settings.parameters().search.max_kwp < least_kwp)
    warn(
        fmt::format("size.max_kwp is under {:.3g} kWp, the fewest modules that reach roof.min_kwp, so a roof with a "
                    "layout gets none",
                    least_kwp));
  const SearchTerms search = settings.parameters().search;
  if (spec.find_size && (search.min_kwp > search.max_kwp || search.min_peak_share > search.max_peak_share))
    warn("the size.min_* setting is above its size.max_* setting, so no size can be chosen");
  const bool asks_for_layout =
      roof.shape == RoofShape::gable || roof.layout.racks == Racks::east_west || !spec.modules_path.empty();
  for (const char* key : layout_replacements) {
    if (asks_for_layout && settings.is_set(key))
      warn(fmt::format("{} replaces the layout, so its roofs have no gable, east-west racks or module polygons", key));

    if (settings.is_set("calibration.classes") && settings.is_set(key) && std::string_view(key) != "roof.area_m2")
      warn(fmt::format("{} goes before the calibration, so its roofs are not calibrated", key));
  }
  const bool has_plane = settings.is_set("system.tilt_deg") && settings.is_set("system.azimuth_deg");
  for (const char* key : {"system.tilt_deg", "system.azimuth_deg", "system.tracking", "roof.shape", "roof.racks",
                          "roof.obstacle_share", "roof.setback_m", "roof.shade"}) {
    if (settings.is_set("calibration.classes") && settings.entry(key).by_user && !has_plane)
      warn(fmt::format("{} does not apply to calibrated roofs, which are like those that were measured", key));
  }
  if (settings.is_set("finance.capex_by_size") && settings.entry("finance.capex_per_kwp").by_user)
    warn(
        "finance.capex_per_kwp is not used, since finance.capex_by_size is set; --set finance.capex_by_size=auto "
        "unsets that");
}

void EstimateWarnings::note_site(std::int64_t number, YieldModel::Outcome outcome, const YieldModel& yields,
                                 const YieldBasis& basis, const std::string& region) {
  if (outcome == YieldModel::Outcome::far_from_source) far_.add(number);
  if (outcome == YieldModel::Outcome::unknown_region)
    unknown_region_.add(number, [&] { return basis.table->complaint(region); });
  if (!yields.region_taken().empty()) nearest_region_.add(number, [&] { return yields.region_taken(); });
  if (is_monthly_ && !yields.months_of().empty()) borrowed_months_.add(number, [&] { return yields.months_of(); });
  if (yields.took_fallback()) fallback_region_.add(number, [&] { return basis.table->fallback()->name; });
}

void EstimateWarnings::note_roof(std::int64_t number, const Roof& roof, const RoofDesigner::Remarks& remarks) {
  if (roof.method == RoofMethod::unknown && needs_area_) without_area_.add(number);
  if (roof.method == RoofMethod::none) without_roof_.add(number);
  if (has_surface_ && roof.method == RoofMethod::layout && roof.surface == nullptr)
    (exists(roof.fit) ? unseen_ : off_surface_).add(number);
  if (remarks.is_far_from_calibration) far_from_calibration_.add(number);
  if (remarks.has_unknown_use) unknown_use_.add(number);
  if (remarks.is_too_large) too_large_.add(number);
  if (remarks.made_pitched) made_pitched_.add(number);
  if (remarks.is_unfit) {
    unfit_.add(number);
  } else if (roof.method == RoofMethod::layout && roof.capacity_kwp == 0) {
    empty_.add(number);
  }
}

void EstimateWarnings::note_flag(std::int64_t number, std::string_view flag, double area_m2) {
  if (flag.empty()) return;
  (flag == "large" ? large_ : slight_).add(number, [&] { return grouped(area_m2, area_m2 < 100 ? 2 : 0) + " m2"; });
}

void EstimateWarnings::report(const YieldBasis& basis) const {
  off_earth.report("invalid, for coordinates that are not on the Earth");
  without_area_.report(
      "no area, so no capacity or energy; give --set roof.area_m2=@COLUMN or --set system.capacity_kwp=N");
  table_notes.report("a row of totals or units and not a roof, so invalid. If it is a roof, give it another name");
  large_.report(
      "over roof.implausible_m2, so perhaps a block drawn as one building. It is counted, with roof_flag large");
  slight_.report("too small or too thin for a building. It is counted, with roof_flag tiny or sliver");
  unknown_use_.report("of a use that the calibration has no classes for, so calibrated by size alone");
  far_from_calibration_.report(
      "over 10 degrees of latitude from the calibration's roofs. Which faces pay, and how far apart racks stand, "
      "change with "
      "latitude, and the range leaves that out");
  without_roof_.report("underground or in ruins, so without modules or a shadow");
  too_large_.report("too large for a layout, so half covered with modules; set roof.usable_fraction");
  made_pitched_.report(
      "taken as one pitched plane covered in modules, since system.tilt_deg and system.azimuth_deg are both set. That "
      "can hold twice as much as racks on a flat roof; --set roof.shape=flat gives racks, and roof.shape=plane keeps "
      "this");
  off_surface_.report("off the surface, on a gap in it or too large, so not measured in it");
  unseen_.report("no matching roof in the surface, so not measured in it. It may be newer, very small or under trees");
  off_terrain.report("off the terrain model, so without a far horizon");
  unfit_.report("a dome, a cone or steeper than 70 degrees, so capacity and energy are 0");
  empty_.report("no room for roof.min_kwp of modules, so capacity and energy are 0");
  without_height.report(fmt::format("without a height, taken as {:g} m by roof.default_height_m", default_height_m_));
  overlapping.report("half or more inside another footprint; aggregate.skip_overlaps leaves these out of totals");

  nearest_region_.report("no energy.region, so the yield is that of the table's nearest region");
  fallback_region_.report("no energy.region or coordinates, so the yield is the table's fallback");
  borrowed_months_.report("the yield table has the months of only one place, whose seasons may differ");
  far_.report(basis.table ? "outside the area of the yield table, or over 200 km from its nearest region"
                          : "over 200 km from the nearest weather file");
  unknown_region_.report("no yield");

  guessed_clock.report(
      "the time zone is guessed from the longitude, and decides which hours of sun meet the load; set site.time_zone");
  billing_faults.report("invalid, for its tariff or load");
  without_size.report("no best size, since larger always pays more; give a load, an area or size.max_kwp");
}

}  // namespace roofyield
