#include "pipeline/estimate/estimate_warnings.hpp"

namespace roofyield {

EstimateWarnings::EstimateWarnings(const Settings& settings, const EstimateSpec& spec)
    : needs_area_(!spec.find_size),
      has_surface_(!spec.surfaces.empty()),
      default_height_m_(settings.parameters().roof.default_height_m) {
  const RoofOptions roof = settings.parameters().roof;
  const double module_kwp = capacity_kwp(roof.layout.module_m2(), settings.parameters().system.efficiency);
  const double least_kwp = std::max(std::ceil(roof.least_kwp / module_kwp - 1e-9), 1.0) * module_kwp;
  if (spec.find_size && settings.parameters().search.max_kwp < least_kwp)
    warn(
        fmt::format("size.max_kwp is under {:.3g} kWp, the fewest modules that reach roof.min_kwp, so a roof with a "
                    "layout gets none",
                    least_kwp));
  const bool asks_for_layout =
      roof.shape == RoofShape::gable || roof.layout.racks == Racks::east_west || !spec.modules_path.empty();
  for (const char* key :
       {"system.capacity_kwp", "roof.usable_fraction", "roof.area_m2", "roof.shares_by_use", "roof.shares_by_size"}) {
    if (asks_for_layout && settings.is_set(key))
      warn(fmt::format("{} replaces the layout, so its roofs have no gable, east-west racks or module polygons", key));
    if (has_surface_ && settings.is_set(key))
      warn(fmt::format("{} replaces the layout, so its roofs are not measured in the surface", key));
  }
}

void EstimateWarnings::note_site(std::int64_t number, YieldModel::Outcome outcome, const YieldModel& yields,
                                 const YieldBasis& basis, const std::string& region) {
  if (outcome == YieldModel::Outcome::far_from_source) far_.add(number);
  if (outcome == YieldModel::Outcome::unknown_region)
    unknown_region_.add(number, [&] { return basis.table->complaint(region); });
  if (!yields.region_taken().empty()) nearest_region_.add(number, [&] { return yields.region_taken(); });
  if (yields.took_fallback()) fallback_region_.add(number, [&] { return basis.table->fallback()->name; });
}

void EstimateWarnings::note_roof(std::int64_t number, const Roof& roof, const RoofDesigner::Remarks& remarks) {
  if (roof.method == RoofMethod::unknown && needs_area_) without_area_.add(number);
  if (roof.method == RoofMethod::none) without_roof_.add(number);
  if (has_surface_ && roof.method == RoofMethod::layout && roof.surface == nullptr)
    (exists(roof.fit) ? unseen_ : off_surface_).add(number);
  if (remarks.is_too_large) too_large_.add(number);
  if (remarks.made_pitched) made_pitched_.add(number);
  if (remarks.is_unfit) {
    unfit_.add(number);
  } else if (roof.method == RoofMethod::layout && roof.capacity_kwp == 0) {
    empty_.add(number);
  }
}

void EstimateWarnings::report(const YieldBasis& basis) const {
  off_earth.report("invalid, for coordinates that are not on the Earth");
  without_area_.report(
      "no area, so no capacity or energy; give --set roof.area_m2=@COLUMN or --set system.capacity_kwp=N");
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
  far_.report(basis.table ? "outside the area of the yield table, or over 200 km from its nearest region"
                          : "over 200 km from the nearest weather file");
  unknown_region_.report("no yield");

  billing_faults.report("invalid, for its tariff or load");
  without_size.report("no best size, since larger always pays more; give a load, an area or size.max_kwp");
}

}  // namespace roofyield
