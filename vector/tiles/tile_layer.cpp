#include "vector/tiles/tile_layer.hpp"

#include <protozero/pbf_writer.hpp>

#include <algorithm>
#include <cmath>

#include "core/unicode.hpp"

namespace roofyield {
namespace {

// Field numbers and commands, from the specification of Mapbox Vector Tiles 2.1.
constexpr int tile_layers = 3;
constexpr int layer_name_field = 1, layer_features = 2, layer_keys = 3, layer_values = 4, layer_extent = 5,
              layer_version = 15;
constexpr int feature_id = 1, feature_tags = 2, feature_type = 3, feature_geometry = 4;
constexpr int value_string = 1, value_double = 3, value_sint = 6, value_bool = 7;
constexpr int type_point = 1, type_polygon = 3;
constexpr std::uint32_t move_to = 1, line_to = 2, close_path = 7;

constexpr double tile_margin = 64;

std::uint32_t command(std::uint32_t kind, std::size_t count) { return kind | static_cast<std::uint32_t>(count) << 3; }

}  // namespace

void append_tile_value(std::string& out, double value) { protozero::pbf_writer(out).add_double(value_double, value); }
void append_tile_value(std::string& out, std::int64_t value) {
  protozero::pbf_writer(out).add_sint64(value_sint, value);
}

void append_tile_value(std::string& out, const Column& column, std::size_t row) {
  if (column.type() == Type::boolean) return protozero::pbf_writer(out).add_bool(value_bool, column.integer(row) != 0);
  if (is_integer(column.type())) return append_tile_value(out, column.integer(row));
  if (is_real(column.type())) return append_tile_value(out, column.real(row));
  std::string text;
  column.append_text(text, row);
  if (!is_utf8(text))
    std::ranges::replace_if(
        text, [](unsigned char c) { return c >= 0x80; }, '?');
  protozero::pbf_writer(out).add_string(value_string, text);
}

void TileGeometry::start(Tile tile) {
  tile_ = tile;
  cursor_ = {0, 0};
  is_polygon_ = has_shell_ = false;
  commands_.clear();
}

Point TileGeometry::in_tile(WorldPoint place) const {
  const double scale = extent / static_cast<double>(std::uint64_t{1} << (world_bits - tile_.zoom));
  return {place.x * scale - static_cast<double>(tile_.x) * extent,
          place.y * scale - static_cast<double>(tile_.y) * extent};
}

void TileGeometry::put_step(Point to) {
  commands_.push_back(protozero::encode_zigzag32(static_cast<std::int32_t>(to.x - cursor_.x)));
  commands_.push_back(protozero::encode_zigzag32(static_cast<std::int32_t>(to.y - cursor_.y)));
  cursor_ = to;
}

void TileGeometry::add_point(WorldPoint place) {
  const Point point = in_tile(place);
  if (!Box{0, 0, extent, extent}.touches({point.x, point.y, point.x, point.y})) return;
  if (commands_.empty()) commands_.push_back(command(move_to, 0));
  commands_[0] += command(0, 1);
  put_step({std::floor(point.x), std::floor(point.y)});
}

/// By Sutherland and Hodgman's method, one side of the tile at a time.
void TileGeometry::clip_ring() {
  for (const Point outwards : {Point{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
    const double limit = tile_margin + (outwards.x + outwards.y > 0 ? extent : 0);
    const auto beyond = [&](Point point) { return dot(point, outwards) - limit; };
    if (std::ranges::none_of(ring_, [&](Point point) { return beyond(point) > 0; })) continue;
    clipped_.clear();
    Point before = ring_.back();
    for (const Point point : ring_) {
      if ((beyond(before) > 0) != (beyond(point) > 0))
        clipped_.push_back(before + beyond(before) / (beyond(before) - beyond(point)) * (point - before));
      if (beyond(point) <= 0) clipped_.push_back(point);
      before = point;
    }
    ring_.swap(clipped_);
  }
}

void TileGeometry::put_ring() {
  is_polygon_ = true;
  commands_.push_back(command(move_to, 1));
  put_step(ring_[0]);
  commands_.push_back(command(line_to, ring_.size() - 1));
  for (const Point point : std::span(ring_).subspan(1)) put_step(point);
  commands_.push_back(command(close_path, 1));
}

void TileGeometry::add_ring(std::span<const WorldPoint> ring, bool is_hole) {
  if (is_hole && !has_shell_) return;
  ring_.clear();
  for (const WorldPoint place : ring) ring_.push_back(in_tile(place));
  clip_ring();
  for (Point& point : ring_) point = {std::floor(point.x + 0.5), std::floor(point.y + 0.5)};
  if (!ring_.empty()) ring_.push_back(ring_.front());
  ring_.erase(std::unique(ring_.begin(), ring_.end()), ring_.end());
  const double area = ring_.size() >= 4 ? signed_area(ring_) : 0;
  if (!is_hole) has_shell_ = area != 0;
  if (area == 0) return;
  ring_.pop_back();
  if ((area < 0) != is_hole) std::ranges::reverse(ring_);
  put_ring();
}

void TileGeometry::add_square(int left, int top, int side) {
  ring_.clear();
  for (const Point corner : {Point{0, 0}, {1, 0}, {1, 1}, {0, 1}})
    ring_.push_back({left + side * corner.x, top + side * corner.y});
  put_ring();
}

void TileGeometry::add_speck(WorldPoint place) {
  const Point point = in_tile(place);
  if (point.x >= 0 && point.x < extent && point.y >= 0 && point.y < extent)
    add_square(static_cast<int>(point.x), static_cast<int>(point.y), 1);
}

void TileLayer::add_value(std::uint32_t key, std::string_view message) {
  std::uint32_t& index = recent_values_[std::hash<std::string_view>()(message) % recent_values_.size()];
  if (index >= value_spans_.size() ||
      values_.compare(value_spans_[index].first, value_spans_[index].second, message) != 0) {
    index = static_cast<std::uint32_t>(value_spans_.size());
    protozero::pbf_writer(values_).add_message(layer_values, message.data(), message.size());
    value_spans_.emplace_back(values_.size() - message.size(), message.size());
  }
  tags_.push_back(key);
  tags_.push_back(index);
}

void TileLayer::add_feature(std::uint64_t id, const TileGeometry& geometry) {
  feature_.clear();
  protozero::pbf_writer feature(feature_);
  feature.add_uint64(feature_id, id);
  feature.add_packed_uint32(feature_tags, tags_.begin(), tags_.end());
  feature.add_enum(feature_type, geometry.is_polygon() ? type_polygon : type_point);
  feature.add_packed_uint32(feature_geometry, geometry.commands().begin(), geometry.commands().end());
  protozero::pbf_writer(features_).add_message(layer_features, feature_);
  tags_.clear();
}

const std::string& TileLayer::finish() {
  tile_.clear();
  if (features_.empty()) return tile_;
  std::string head;
  protozero::pbf_writer layer(head);
  layer.add_uint32(layer_version, 2);
  layer.add_string(layer_name_field, name_);
  layer.add_uint32(layer_extent, TileGeometry::extent);
  for (const std::string& key : keys_) layer.add_string(layer_keys, key);
  protozero::pbf_writer(tile_).add_bytes_vectored(tile_layers, head, values_, features_);
  features_.clear();
  values_.clear();
  value_spans_.clear();
  return tile_;
}

}  // namespace roofyield
