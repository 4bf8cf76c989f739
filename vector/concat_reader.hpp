#pragma once

#include "vector/reader.hpp"

namespace roofyield {

/// The files that a path with * or ? stands for, in order; any other path is itself. No match is a DataError.
std::vector<std::string> expand_glob(const std::string& pattern);

/// True when the records of two runs differ only in which rows they read.
bool have_same_settings(std::string_view record, std::string_view other_record);

/// Reads several inputs as one, with every column that any of them has. They must share a CRS.
std::unique_ptr<Reader> open_readers(const ReadOptions& options, const std::vector<std::string>& paths);

}  // namespace roofyield
