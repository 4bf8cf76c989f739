#pragma once

#include <string>

namespace roofyield {

/// A workbook's own path or, if GDAL would misread it, that of a mended copy in memory. GDAL drops a cell's time of day
/// unless its format spells the hour "hh", and does not recognise a workbook that lists its sheets late among its
/// parts.
class MendedXlsx {
 public:
  explicit MendedXlsx(const std::string& path);
  ~MendedXlsx();
  MendedXlsx(const MendedXlsx&) = delete;
  MendedXlsx& operator=(const MendedXlsx&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  bool is_copy_ = false;
};

}  // namespace roofyield
