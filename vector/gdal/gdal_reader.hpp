#pragma once

#include <memory>

#include "vector/reader.hpp"
#include "vector/text_file.hpp"

namespace roofyield {

/// Reads through GDAL: a GeoPackage of plain columns as an Arrow stream, anything else feature by feature.
std::unique_ptr<Reader> open_with_gdal(const TextSource& source, const ReadOptions& options, bool is_csv);
/// The same for a text format, for which GDAL knows no code pages. Throws a UsageError if one was named.
std::unique_ptr<Reader> open_text_with_gdal(const TextSource& source, const ReadOptions& options, bool is_csv);

}  // namespace roofyield
