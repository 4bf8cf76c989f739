#include "geo/footprints.hpp"

#include <cmath>

#include "geo/ogr_geometry.hpp"
#include "geo/simple_ring.hpp"
#include "geo/wkb.hpp"

namespace roofyield {
namespace {

/// Beyond any CRS's range, and small enough that products of coordinates stay finite.
constexpr double farthest = 1e15;

/// Closes open rings and drops those too short to enclose anything. Returns false when there were none.
bool mend_rings(Shape& shape) {
  const auto is_whole = [&](const Ring& ring) {
    return ring.end - ring.begin >= 4 && shape.points[ring.begin] == shape.points[ring.end - 1];
  };
  if (std::ranges::all_of(shape.rings, is_whole)) return false;
  Shape mended;
  bool has_shell = false;
  for (const Ring& ring : shape.rings) {
    const std::span<const Point> points = shape.of(ring);
    const bool open = !points.empty() && points.front() != points.back();
    const bool usable = points.size() >= (open ? 3U : 4U);
    if (!ring.hole) has_shell = usable;
    if (!usable || !has_shell) continue;
    mended.points.insert(mended.points.end(), points.begin(), points.end());
    if (open) mended.points.push_back(points.front());
    mended.end_ring(ring.hole);
  }
  shape = std::move(mended);
  return true;
}

/// The polygons of a collection may overlap and still be valid.
bool has_invalid_part(const Shape& shape, const Geos& geos) {
  Shape part;
  for (std::size_t i = 0; i < shape.rings.size(); ++i) {
    const std::span<const Point> points = shape.of(shape.rings[i]);
    part.points.insert(part.points.end(), points.begin(), points.end());
    part.end_ring(shape.rings[i].hole);
    if (i + 1 < shape.rings.size() && shape.rings[i + 1].hole) continue;
    if (geos.repair(part)) return true;
    part.clear();
  }
  return false;
}

Status prepare(std::string_view wkb, const Crs& crs, const Geos& geos, Shape& shape) {
  WkbContent content = read_shape(wkb, shape);
  if (content.curves) content = read_shape(linear_wkb(wkb), shape);
  if (content.curves) return Status::invalid;
  if (shape.empty()) return content.lines ? Status::invalid : Status::no_geometry;
  bool in_range = true;
  for (const Point p : shape.points) in_range &= std::abs(p.x) + std::abs(p.y) < farthest;
  if (!in_range) return Status::invalid;

  bool repaired = mend_rings(shape);
  shape.measure();
  if (shape.empty()) return Status::invalid;
  if (!shape.is_polygonal()) return Status::ok;
  unwrap_longitudes(shape, crs.full_turn(), false);
  if (content.collection) {
    repaired |= has_invalid_part(shape, geos);
    geos.repair(shape);
  } else if (shape.rings.size() > 1 || !is_surely_simple(shape.points)) {
    repaired |= geos.repair(shape);
  }
  return !(shape.area > 0) ? Status::invalid : repaired ? Status::repaired : Status::ok;
}

}  // namespace

Status prepare_shape(std::string_view wkb, const Crs& crs, const Geos& geos, Shape& shape) {
  Status status = Status::invalid;
  try {
    status = wkb.empty() ? Status::no_geometry : prepare(wkb, crs, geos, shape);
  } catch (const BadGeometry&) {  // It stays invalid.
  }
  if (status > Status::repaired) shape.clear();
  return status;
}

void Footprints::load(Batch& batch) {
  rows_ = batch.size();
  if (shapes_.size() < rows_) shapes_.resize(rows_);
  for (std::size_t row = 0; row < rows_; ++row) {
    worsen(batch.status[row], prepare_shape(batch.geometry.bytes(row), crs_, geos_, shapes_[row]));
  }
  for (Projected& frame : frames_) frame.current = false;
}

Footprints::Frame Footprints::frame(const Crs& crs) {
  const auto found = std::ranges::find(frames_, crs, &Projected::crs);
  if (found != frames_.end()) return found - frames_.begin();
  frames_.push_back({crs, Projector(crs_, crs)});
  return frames_.size() - 1;
}

std::span<const Shape> Footprints::in(Frame frame) {
  Projected& projected = frames_[frame];
  if (projected.projector.is_identity()) return as_given();
  if (!projected.current) {
    projected.shapes.resize(shapes_.size());
    for (std::size_t row = 0; row < rows_; ++row) projected.projector.project(shapes_[row], projected.shapes[row]);
    projected.current = true;
  }
  return {projected.shapes.data(), rows_};
}

}  // namespace roofyield
