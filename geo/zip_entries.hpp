#pragma once

#include <string>
#include <vector>

namespace roofyield {

/// True for a file that is named as a zip.
bool is_zip_file(const std::string& path);

inline std::string path_in_zip(const std::string& zip, const std::string& entry) {
  return "/vsizip/" + zip + '/' + entry;
}

/// The files under one of GDAL's virtual paths, such as /vsizip/a.zip, in order of name, without those that macOS adds.
std::vector<std::string> entries_under(const std::string& root);

/// Those of a zip. Throws a DataError for a damaged zip.
std::vector<std::string> zip_entries(const std::string& path);

}  // namespace roofyield
