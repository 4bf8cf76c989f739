#pragma once

#include <string>

#include "vector/text_file.hpp"

namespace roofyield {

/// True for the name of an XLSX, XLS or ODS file.
bool is_workbook(const std::string& path);

/// A sheet as comma-separated text, a row a line, so that it is read like any other table. Dates become ISO 8601.
/// Without a name it is the sheet with the most rows that are not empty.
TextSource sheet_as_text(const std::string& path, const std::string& sheet);

}  // namespace roofyield
