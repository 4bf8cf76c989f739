#include "geo/geos.hpp"

#include <geos_c.h>

#include <new>
#include <vector>

#include "geo/wkb.hpp"

namespace roofyield {
namespace {

std::vector<GEOSGeometry*> released(std::vector<Geos::Geometry>& owned) {
  std::vector<GEOSGeometry*> raw;
  raw.reserve(owned.size());
  for (Geos::Geometry& geometry : owned) raw.push_back(geometry.release());
  owned.clear();
  return raw;
}

void append_ring(GEOSContextHandle_t context, const GEOSGeometry* ring, bool hole, Shape& shape) {
  const GEOSCoordSequence* sequence = GEOSGeom_getCoordSeq_r(context, ring);
  unsigned size = 0;
  if (sequence == nullptr || GEOSCoordSeq_getSize_r(context, sequence, &size) == 0) throw BadGeometry();
  if (size == 0) return;
  shape.points.resize(shape.points.size() + size);
  GEOSCoordSeq_copyToBuffer_r(context, sequence, &shape.points[shape.points.size() - size].x, 0, 0);
  shape.end_ring(hole);
}

void append_polygons(GEOSContextHandle_t context, const GEOSGeometry* geometry, Shape& shape) {
  const int type = GEOSGeomTypeId_r(context, geometry);
  if (type == GEOS_POLYGON) {
    append_ring(context, GEOSGetExteriorRing_r(context, geometry), false, shape);
    for (int i = 0; i < GEOSGetNumInteriorRings_r(context, geometry); ++i) {
      append_ring(context, GEOSGetInteriorRingN_r(context, geometry, i), true, shape);
    }
  } else if (type == GEOS_MULTIPOLYGON || type == GEOS_GEOMETRYCOLLECTION) {
    for (int i = 0; i < GEOSGetNumGeometries_r(context, geometry); ++i)
      append_polygons(context, GEOSGetGeometryN_r(context, geometry, i), shape);
  }
}

}  // namespace

void Geos::Destroy::operator()(GEOSGeom_t* geometry) const { GEOSGeom_destroy_r(context, geometry); }

Geos::Geos() : context_(GEOS_init_r()) {
  if (context_ == nullptr) throw std::bad_alloc();
}

Geos::~Geos() { GEOS_finish_r(context_); }

Geos::Geometry Geos::own(GEOSGeom_t* geometry) const {
  if (geometry == nullptr) throw BadGeometry();
  return {geometry, Destroy{context_}};
}

Geos::Geometry Geos::polygons(const Shape& shape) const {
  std::vector<Geometry> parts;
  std::vector<Geometry> rings;
  for (std::size_t i = 0; i < shape.rings.size(); ++i) {
    const std::span<const Point> points = shape.of(shape.rings[i]);
    GEOSCoordSequence* sequence = GEOSCoordSeq_copyFromBuffer_r(context_, &points[0].x, points.size(), 0, 0);
    if (sequence == nullptr) throw BadGeometry();
    rings.push_back(own(GEOSGeom_createLinearRing_r(context_, sequence)));
    if (i + 1 < shape.rings.size() && shape.rings[i + 1].hole) continue;
    std::vector<GEOSGeometry*> raw = released(rings);
    parts.push_back(own(GEOSGeom_createPolygon_r(context_, raw[0], raw.data() + 1, raw.size() - 1)));
  }
  if (parts.size() == 1) return std::move(parts[0]);
  std::vector<GEOSGeometry*> raw = released(parts);
  return own(GEOSGeom_createCollection_r(context_, GEOS_MULTIPOLYGON, raw.data(), raw.size()));
}

void Geos::to_shape(const GEOSGeom_t& geometry, Shape& shape) const {
  shape.clear();
  append_polygons(context_, &geometry, shape);
  shape.measure();
}

Shape Geos::intersection(Shape shape, const GEOSGeom_t& other) const {
  repair(shape);
  if (!shape.empty()) to_shape(*own(GEOSIntersection_r(context_, polygons(shape).get(), &other)), shape);
  return shape;
}

bool Geos::repair(Shape& shape) const {
  const Geometry geometry = polygons(shape);
  if (GEOSisValid_r(context_, geometry.get()) == 1) return false;
  GEOSMakeValidParams* how = GEOSMakeValidParams_create_r(context_);
  GEOSMakeValidParams_setMethod_r(context_, how, GEOS_MAKE_VALID_STRUCTURE);
  GEOSMakeValidParams_setKeepCollapsed_r(context_, how, 0);
  GEOSGeometry* valid = GEOSMakeValidWithParams_r(context_, geometry.get(), how);
  GEOSMakeValidParams_destroy_r(context_, how);
  to_shape(*own(valid), shape);
  return true;
}

}  // namespace roofyield
