#pragma once

#include "geo/crs.hpp"
#include "vector/parquet/parquet_host.hpp"

namespace roofyield {

std::unique_ptr<Writer> open_parquet_writer(const ParquetHost& host, const WriteOptions& options, const Schema& schema);

/// "null" for an unknown CRS.
std::string projjson_of(const Crs& crs);

}  // namespace roofyield
