#pragma once

#include <memory>

#include "vector/writer.hpp"

namespace roofyield {

/// Vector tiles whose deepest zoom holds every row, and whose lower zooms hold cells with the sums of the amounts.
std::unique_ptr<Writer> write_pmtiles(const WriteOptions& options, const Schema& schema);
/// The same. Null when there are options, which are those of GDAL's driver.
std::unique_ptr<Writer> write_mbtiles(const WriteOptions& options, const Schema& schema);

}  // namespace roofyield
