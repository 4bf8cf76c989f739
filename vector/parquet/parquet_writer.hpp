#pragma once

#include "geo/crs.hpp"
#include "vector/parquet/parquet_host.hpp"

namespace roofyield {

std::unique_ptr<Writer> open_parquet_writer(const ParquetHost& host, const WriteOptions& options, const Schema& schema);

/// Arrow's name for the type of a column that did not come from Arrow.
const char* plain_arrow_type(Type type);

/// "null" for an unknown CRS.
std::string projjson_of(const Crs& crs);

}  // namespace roofyield
