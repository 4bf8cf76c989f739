#pragma once

#include "vector/parquet/parquet_host.hpp"

namespace roofyield {

std::unique_ptr<Reader> open_parquet_reader(std::unique_ptr<ParquetSource> source, const std::string& layer_name,
                                            bool is_shard);

}  // namespace roofyield
