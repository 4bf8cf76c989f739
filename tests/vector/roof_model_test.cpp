// Synthetic buildings, whose faces are worked out by hand.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "core/text.hpp"
#include "pipeline/engine/input.hpp"
#include "tests/fuzz/targets.hpp"
#include "vector/city/surfaces.hpp"

namespace roofyield::city {
namespace {

using Polygons = std::vector<Polygon3>;

Polygon3 polygon_of(std::initializer_list<std::array<double, 3>> corners) {
  Polygon3 polygon(1);
  for (const auto& [x, y, z] : corners) polygon[0].push_back({x, y, z, 0});
  return polygon;
}

/// A rectangle that rises to the east.
Polygon3 slab(double west, double east, double south, double north, double z_west, double z_east) {
  return polygon_of({{west, south, z_west}, {east, south, z_east}, {east, north, z_east}, {west, north, z_west}});
}

/// 8 by 10, with eaves at 3 and a ridge at 6 that runs north. Each slope is 4 wide and 5 long.
Polygons gabled_house() {
  return {slab(0, 4, 0, 10, 3, 6),
          slab(4, 8, 0, 10, 6, 3),
          slab(0, 8, 0, 10, 0, 0),
          polygon_of({{0, 0, 0}, {0, 10, 0}, {0, 10, 3}, {0, 0, 3}}),
          polygon_of({{8, 0, 0}, {8, 10, 0}, {8, 10, 3}, {8, 0, 3}}),
          polygon_of({{0, 0, 0}, {8, 0, 0}, {8, 0, 3}, {4, 0, 6}, {0, 0, 3}})};
}

std::string cityjson_of(const Polygons& polygons, const std::string& crs, const std::string& semantics = "null") {
  std::vector<std::string> vertices;
  std::vector<std::string> surfaces;
  for (const Polygon3& polygon : polygons) {
    std::vector<std::string> rings;
    for (const auto& ring : polygon) {
      std::vector<std::string> indices;
      for (const Vertex& v : ring) {
        indices.push_back(std::to_string(vertices.size()));
        vertices.push_back(fmt::format("[{},{},{}]", v.x, v.y, v.z));
      }
      rings.push_back('[' + join(indices) + ']');
    }
    surfaces.push_back('[' + join(rings) + ']');
  }
  return fmt::format(R"({{"type":"CityJSON","version":"1.0","metadata":{{"referenceSystem":"{}"}},"vertices":[{}],
    "CityObjects":{{"a":{{"type":"Building","geometry":[
    {{"type":"MultiSurface","lod":2,"boundaries":[{}],"semantics":{}}}]}}}}}})",
                     crs, join(vertices), join(surfaces), semantics);
}

struct SeenFace {
  double plan_area, tilt_deg, lowest, highest;
  std::size_t rings;
};

struct SeenRow {
  double footprint_area = 0;
  std::vector<SeenFace> faces;  ///< The largest first.
};

SeenRow first_row(const std::string& path, const std::string& input_crs = "") {
  Input input({.read = {.path = path}, .crs = input_crs}, 1);
  Batch batch;
  input.load(input.next(), input.schema(), batch);
  Shape footprint;
  EXPECT_EQ(prepare_shape(batch.geometry.bytes(0), input.crs(), Geos(), footprint), Status::ok);
  EXPECT_FALSE(WkbCursor(batch.geometry.bytes(0)).header().has_z);
  SeenRow row{footprint.area, {}};
  const Column& roofs = batch.columns[find_roof_model(input.schema()).value()];
  if (roofs.is_null(0)) return row;
  EXPECT_EQ(roofs.bytes(0).substr(0, 5), std::string_view("\x01\xEE\x03\0\0", 5));  // 1006 is MultiPolygon Z.
  for (const Polygon3& face : read_polygons(roofs.bytes(0))) {
    const Vertex normal = area_vector(face[0]);
    const auto [low, high] = std::ranges::minmax(face[0], {}, &Vertex::z);
    double area = 0;
    for (const auto& ring : face) area += area_vector(ring).z;
    const double tilt_deg = std::atan2(std::hypot(normal.x, normal.y), normal.z) * 180 / std::numbers::pi;
    row.faces.push_back({area, tilt_deg, low.z, high.z, face.size()});
  }
  std::ranges::sort(row.faces, std::greater(), &SeenFace::plan_area);
  return row;
}

SeenRow seen(const Polygons& polygons, const std::string& semantics = "null") {
  return first_row(fuzz::in_memory("model.city.json", cityjson_of(polygons, "EPSG:28992", semantics)));
}

void expect_face(const SeenFace& face, double plan_area, double lowest, double highest) {
  EXPECT_NEAR(face.plan_area, plan_area, 1e-4);
  EXPECT_NEAR(face.lowest, lowest, 1e-5);
  EXPECT_NEAR(face.highest, highest, 1e-5);
}

void expect_gable(const SeenRow& row) {
  EXPECT_NEAR(row.footprint_area, 80, 1e-6);
  ASSERT_EQ(row.faces.size(), 2U);
  for (const SeenFace& face : row.faces) {
    expect_face(face, 40, 3, 6);
    EXPECT_NEAR(face.tilt_deg, 36.8699, 1e-4);
  }
}

TEST(RoofModel, AnUnlabelledHouseGivesItsSlopesWhateverTheWinding) {
  Polygons house = gabled_house();
  expect_gable(seen(house));
  for (Polygon3& polygon : house) std::ranges::reverse(polygon[0]);
  expect_gable(seen(house));
}

TEST(RoofModel, LabelsChooseTheRoofsAndTheGround) {
  const SeenRow row = seen({slab(-1, 9, 0, 10, 3, 4), slab(0, 8, 0, 10, 0, 0), slab(9, 12, 0, 10, 2, 2)},
                           R"({"surfaces":[{"type":"GroundSurface"},{"type":"RoofSurface"}],"values":[1,0,null]})");
  EXPECT_NEAR(row.footprint_area, 80, 1e-9);
  ASSERT_EQ(row.faces.size(), 1U);
  expect_face(row.faces[0], 100, 3, 4);
}

TEST(RoofModel, TrianglesOfOnePlaneAreOneFace) {
  Polygons triangles;
  for (const Polygon3& polygon : gabled_house()) {
    const auto& ring = polygon[0];
    for (std::size_t i = 2; i < ring.size(); ++i) triangles.push_back({{ring[0], ring[i - 1], ring[i]}});
  }
  expect_gable(seen(triangles));
}

TEST(RoofModel, PlanesOneDegreeOrOneStepApartStayApart) {
  EXPECT_EQ(seen({slab(0, 5, 0, 5, 3, 3), slab(5, 10, 0, 5, 3, 3.087)}).faces.size(), 2U);
  EXPECT_EQ(seen({slab(0, 5, 0, 5, 3, 3), slab(5, 10, 0, 5, 3.1, 3.1)}).faces.size(), 2U);
}

TEST(RoofModel, ATowerCutsAHoleInTheRoofUnderIt) {
  const SeenRow row = seen({slab(0, 10, 0, 10, 3, 3), slab(4, 6, 4, 7, 9, 9)});
  ASSERT_EQ(row.faces.size(), 2U);
  expect_face(row.faces[0], 94, 3, 3);
  EXPECT_EQ(row.faces[0].rings, 2U);
  expect_face(row.faces[1], 6, 9, 9);
}

TEST(RoofModel, PlanesThatCrossPartWhereTheyMeet) {
  const SeenRow row = seen({slab(0, 10, 0, 10, 0, 10), slab(0, 10, 0, 10, 3, 3)});
  ASSERT_EQ(row.faces.size(), 2U);
  expect_face(row.faces[0], 70, 3, 10);
  expect_face(row.faces[1], 30, 3, 3);
}

TEST(RoofModel, ARepeatedFaceCountsOnceEvenIfWarped) {
  const Polygon3 warped = polygon_of({{0, 0, 3}, {10, 0, 3.4}, {10, 10, 3}, {0, 10, 3.4}});
  const SeenRow row = seen({warped, warped});
  ASSERT_EQ(row.faces.size(), 1U);
  expect_face(row.faces[0], 100, 3.2, 3.2);
}

TEST(RoofModel, ACourtyardStaysOpenAndSliversGo) {
  Polygon3 roof = slab(0, 10, 0, 10, 3, 3);
  roof.push_back(slab(2, 4, 2, 4, 3, 3)[0]);
  const SeenRow row = seen({roof, slab(9, 10.01, 0, 10, 1, 1)});
  EXPECT_NEAR(row.footprint_area, 96.1, 1e-9);
  ASSERT_EQ(row.faces.size(), 1U);
  expect_face(row.faces[0], 96, 3, 3);
}

TEST(RoofModel, HeightsAreInMetres) {
  const auto ridge = [](const std::string& crs, const std::string& input_crs) {
    return first_row(fuzz::in_memory("model.city.json", cityjson_of(gabled_house(), crs)), input_crs)
        .faces.at(0)
        .highest;
  };
  const double six_feet_m = 6 * 1200.0 / 3937;
  EXPECT_NEAR(ridge("EPSG:2263", ""), six_feet_m, 1e-9);
  EXPECT_NEAR(ridge("", "EPSG:2263"), six_feet_m, 1e-9);
  EXPECT_NEAR(ridge("EPSG:2263+5703", ""), 6, 1e-9);
  EXPECT_NEAR(ridge("EPSG:2263", "EPSG:2263+5703"), 6, 1e-9);
  EXPECT_NEAR(ridge("urn:ogc:def:crs,crs:EPSG::26918,crs:EPSG::6360", ""), six_feet_m, 1e-9);
  EXPECT_NEAR(ridge("EPSG:26918+6360", "EPSG:26918"), six_feet_m, 1e-9);
}

TEST(RoofModel, SteepAndUprightAreToldApartInDegrees) {
  Polygons house = gabled_house();
  for (Polygon3& polygon : house) {
    for (Vertex& v : polygon[0]) v = {10 + v.x * 1.8e-5, 60 + v.y * 9e-6, v.z, 0};
  }
  const SeenRow row = first_row(fuzz::in_memory("model.city.json", cityjson_of(house, "EPSG:4979")));
  ASSERT_EQ(row.faces.size(), 2U);
  EXPECT_NEAR(row.faces[0].plan_area / (1.8e-5 * 9e-6), 40, 1e-4);
  EXPECT_NEAR(row.faces[0].highest, 6, 1e-6);
}

TEST(RoofModel, CityGmlFollowsLinksToItsRoofsAndPrefersThemToTheBlock) {
  expect_gable(first_row(TESTS_FOLDER "/fuzz/seeds/citygml/links.gml"));
}

TEST(RoofModel, ASolidInATableIsAModelAndAFootprintWithZIsNot) {
  const std::string top = "((0 0 5,4 0 5,4 3 5,0 3 5,0 0 5))";
  const auto table = [](const std::string& wkt) {
    return fuzz::in_memory("solids.csv", "id,WKT\n1,\"" + wkt + "\"\n");
  };
  const std::string wall = "((0 0 0,4 0 0,4 0 5,0 0 5,0 0 0))";
  for (const std::string& wkt : {"MULTIPOLYGON Z (" + top + ',' + wall + ')', "POLYHEDRALSURFACE Z (" + top + ')',
                                 std::string("TIN Z (((0 0 5,4 0 5,4 3 5,0 0 5)),((0 0 5,4 3 5,0 3 5,0 0 5)))")}) {
    const SeenRow row = first_row(table(wkt), "EPSG:28992");
    ASSERT_EQ(row.faces.size(), 1U);
    expect_face(row.faces[0], 12, 5, 5);
  }
  const Input plain(
      {.read = {.path = table("MULTIPOLYGON Z (" + top + ",((9 0 0,12 0 -999,12 3 1,9 0 0)))")}, .crs = "EPSG:28992"},
      1);
  EXPECT_FALSE(find_roof_model(plain.schema()));
}

}  // namespace
}  // namespace roofyield::city
