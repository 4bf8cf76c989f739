#include "roof/shade/terrain.hpp"

#include <algorithm>
#include <cmath>

#include "core/units.hpp"
#include "roof/layout/outline.hpp"

namespace roofyield {
namespace {

constexpr double terrain_reach_m = 50e3;
/// Nearer than this, a terrain model shows the building's own plot, and often the building itself.
constexpr double nearest_terrain_m = 100;
constexpr double terrain_step_share = 0.03;
/// The Earth's radius, enlarged by the usual refraction coefficient of 0.13.
constexpr double apparent_radius_m = 6371e3 / (1 - 0.13);
/// Roofs within about ten metres share a horizon.
constexpr double places_per_degree = 1e4;

}  // namespace

float TerrainHorizons::cell_at(std::size_t mosaic, int column, int row) {
  if (column < 0 || row < 0) return NAN;
  const std::array key{static_cast<int>(mosaic), column / block_side, row / block_side};
  const auto slot = static_cast<std::uint64_t>(key[1]) + 67 * static_cast<std::uint64_t>(key[2]) + 1021 * mosaic;
  const std::vector<float>& block = blocks_.get(key, slot, [&] {
    std::vector<float> heights_m;
    reader_.model().read(mosaic, {key[1] * block_side, key[2] * block_side, block_side, block_side}, heights_m);
    return heights_m;
  });
  return block[row % block_side * block_side + column % block_side];
}

double TerrainHorizons::height_at(std::size_t mosaic, Point cell) {
  const Grid& grid = reader_.model().mosaics()[mosaic].grid();
  if (!(cell.x > -1 && cell.x < grid.width() && cell.y > -1 && cell.y < grid.height())) return missing;
  const auto column = static_cast<int>(std::floor(cell.x));
  const auto row = static_cast<int>(std::floor(cell.y));
  double sum_m = 0;
  double weight_sum = 0;
  for (const int down : {0, 1}) {
    for (const int across : {0, 1}) {
      const double height_m = cell_at(mosaic, column + across, row + down);
      if (!exists(height_m)) continue;
      const double weight = (1 - std::abs(column + across - cell.x)) * (1 - std::abs(row + down - cell.y));
      sum_m += weight * height_m;
      weight_sum += weight;
    }
  }
  return sum_m / weight_sum;
}

Horizon TerrainHorizons::trace(Point lon_lat, double height_m) {
  std::vector<std::pair<std::size_t, CellFrame>> in_reach;
  for (std::size_t mosaic = 0; mosaic < reader_.model().mosaics().size(); ++mosaic) {
    if (const auto cells = reader_.cells_in(mosaic, LocalFrame(lon_lat), terrain_reach_m))
      in_reach.emplace_back(mosaic, *cells);
  }
  const auto ground_at = [&](Point metres) {
    for (const auto& [mosaic, cells] : in_reach) {
      if (const double ground_m = height_at(mosaic, cells.to_cell(metres)); exists(ground_m)) return ground_m;
    }
    return missing;
  };
  const double eye_m = ground_at({0, 0}) + height_m;
  if (!exists(eye_m)) return {};

  const double least_step_m = in_reach[0].second.cell_m() / 2;
  Horizon horizon;
  for (int step = 0; step < Horizon::usual_steps; ++step) {
    const Point way = unit_vector(360.0 * step / Horizon::usual_steps);
    double slope = 0;
    for (double away_m = nearest_terrain_m; away_m < terrain_reach_m;
         away_m += std::max(least_step_m, terrain_step_share * away_m)) {
      constexpr double highest_summit_m = 8850;
      if (eye_m + slope * away_m > highest_summit_m) break;
      const double drop_m = away_m * away_m / (2 * apparent_radius_m);
      slope = std::fmax(slope, (ground_at(away_m * way) - drop_m - eye_m) / away_m);
    }
    horizon.heights_deg.push_back(static_cast<float>(degrees(std::atan(slope))));
  }
  return horizon;
}

const Horizon& TerrainHorizons::at(Point lon_lat, double height_m) {
  const std::array key{std::round(lon_lat.x * places_per_degree), std::round(lon_lat.y * places_per_degree),
                       std::round(height_m)};
  return horizons_.get(key, hash_of({key[0], key[1], key[2]}), [&] {
    return trace({key[0] / places_per_degree, key[1] / places_per_degree}, key[2]);
  });
}

std::span<const Horizon> TerrainHorizons::across(const Box& lon_lat) {
  return boxes_.get({lon_lat.min_x, lon_lat.min_y}, hash_of({lon_lat.min_x, lon_lat.min_y}), [&] {
    constexpr int side = 4;
    std::vector<Horizon> horizons;
    for (int row = 0; row < side; ++row) {
      for (int column = 0; column < side; ++column) {
        const Point place{lon_lat.min_x + (column + 0.5) / side * lon_lat.width(),
                          lon_lat.min_y + (row + 0.5) / side * lon_lat.height()};
        if (Horizon horizon = trace(place, 0); !horizon.empty()) horizons.push_back(std::move(horizon));
      }
    }
    return horizons;
  });
}

}  // namespace roofyield
