#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "geo/gdal_support.hpp"
#include "raster/grid.hpp"

namespace roofyield {

struct Window {
  int column, row, width, height;
};

/// The cells that lie in both. Its width is 0 when there are none.
inline Window overlap_of(const Window& a, const Window& b) {
  Window both{std::max(a.column, b.column), std::max(a.row, b.row), 0, 0};
  both.width = std::min(a.column + a.width, b.column + b.width) - both.column;
  both.height = std::min(a.row + a.height, b.row + b.height) - both.row;
  return both.width > 0 && both.height > 0 ? both : Window{0, 0, 0, 0};
}

struct BandInfo {
  std::string description;
  std::string unit;
  std::string data_type;
  double scale = 1;
  double offset = 0;
  std::optional<double> nodata;
  bool has_mask = false;  ///< Of its own, such as an alpha band, and not one that follows from `nodata`.
  bool is_all_valid = true;
  bool fits_float = false;  ///< Every value of the data type is exact in a float.
  int block_width = 0;      ///< Of the unit that the file decodes at a time.
  int block_height = 0;
};

/// A raster that any thread may read. Each read borrows a GDAL dataset that no other thread is using.
class RasterFile {
 public:
  /// Throws a DataError for a file that is missing, cut short or not georeferenced.
  /// `more_nodata` are raw values that mark empty cells, beside those that the file itself masks.
  explicit RasterFile(std::string path, std::vector<double> more_nodata = {});

  const std::string& path() const { return path_; }
  const Grid& grid() const { return *grid_; }
  const std::vector<BandInfo>& bands() const { return bands_; }
  const std::string& description() const { return description_; }
  const std::string& copyright() const { return copyright_; }

  /// Reads raw values of a band (from 0), row by row. Nodata, masked and non-finite cells become NaN.
  /// `Value` is double, or float for a band that fits it.
  template <class Value>
  void read(int band, const Window& window, Value* values) const;

  /// Closes the datasets that no thread is using. A later read opens the file again.
  void close_idle() const;

 private:
  class Loan;

  std::string path_;
  std::vector<double> more_nodata_;
  std::optional<Grid> grid_;
  std::vector<BandInfo> bands_;
  std::string description_;
  std::string copyright_;

  mutable std::mutex mutex_;
  mutable std::condition_variable returned_;
  mutable std::vector<Dataset> idle_;
  mutable int on_loan_ = 0;
};

}  // namespace roofyield
