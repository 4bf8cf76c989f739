#pragma once

#include "vector/format.hpp"

namespace roofyield {

/// Without an index, which would reorder the rows. GDAL 3.6's own writer drops rows that have no geometry.
std::unique_ptr<Writer> write_flatgeobuf(const WriteOptions& options, const Schema& schema);

}  // namespace roofyield
