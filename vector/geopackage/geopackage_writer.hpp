#pragma once

#include "vector/writer.hpp"

namespace roofyield {

/// GDAL makes the file and its empty table. The rows then go straight to SQLite, and the spatial index is built in
/// bulk. Returns null for options that change how rows are stored, which are left to GDAL.
std::unique_ptr<Writer> write_geopackage(const WriteOptions& options, const Schema& schema);

}  // namespace roofyield
