#pragma once

#include "vector/writer.hpp"

namespace roofyield {

std::unique_ptr<Writer> open_gdal_writer(const WriteOptions& options, const Schema& schema);

}  // namespace roofyield
