#include "raster/burn.hpp"

#include <gdal_alg.h>
#include <gdal_priv.h>
#include <ogr_geometry.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/interrupt.hpp"
#include "raster/raster_file.hpp"

namespace roofyield {
namespace {

constexpr int most_cells_at_once = 1 << 24;

/// GDAL settles ties by which way a ring runs in the world, so a polygon is handed over turning that way: its rows
/// are multiplied by `y_sign`, which is -1 for the usual north-up grid.
struct Canvas {
  Window window;
  double y_sign;
  bool all_touched;
};

/// A GDAL transformer from those coordinates to a window's.
int to_window(void* canvas, int /*backwards*/, int count, double* x, double* y, double* /*z*/, int* succeeded) {
  const auto& place = *static_cast<const Canvas*>(canvas);
  for (int i = 0; i < count; ++i) {
    x[i] -= place.window.column;
    y[i] = y[i] * place.y_sign - place.window.row;
    if (succeeded != nullptr) succeeded[i] = TRUE;
  }
  return TRUE;
}

void burn_window(OGRPolygon& polygon, Canvas place, std::vector<CellRun>& runs) {
  const Window& window = place.window;
  throw_if_interrupted();
  const GdalErrors errors;
  GDALDriver* memory = GetGDALDriverManager()->GetDriverByName("MEM");
  const Dataset canvas(memory->Create("", window.width, window.height, 1, GDT_Byte, nullptr));
  std::vector<std::uint8_t> cells(static_cast<std::size_t>(window.width) * window.height);
  int band = 1;
  double ink = 1;
  OGRGeometryH geometry = OGRGeometry::ToHandle(&polygon);
  CPLStringList options;
  options.SetNameValue("ALL_TOUCHED", place.all_touched ? "YES" : "NO");
  options.SetNameValue("CHUNKYSIZE", std::to_string(window.height).c_str());
  if (!canvas ||
      GDALRasterizeGeometries(canvas.get(), 1, &band, 1, &geometry, to_window, &place, &ink, options.List(), nullptr,
                              nullptr) != CE_None ||
      canvas->GetRasterBand(1)->RasterIO(GF_Read, 0, 0, window.width, window.height, cells.data(), window.width,
                                         window.height, GDT_Byte, 0, 0, nullptr) != CE_None) {
    throw DataError("cannot rasterise a polygon: {}", errors.reason());
  }
  for (int row = 0; row < window.height; ++row) {
    const auto begin = cells.begin() + static_cast<std::ptrdiff_t>(row) * window.width;
    const auto end = begin + window.width;
    for (auto from = std::find(begin, end, 1); from != end;) {
      const auto to = std::find(from, end, 0);
      runs.push_back(
          {window.row + row, window.column + static_cast<int>(from - begin), static_cast<int>(to - from), 1});
      from = std::find(to, end, 1);
    }
  }
}

void burn_polygon(OGRPolygon& polygon, const Box& box, const Canvas& whole, std::vector<CellRun>& runs) {
  const int width = whole.window.width;
  const int height = whole.window.height;
  const auto cell = [](double at, int size) { return static_cast<int>(std::clamp<double>(std::floor(at), 0, size)); };
  const int left = cell(box.min_x - 1, width);
  const int columns = cell(box.max_x + 2, width) - left;
  if (columns <= 0) return;
  const int bottom = cell(box.max_y + 2, height);
  const int rows_at_once = std::max(1, most_cells_at_once / columns);
  for (int row = cell(box.min_y - 1, height); row < bottom; row += rows_at_once) {
    burn_window(polygon, {{left, row, columns, std::min(rows_at_once, bottom - row)}, whole.y_sign, whole.all_touched},
                runs);
  }
}

void merge_overlaps(std::vector<CellRun>& runs) {
  std::ranges::sort(runs, {}, [](const CellRun& run) { return std::pair(run.row, run.column); });
  std::size_t kept = 0;
  for (const CellRun& run : runs) {
    CellRun* last = kept > 0 ? &runs[kept - 1] : nullptr;
    if (last != nullptr && last->row == run.row && run.column <= last->column + last->count) {
      last->count = std::max(last->count, run.column + run.count - last->column);
    } else {
      runs[kept++] = run;
    }
  }
  runs.resize(kept);
}

}  // namespace

void burn(const Shape& polygons, const Grid& grid, int width, bool all_touched, std::vector<CellRun>& runs) {
  start_gdal();
  const Grid::Affine& affine = grid.affine();
  const Canvas whole{
      {0, 0, width, grid.height()}, affine[1] * affine[5] < affine[2] * affine[4] ? -1.0 : 1.0, all_touched};
  // Each part gets a window of its own, so the sea between far islands costs nothing.
  OGRPolygon polygon;
  Box box;
  for (std::size_t i = 0; i < polygons.rings.size(); ++i) {
    OGRLinearRing ring;
    for (const Point p : polygons.of(polygons.rings[i])) {
      ring.addPoint(p.x, p.y * whole.y_sign);
      box.add(p);
    }
    polygon.addRing(&ring);
    if (i + 1 < polygons.rings.size() && polygons.rings[i + 1].hole) continue;
    burn_polygon(polygon, std::exchange(box, {}), whole, runs);
    polygon.empty();
  }
  merge_overlaps(runs);
}

}  // namespace roofyield
