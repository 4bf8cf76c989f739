#include "pipeline/engine/zones.hpp"

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {

Zones::Zones(Plan& plan, const std::string& path, const std::string& layer, const std::string& encoding)
    : table_(path, layer, encoding, /*needs_shapes=*/true), is_whole_input_(plan.is_whole_input) {
  if (!plan.schema.has_geometry) {
    throw UsageError(
        "{} has no geometry to place in zones. Write the roofs as a GeoPackage, or as a CSV with --lco GEOMETRY=AS_WKT",
        plan.input_name);
  }
  if (std::ranges::none_of(table_.shapes, &Shape::is_polygonal))
    throw DataError("{} has no polygons to use as zones", path);
  if (table_.crs.known() != plan.crs.known()) {
    throw DataError("{} names no CRS, so roofs and zones cannot be matched; give it one",
                    plan.crs.known() ? path : plan.input_name);
  }
  plan.run.sources.push_back(path);
}

void Zones::report_outside(double outside, double all) const {
  if (!(outside > 0)) return;
  if (outside == all && is_whole_input_) {
    Box extent;
    for (const Shape& shape : table_.shapes) extent.add(shape.box);
    throw DataError("no roof lies in any zone; the zones span {}, in {}. Check both files' regions and CRSs",
                    describe(extent), table_.crs.name());
  }
  warn(fmt::format("found {} outside every zone; such roofs are totalled in an extra last row, which has no geometry",
                   counted(std::llround(outside), "roof")));
}

Zones::Finder::Finder(const Zones& zones, Work& work)
    : none_(zones.size()),
      frame_(work.footprints.frame(zones.table_.crs)),
      index_(zones.table_.shapes, zones.table_.crs.full_turn()) {}

std::vector<std::size_t> Zones::Finder::place(Work& work) {
  std::vector<std::size_t> places;
  places.reserve(work.batch.size());
  for (const Shape& shape : work.footprints.in(frame_))
    places.push_back(shape.empty() ? none_ : index_.find(centroid_of(shape)).value_or(none_));
  return places;
}

}  // namespace roofyield
