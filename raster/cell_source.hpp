#pragma once

#include <functional>
#include <memory>
#include <variant>

#include "raster/raster_file.hpp"

namespace roofyield {

/// Where the cells of one band come from.
struct CellSource {
  /// Floats are only for a band that fits them.
  using Values = std::variant<float*, double*>;

  Grid grid;
  BandInfo info;
  /// Gives raw values, row by row, with NaN for empty cells. Any thread may call it.
  std::function<void(const Window&, Values)> read;
};

/// A band of a file, counted from 0.
inline CellSource band_of(const std::shared_ptr<const RasterFile>& file, int band, bool keeps_file_open = true) {
  if (!keeps_file_open) file->close_idle();
  return {file->grid(), file->bands()[band], [=](const Window& window, CellSource::Values values) {
            std::visit([&](auto* to) { file->read(band, window, to); }, values);
            if (!keeps_file_open) file->close_idle();
          }};
}

}  // namespace roofyield
