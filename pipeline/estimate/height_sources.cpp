#include "pipeline/estimate/height_sources.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.hpp"
#include "core/log.hpp"
#include "raster/raster_sources.hpp"
#include "vector/concat_reader.hpp"

namespace roofyield {
namespace {

std::unique_ptr<HeightModel> open_heights(Plan& plan, const std::vector<std::string>& given,
                                          const std::vector<double>& nodata) {
  if (given.empty()) return nullptr;
  std::vector<std::string> files;
  for (const std::string& pattern : given) {
    for (const std::string& path : expand_glob(pattern))
      std::ranges::copy(height_files_in(path), std::back_inserter(files));
  }
  plan.run.sources.insert(plan.run.sources.end(), given.begin(), given.end());
  plan.run.tiles.insert(plan.run.tiles.end(), files.begin(), files.end());

  std::vector<Mosaic> mosaics = open_mosaics(files, nodata, plan.crs, plan.run.threads);
  for (const Mosaic& mosaic : mosaics) {
    const std::string& credit = mosaic.tiles()[0].file->copyright();
    if (!credit.empty() && std::ranges::count(plan.run.credits, credit) == 0) plan.run.credits.push_back(credit);
  }
  // Slabs are dropped and read again, so a quarter of what the atlas may keep is enough for roofs in order.
  constexpr std::size_t least_mb = 16;
  const std::size_t cache_mb = std::max<std::size_t>(plan.settings.parameters().cache_mb / 4, least_mb);
  return std::make_unique<HeightModel>(std::move(mosaics), cache_mb << 20);
}

void check_cell_size(const Mosaic& mosaic) {
  constexpr double coarsest_good_m = 2.1;
  constexpr double coarsest_m = 5.1;
  const Grid& grid = mosaic.grid();
  // Mercator's metres are up to several times shorter on the ground.
  if (grid.crs().is_mercator()) return;
  const double cell_m =
      std::min(std::hypot(grid.affine()[1], grid.affine()[4]), std::hypot(grid.affine()[2], grid.affine()[5])) *
      grid.crs().metres_per_unit();
  const std::string& path = mosaic.tiles()[0].file->path();
  if (cell_m > coarsest_m)
    throw UsageError("--surface {} has cells of {:.3g} m, too coarse to show a roof; is it meant for --terrain?", path,
                     cell_m);
  if (cell_m > coarsest_good_m)
    warn(fmt::format("{} has cells of {:.3g} m; with cells over 2 m, the faces of small roofs cannot be detected", path,
                     cell_m));
}

}  // namespace

HeightSources::HeightSources(Plan& plan, const EstimateSpec& spec) {
  if (!spec.surfaces.empty() && !plan.schema.has_geometry)
    throw UsageError("--surface needs footprints, and {} has no geometry", plan.input_name);
  surface = open_heights(plan, spec.surfaces, nodata_for(spec.sources, surface_layer));
  terrain = open_heights(plan, spec.terrains, nodata_for(spec.sources, terrain_layer));
  if (surface) std::ranges::for_each(surface->mosaics(), check_cell_size);
}

AtlasCells::AtlasCells(const std::vector<Layer>& layers) {
  for (const char* name : {"PVOUT", "GTI", "GHI", "PVOUT_01"}) {
    const auto layer = std::ranges::find(layers, name, &Layer::name);
    if (layer == layers.end()) continue;
    grid_ = &layer->grid();
    to_grid_.emplace(Crs::wgs84(), grid_->crs());
    from_grid_.emplace(grid_->crs(), Crs::wgs84());
    return;
  }
}

std::optional<Box> AtlasCells::cell_at(Point lon_lat) {
  if (grid_ == nullptr || !to_grid_->apply({&lon_lat, 1})) return std::nullopt;
  const Point cell = grid_->to_cell(lon_lat);
  const Point first{std::floor(cell.x), std::floor(cell.y)};
  std::array corners{grid_->to_world(first), grid_->to_world(first + Point{1, 1})};
  if (!from_grid_->apply(corners)) return std::nullopt;
  Box box;
  for (const Point corner : corners) box.add(corner);
  return box;
}

}  // namespace roofyield
