#include "vector/tiles/tile_grid.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/units.hpp"

namespace roofyield {
namespace {

/// Turns a quadrant so that the curve through it joins those of its neighbours.
void turn_quadrant(std::uint32_t side, bool is_east, bool is_south, Tile& tile) {
  if (is_south) return;
  if (is_east) {
    tile.x = side - 1 - tile.x;
    tile.y = side - 1 - tile.y;
  }
  std::swap(tile.x, tile.y);
}

}  // namespace

WorldPoint to_world(Point lon_lat) {
  const auto scaled = [](double share) {
    constexpr double side = 4294967296.0;
    return static_cast<std::uint32_t>(std::clamp(share * side, 0.0, side - 1));
  };
  const double sine = std::sin(radians(std::clamp(lon_lat.y, -86.0, 86.0)));
  return {scaled(lon_lat.x / 360 + 0.5), scaled(0.5 - std::log((1 + sine) / (1 - sine)) / (4 * std::numbers::pi))};
}

Tile tile_at(WorldPoint place, int zoom) {
  const auto shifted = [&](std::uint64_t value) { return static_cast<std::uint32_t>(value >> (world_bits - zoom)); };
  return {zoom, shifted(place.x), shifted(place.y)};
}

std::uint64_t hilbert_position(Tile tile) {
  std::uint64_t position = 0;
  for (std::uint32_t half = (1U << tile.zoom) / 2; half > 0; half /= 2) {
    const bool is_east = (tile.x & half) != 0;
    const bool is_south = (tile.y & half) != 0;
    position = 4 * position + ((is_east ? 3 : 0) ^ (is_south ? 1 : 0));
    turn_quadrant(1U << tile.zoom, is_east, is_south, tile);
  }
  return position;
}

Tile hilbert_tile(int zoom, std::uint64_t position) {
  Tile tile{zoom, 0, 0};
  for (std::uint32_t side = 1; side < 1U << zoom; side *= 2, position /= 4) {
    const bool is_east = (position & 2) != 0;
    const bool is_south = ((position & 1) != 0) != is_east;
    turn_quadrant(side, is_east, is_south, tile);
    tile.x += is_east ? side : 0;
    tile.y += is_south ? side : 0;
  }
  return tile;
}

}  // namespace roofyield
