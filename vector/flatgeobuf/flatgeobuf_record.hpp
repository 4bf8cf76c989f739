#pragma once

#include <string>

namespace roofyield {

/// A run's record as the metadata of a FlatGeobuf header.
std::string flatgeobuf_metadata(const std::string& record);

/// The record in a file's header, which GDAL 3.6 does not read. Empty if it has none.
std::string read_flatgeobuf_record(const std::string& path);

}  // namespace roofyield
