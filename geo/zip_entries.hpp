#pragma once

#include <string>
#include <vector>

namespace roofyield {

/// The files in a zip, in order of name, without those that macOS adds. Throws a DataError for a damaged zip.
std::vector<std::string> zip_entries(const std::string& path);

}  // namespace roofyield
