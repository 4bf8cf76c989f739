#include "vector/geojson/geojson_geometry.hpp"

#include "core/text.hpp"
#include "core/units.hpp"

namespace roofyield {
namespace {

namespace dom = simdjson::dom;

template <class Value, class From>
Value expect(const From& from) {
  Value value{};
  if (from.get(value) != simdjson::SUCCESS) throw BadGeometry();
  return value;
}

void put_position(dom::element position, bool has_z, WkbBuilder& builder) {
  const int wanted = has_z ? 3 : 2;
  int count = 0;
  for (const dom::element number : expect<dom::array>(position)) {
    if (count++ < wanted) builder.coordinate(expect<double>(number));
  }
  if (count < 2) throw BadGeometry();
  if (count < wanted) builder.coordinate(0);
}

/// Writes a count, then each item of a JSON array.
template <class Put>
void put_list(dom::element list, WkbBuilder& builder, const Put& put) {
  const std::size_t at = builder.open_count();
  std::uint32_t count = 0;
  for (const dom::element item : expect<dom::array>(list)) {
    put(item);
    ++count;
  }
  builder.set_count(at, count);
}

void put_coordinates(dom::element coordinates, WkbHeader header, WkbBuilder& builder) {
  builder.header(header);
  const auto put_line = [&](dom::element line) {
    put_list(line, builder, [&](dom::element position) { put_position(position, header.has_z, builder); });
  };
  if (header.type == WkbType::point && expect<dom::array>(coordinates).size() == 0) {
    for (int i = header.has_z ? 3 : 2; i > 0; --i) builder.coordinate(missing);
  } else if (header.type == WkbType::point) {
    put_position(coordinates, header.has_z, builder);
  } else if (header.type == WkbType::line) {
    put_line(coordinates);
  } else if (header.type == WkbType::polygon) {
    put_list(coordinates, builder, put_line);
  } else {
    const WkbHeader single{static_cast<WkbType>(static_cast<int>(header.type) - 3), header.has_z};
    put_list(coordinates, builder, [&](dom::element part) { put_coordinates(part, single, builder); });
  }
}

bool has_third_number(dom::element coordinates) {
  dom::array list;
  if (coordinates.get(list) != simdjson::SUCCESS || list.size() == 0) return false;
  if (!(*list.begin()).is_array()) return list.size() > 2;
  bool found = false;
  for (const dom::element item : list) found = found || has_third_number(item);
  return found;
}

void put_geometry(dom::element geometry, WkbHeader header, int depth, WkbBuilder& builder) {
  if (depth > WkbCursor::deepest_nesting) throw BadGeometry();
  if (header.type != WkbType::collection)
    return put_coordinates(expect<dom::element>(geometry["coordinates"]), header, builder);
  builder.header(header);
  put_list(expect<dom::element>(geometry["geometries"]), builder, [&](dom::element part) {
    put_geometry(part, {geojson_header(part).type, header.has_z}, depth + 1, builder);
  });
}

}  // namespace

WkbHeader geojson_header(dom::element geometry) {
  const auto name = expect<std::string_view>(geometry["type"]);
  const auto* found =
      std::ranges::find_if(wkb_type_names, [&](std::string_view known) { return same_ignoring_case(name, known); });
  if (found == wkb_type_names.end()) throw BadGeometry();
  WkbHeader header{static_cast<WkbType>(found - wkb_type_names.begin() + 1)};
  if (header.type == WkbType::collection) {
    for (const dom::element part : expect<dom::array>(geometry["geometries"]))
      header.has_z |= geojson_header(part).has_z;
  } else {
    header.has_z = has_third_number(expect<dom::element>(geometry["coordinates"]));
  }
  return header;
}

void geojson_to_wkb(dom::element geometry, std::string& wkb) {
  WkbBuilder builder(wkb);
  put_geometry(geometry, geojson_header(geometry), 0, builder);
}

}  // namespace roofyield
