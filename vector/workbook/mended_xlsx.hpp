#pragma once

#include <memory>
#include <string>

namespace roofyield {

/// A workbook's own path or, if GDAL would misread it, that of a mended copy in memory. GDAL drops a cell's time of day
/// unless its format spells the hour "hh", and does not recognise a workbook that lists its sheets late among its
/// parts. The copy lasts as long as the result.
std::shared_ptr<const std::string> mended_xlsx(const std::string& path);

}  // namespace roofyield
