#include "geo/ogr_geometry.hpp"

#include <ogr_api.h>
#include <ogr_geometry.h>

#include <cmath>

#include "core/text.hpp"
#include "geo/gdal_support.hpp"
#include "geo/wkb.hpp"

namespace roofyield {
namespace {

Geometry checked(OGRGeometry* geometry) {
  if (geometry == nullptr) throw BadGeometry();
  return Geometry(geometry);
}

Geometry made_linear(const OGRGeometry& geometry) {
  // A chord of a quarter of a degree loses 3 parts in a million of a circle's area.
  Geometry linear = checked(geometry.getLinearGeometry(0.25));
  const OGRwkbGeometryType type = wkbFlatten(linear->getGeometryType());
  if (type == wkbTriangle || type == wkbTIN || type == wkbPolyhedralSurface) {
    return checked(
        OGRGeometry::FromHandle(OGR_G_ForceTo(OGRGeometry::ToHandle(linear.release()), wkbMultiPolygon, nullptr)));
  }
  if (type != wkbGeometryCollection) return linear;
  auto parts = std::make_unique<OGRGeometryCollection>();
  for (const OGRGeometry* part : *linear->toGeometryCollection())
    parts->addGeometryDirectly(made_linear(*part).release());
  return Geometry(parts.release());
}

void append_wkt(WkbCursor& cursor, bool named, int depth, std::string& text) {
  const WkbHeader header = cursor.header();
  if (!header.is_linear() || depth > WkbCursor::deepest_nesting) throw BadGeometry();
  if (named)
    text += upper(name_of(header.type)) + (header.has_z && header.has_m ? " ZM "
                                           : header.has_z               ? " Z "
                                           : header.has_m               ? " M "
                                                                        : " ");
  const auto put_vertex = [&](const Vertex& v) {
    append_number(text, v.x);
    append_number(text += ' ', v.y);
    if (header.has_z) append_number(text += ' ', v.z);
    if (header.has_m) append_number(text += ' ', v.m);
  };
  const auto put_list = [&](const auto& put_item) {
    const std::uint32_t count = cursor.count();
    for (std::uint32_t i = 0; i < count; ++i) {
      text += i == 0 ? '(' : ',';
      put_item();
    }
    text += count == 0 ? "EMPTY" : ")";
  };
  const auto put_line = [&] { put_list([&] { put_vertex(cursor.vertex()); }); };
  if (header.type == WkbType::point) {
    const Vertex v = cursor.vertex();
    text += std::isnan(v.x) ? "EMPTY" : "(";
    if (std::isnan(v.x)) return;
    put_vertex(v);
    text += ')';
  } else if (header.type == WkbType::line) {
    put_line();
  } else if (header.type == WkbType::polygon) {
    put_list(put_line);
  } else {
    put_list([&] { append_wkt(cursor, header.type == WkbType::collection, depth + 1, text); });
  }
}

}  // namespace

void DestroyGeometry::operator()(OGRGeometry* geometry) const { OGRGeometryFactory::destroyGeometry(geometry); }

Geometry geometry_from_wkb(std::string_view wkb) {
  const GdalErrors errors(GdalErrors::Warnings::hide);
  OGRGeometry* geometry = nullptr;
  OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &geometry, wkb.size(), wkbVariantIso);
  return checked(geometry);
}

Geometry geometry_from_text(const std::string& text) {
  const GdalErrors errors(GdalErrors::Warnings::hide);
  if (text.starts_with('{')) return checked(OGRGeometryFactory::createFromGeoJson(text.c_str()));
  if (text.starts_with('0')) {
    std::string wkb = from_hexadecimal(text);
    if (wkb.size() > 9 && wkb[0] == 1 && (wkb[4] & 0x20) != 0) {  // PostGIS's SRID.
      wkb[4] = static_cast<char>(wkb[4] & ~0x20);
      wkb.erase(5, 4);
    }
    return geometry_from_wkb(wkb);
  }
  const char* start = text.c_str() + (upper(text.substr(0, 5)) == "SRID=" ? text.find(';') + 1 : 0);
  OGRGeometry* geometry = nullptr;
  OGRGeometryFactory::createFromWkt(&start, nullptr, &geometry);
  return checked(geometry);
}

std::string to_wkb(const OGRGeometry& geometry) {
  std::string wkb(geometry.WkbSize(), 0);
  geometry.exportToWkb(wkbNDR, reinterpret_cast<unsigned char*>(wkb.data()), wkbVariantIso);
  return wkb;
}

std::string wkb_to_wkt(std::string_view wkb) {
  try {
    std::string text;
    WkbCursor cursor(wkb);
    append_wkt(cursor, true, 0, text);
    return text;
  } catch (const BadGeometry&) {
    OGRWktOptions options;
    options.variant = wkbVariantIso;
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
    options.xyPrecision = options.zPrecision = options.mPrecision = 17;
#else
    options.precision = 17;
#endif
    options.format = OGRWktFormat::G;
    return geometry_from_wkb(wkb)->exportToWkt(options);
  }
}

std::string linear_wkb(std::string_view wkb) {
  const GdalErrors errors(GdalErrors::Warnings::hide);
  return to_wkb(*made_linear(*geometry_from_wkb(wkb)));
}

std::string cut_at_antimeridian(std::string_view wkb) {
  const GdalErrors errors(GdalErrors::Warnings::hide);
  CPLStringList options;
  options.SetNameValue("WRAPDATELINE", "YES");
  options.SetNameValue("DATELINEOFFSET", "90");
  const Geometry cut(OGRGeometryFactory::transformWithOptions(geometry_from_wkb(wkb).get(), nullptr, options.List()));
  return cut && !cut->IsEmpty() ? to_wkb(*cut) : std::string(wkb);
}

}  // namespace roofyield
