#include "vector/table_geometry.hpp"

#include <charconv>

#include "core/log.hpp"
#include "core/text.hpp"
#include "geo/ogr_geometry.hpp"
#include "geo/wkb.hpp"

namespace roofyield {
namespace {

/// Reads flat polygons and multipolygons, which nearly every row is, several times as fast as OGR.
class PolygonText {
 public:
  PolygonText(std::string_view text, std::string& wkb) : rest_(text), builder_(wkb) {}

  bool read() {
    if (take_word("MULTIPOLYGON")) {
      builder_.header({WkbType::multi_polygon});
      return list([&] { return polygon(); }) && trim(rest_).empty();
    }
    return take_word("POLYGON") && polygon() && trim(rest_).empty();
  }

 private:
  bool take_word(std::string_view word) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  template <class Item>
  bool list(const Item& item) {
    if (!take_word("(")) return false;
    const std::size_t at = builder_.open_count();
    std::uint32_t count = 0;
    do {
      if (!item()) return false;
      ++count;
    } while (take_word(","));
    builder_.set_count(at, count);
    return take_word(")");
  }

  bool number() {
    take_word("");
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    rest_.remove_prefix(end - rest_.data());
    builder_.coordinate(value);
    return error == std::errc();
  }

  bool polygon() {
    builder_.header({WkbType::polygon});
    return list([&] { return list([&] { return number() && rest_.starts_with(' ') && number(); }); });
  }

  std::string_view rest_;
  WkbBuilder builder_;
};

std::optional<std::size_t> first_of(const Schema& schema, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (const auto found = schema.find(name)) return found;
  }
  return std::nullopt;
}

}  // namespace

void text_to_wkb(std::string_view text, std::string& wkb) {
  const std::size_t start = wkb.size();
  if (PolygonText(text, wkb).read()) return;
  wkb.resize(start);
  wkb += to_wkb(*geometry_from_text(std::string(trim(text))));
}

bool is_polygon_text(std::string_view text) {
  constexpr std::size_t shortest = std::string_view("POLYGON((0 0,1 0,0 1))").size();
  if (text.size() < shortest) return false;
  try {
    std::string wkb;
    text_to_wkb(text, wkb);
    Shape shape;
    return read_shape(wkb, shape).curves || shape.is_polygonal();
  } catch (const BadGeometry&) {
    return false;
  }
}

TableGeometry::TableGeometry(Schema& schema, const PolygonColumns& find_polygons)
    : wkt_(first_of(schema, {"wkt", "geometry", "geom", "the_geom", "wkt_geom", "geometry_wkt"})),
      x_(first_of(schema, {"longitude", "lon", "lng", "long"})),
      y_(first_of(schema, {"latitude", "lat"})) {
  if (wkt_ && schema.fields[*wkt_].type != Type::text) wkt_.reset();
  if (!wkt_ && find_polygons) take_polygons(schema, find_polygons());
  lon_lat_ = !wkt_ && x_ && y_;
  if (lon_lat_) {
    schema.crs = "EPSG:4326";
    schema.fields[*x_].marks = schema.fields[*y_].marks = {true, true};  // Degrees have no thousands.
  }
  if (!x_ || !y_) {
    x_ = first_of(schema, {"x", "easting"});
    y_ = first_of(schema, {"y", "northing"});
  }
  schema.has_geometry = wkt_ || (x_ && y_);
  if (!wkt_ && schema.has_geometry) schema.geometry_type = static_cast<unsigned>(WkbType::point);
}

void TableGeometry::take_polygons(const Schema& schema, const std::vector<std::size_t>& columns) {
  if (columns.empty()) return;
  const bool has_points = (x_ && y_) || (first_of(schema, {"x", "easting"}) && first_of(schema, {"y", "northing"}));
  if (columns.size() == 1 && !has_points) {
    wkt_ = columns[0];
    return;
  }
  std::vector<std::string> names;
  for (const std::size_t column : columns) names.push_back(quote(schema.fields[column].name));
  warn(fmt::format("{} has polygons in {}, which are not used since {}. To use a column, rename it to geometry",
                   schema.layer_name, join(names, " and "),
                   has_points ? "it has the coordinates of points too" : "any of them may be the roofs"));
}

void TableGeometry::fill(Batch& batch) const {
  batch.geometry.reset(Type::binary);
  std::string wkb;
  for (std::size_t row = 0; row < batch.size(); ++row) {
    wkb.clear();
    try {
      if (wkt_) {
        const std::string_view text = batch.columns[*wkt_].bytes(row);
        if (!trim(text).empty()) text_to_wkb(text, wkb);
      } else if (x_ && y_) {
        const auto x = batch.columns[*x_].to_number(row);
        const auto y = batch.columns[*y_].to_number(row);
        if (!x || !y || exists(*x) != exists(*y)) throw BadGeometry();
        if (exists(*x)) {
          WkbBuilder builder(wkb);
          builder.header({WkbType::point});
          builder.coordinate(*x);
          builder.coordinate(*y);
        }
      }
    } catch (const BadGeometry&) {
      batch.status[row] = Status::invalid;
    }
    batch.geometry.push_bytes_or_null(wkb);
  }
}

}  // namespace roofyield
