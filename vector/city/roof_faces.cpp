#include "vector/city/roof_faces.hpp"

#include <geos_c.h>

#include <cmath>

#include "core/text.hpp"

namespace roofyield::city {
namespace {

constexpr double least_cos_tilt = 0.05;  // 87 degrees.
/// Allows for coordinates that are rounded to a centimetre.
constexpr double coplanar_within_m = 0.02;
constexpr double least_face_m2 = 0.05;
/// These bound the time that one building can take.
constexpr std::size_t most_facets = 20'000;
constexpr std::size_t most_overlaps = 100'000;

/// The mean plane of some polygons, weighted by their areas, in a MetricFrame.
class MeanPlane {
 public:
  explicit MeanPlane(const std::vector<Vertex>& ring) : normal_(area_vector(ring)) {
    if (normal_.z < 0) normal_ = {-normal_.x, -normal_.y, -normal_.z, 0};
    const double weight = normal_.z / static_cast<double>(ring.size());
    for (const Vertex& vertex : ring) add_to(moment_, vertex, weight);
  }

  void add(const MeanPlane& other) {
    add_to(normal_, other.normal_, 1);
    add_to(moment_, other.moment_, 1);
  }

  double plan_area_m2() const { return normal_.z; }
  double cos_tilt() const { return normal_.z / std::hypot(normal_.x, normal_.y, normal_.z); }
  double height_at(Point p) const {
    const double area = normal_.z;
    return (moment_.z - normal_.x * (p.x - moment_.x / area) - normal_.y * (p.y - moment_.y / area)) / area;
  }
  bool holds(const std::vector<Vertex>& ring) const {
    const double tolerance = coplanar_within_m / cos_tilt();
    return std::ranges::all_of(ring, [&](const Vertex& v) {
      return std::abs(height_at({v.x, v.y}) - v.z) < tolerance;
    });
  }

 private:
  static void add_to(Vertex& sum, const Vertex& term, double weight) {
    sum.x += weight * term.x;
    sum.y += weight * term.y;
    sum.z += weight * term.z;
  }

  Vertex normal_;
  Vertex moment_{};  ///< A point of the plane, times the area from above.
};

/// One polygon of the file.
struct Facet {
  std::vector<Vertex> shell_m;
  MeanPlane plane;
  Shape outline;
};

struct PlanarFace {
  MeanPlane plane;
  Shape outline;
};

/// Those that are not vertical, with the largest first.
std::vector<Facet> facets_of(const std::vector<Polygon3>& polygons, const MetricFrame& frame, const PlanView& view) {
  std::vector<Facet> facets;
  for (const Polygon3& polygon : polygons) {
    if (polygon.empty() || polygon[0].size() < 4) continue;
    std::vector<Vertex> shell_m;
    for (const Vertex& vertex : std::span(polygon[0]).subspan(1)) {
      const Point p = frame.metres({vertex.x, vertex.y});
      shell_m.push_back({p.x, p.y, vertex.z, 0});
    }
    const MeanPlane plane(shell_m);
    if (!(plane.cos_tilt() > least_cos_tilt)) continue;
    Shape outline = view.outline(polygon);
    if (!outline.empty()) facets.push_back({std::move(shell_m), plane, std::move(outline)});
    if (facets.size() > most_facets)
      throw UnreadBuilding("the building is over the limit of {} roof polygons", grouped(most_facets));
  }
  std::ranges::stable_sort(facets, std::greater(), [](const Facet& facet) { return facet.plane.plan_area_m2(); });
  return facets;
}

/// Grows each face from its largest facet. Distance from the plane decides, since a thin triangle's normal is noise.
std::vector<PlanarFace> merge_coplanar(const std::vector<Facet>& facets, const PlanView& view) {
  std::vector<PlanarFace> faces;
  std::vector<bool> is_taken(facets.size());
  for (std::size_t seed = 0; seed < facets.size(); ++seed) {
    if (is_taken[seed]) continue;
    MeanPlane plane = facets[seed].plane;
    std::vector<Shape> members{facets[seed].outline};
    for (std::size_t member = 0; member < members.size(); ++member) {
      const Box box = members[member].box;
      for (std::size_t i = seed + 1; i < facets.size(); ++i) {
        if (is_taken[i] || !box.touches(facets[i].outline.box) || !plane.holds(facets[i].shell_m)) continue;
        is_taken[i] = true;
        plane.add(facets[i].plane);
        members.push_back(facets[i].outline);
      }
    }
    faces.push_back({plane, view.geos().united(members)});
  }
  return faces;
}

/// The part of `cover` that is more than `margin_m` above the plane of `face`. Planes that cross do so along a line.
Shape part_above(const PlanarFace& cover, const PlanarFace& face, double margin_m, const MetricFrame& frame,
                 const PlanView& view) {
  const auto rise_at = [&](Point p) {
    return cover.plane.height_at(frame.metres(p)) - face.plane.height_at(frame.metres(p)) - margin_m;
  };
  const auto is_above = [&](Point p) { return rise_at(p) > 0; };
  if (std::ranges::all_of(cover.outline.points, is_above) || std::ranges::all_of(face.outline.points, is_above))
    return cover.outline;
  if (std::ranges::none_of(cover.outline.points, is_above) || std::ranges::none_of(face.outline.points, is_above))
    return {};

  const Box& box = cover.outline.box;
  const double pad = box.width() + box.height();
  const Shape around = rectangle({box.min_x - pad, box.min_y - pad, box.max_x + pad, box.max_y + pad});
  std::vector<Vertex> half;
  for (std::size_t i = 1; i < around.points.size(); ++i) {
    const Point from = around.points[i - 1];
    const Point to = around.points[i];
    if (is_above(from)) half.push_back({from.x, from.y, 0, 0});
    if (is_above(from) == is_above(to)) continue;
    const double share = rise_at(from) / (rise_at(from) - rise_at(to));
    half.push_back({from.x + share * (to.x - from.x), from.y + share * (to.y - from.y), 0, 0});
  }
  const Shape above = view.outline({half});
  if (above.empty()) return {};
  const Geos& geos = view.geos();
  return geos.shape_of(
      GEOSIntersection_r(geos.context(), geos.polygons(cover.outline).get(), geos.polygons(above).get()));
}

void append_lifted(const Shape& outline, const MeanPlane& plane, const MetricFrame& frame, std::vector<Polygon3>& out) {
  for (const Ring& ring : outline.rings) {
    if (!ring.hole) out.emplace_back();
    std::vector<Vertex>& vertices = out.back().emplace_back();
    for (const Point p : outline.of(ring)) vertices.push_back({p.x, p.y, plane.height_at(frame.metres(p)), 0});
    if ((signed_area(outline.of(ring)) > 0) == ring.hole) std::ranges::reverse(vertices);
  }
}

}  // namespace

std::vector<Polygon3> visible_faces(const std::vector<Polygon3>& polygons, const MetricFrame& frame,
                                    const PlanView& view) {
  constexpr double tie_m = 1e-6;  // Of two faces at one height, the earlier is the upper.
  const std::vector<PlanarFace> faces = merge_coplanar(facets_of(polygons, frame, view), view);
  std::vector<Polygon3> visible;
  std::size_t overlaps = 0;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    Shape seen = faces[i].outline;
    for (std::size_t other = 0; other < faces.size() && !seen.empty(); ++other) {
      if (other == i || !view.may_overlap(seen, faces[other].outline)) continue;
      if (++overlaps > most_overlaps)
        throw UnreadBuilding("the building is over the limit of {} overlaps among its faces", grouped(most_overlaps));
      seen = view.geos().difference(seen, part_above(faces[other], faces[i], other < i ? -tie_m : tie_m, frame, view));
    }
    append_lifted(view.without_slivers(seen, least_face_m2), faces[i].plane, frame, visible);
  }
  return visible;
}

}  // namespace roofyield::city
