#pragma once

#include "vector/format.hpp"

namespace roofyield {

std::unique_ptr<Reader> read_csv(const InputFile& file);

/// RFC 4180, in UTF-8. Takes the layer options GEOMETRY=AS_WKT, SEPARATOR, WRITE_BOM and ESCAPE_FORMULAS.
std::unique_ptr<Writer> open_csv_writer(const WriteOptions& options, const Schema& schema);

}  // namespace roofyield
