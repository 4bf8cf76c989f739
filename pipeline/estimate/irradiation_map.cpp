#include "pipeline/estimate/irradiation_map.hpp"

#include <array>

#include "core/error.hpp"
#include "raster/cog_writer.hpp"

namespace roofyield {

IrradiationMap::IrradiationMap(const Plan& plan, const Destination& destination, const HeightModel* surface,
                               Method method)
    : destination_(destination), provenance_(provenance_of(plan)) {
  if (method == Method::table || method == Method::given)
    throw UsageError(
        "--irradiation needs --atlas or --weather, since irradiation cannot be derived from a yield alone");
  if (method == Method::simple && !plan.settings.parameters().energy.tilt_correction)
    throw UsageError(
        "--irradiation needs a method that uses the tilt of each roof face; with energy.method=simple, set "
        "energy.tilt_correction=yes");
  if (destination.format() != "COG")
    throw UsageError("--irradiation writes a GeoTIFF; end the name {} in .tif", destination.spec().path);
  if (surface == nullptr)
    throw UsageError(
        "--irradiation maps the cells of a surface model (DSM); give --surface, or use --faces for a table of roof "
        "faces");
  if (surface->mosaics().size() > 1)
    throw UsageError(
        "--irradiation needs surface tiles that share one CRS and cell size; map each group of matching tiles in a "
        "separate run");
  grid_ = &surface->mosaics()[0].grid();
}

void IrradiationMap::add(Work& work, std::vector<CellIrradiation> cells) {
  work.commits.emplace_back([this, cells = std::move(cells)] {
    for (const CellIrradiation& cell : cells) {
      if (cell.column >= 0 && cell.row >= 0 && cell.column < grid_->width() && cell.row < grid_->height())
        sums_.add(cell.row, cell.column, 1, std::array<double, 2>{cell.kwh_m2, 1});
    }
  });
}

void IrradiationMap::write() const {
  // A shard may have no measured roof, and then its map is one empty cell.
  const Window extent = sums_.extent().width > 0 ? sums_.extent() : Window{0, 0, 1, 1};
  Grid::Affine affine = grid_->affine();
  const Point origin = grid_->to_world({static_cast<double>(extent.column), static_cast<double>(extent.row)});
  affine[0] = origin.x;
  affine[3] = origin.y;
  CogWriter writer(destination_.path(), Grid(extent.width, extent.height, affine, grid_->crs()),
                   {{"surface_kwh_m2", "kWh/m2/year"}},
                   {{"ROOFYIELD", provenance_.json}, {"TIFFTAG_COPYRIGHT", provenance_.attribution}});
  std::vector<float> values;
  sums_.for_each_tile([&](const Window& window, std::span<const double> sums) {
    values.clear();
    for (std::size_t i = 0; i < sums.size(); i += 2) values.push_back(static_cast<float>(sums[i] / sums[i + 1]));
    writer.write({window.column - extent.column, window.row - extent.row, window.width, window.height}, values);
  });
  writer.close({});
}

void IrradiationMap::close() const {
  destination_.guarded([&] { write(); });
}

}  // namespace roofyield
