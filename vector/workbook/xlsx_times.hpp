#pragma once

#include <string>

namespace roofyield {

/// GDAL drops a cell's time of day unless its format spells the hour "hh". This is a workbook's own path or, if it has
/// a format such as d/m/yyyy h:mm, that of a mended copy in memory.
class XlsxWithTimes {
 public:
  explicit XlsxWithTimes(const std::string& path);
  ~XlsxWithTimes();
  XlsxWithTimes(const XlsxWithTimes&) = delete;
  XlsxWithTimes& operator=(const XlsxWithTimes&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  bool is_copy_ = false;
};

}  // namespace roofyield
