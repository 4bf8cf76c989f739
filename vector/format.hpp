#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "vector/reader.hpp"
#include "vector/text_file.hpp"
#include "vector/writer.hpp"

namespace roofyield {

/// An input that is about to be opened.
struct InputFile {
  TextSource source;
  ReadOptions options;    ///< Without ENCODING, which is in `source`.
  std::string stem;       ///< Of its name, which is its layer's name too.
  std::string extension;  ///< In lower case, without the dot or a final .gz.

  /// False when the options ask for what only GDAL can do.
  bool has_plain_options() const {
    return options.open_options.empty() && (options.layer.empty() || options.layer == stem);
  }
};

/// A format that has a short name or code of our own. GDAL takes every other one, and whatever these hand back.
struct Format {
  std::string_view driver;                       ///< GDAL's name for it.
  std::vector<std::string_view> output_names{};  ///< Extensions, and names for -f.
  std::vector<std::string_view> input_extensions{};
  /// Each may be null, and returns null to leave a file to GDAL.
  std::unique_ptr<Reader> (*open_reader)(const InputFile&) = nullptr;
  std::unique_ptr<Writer> (*open_writer)(const WriteOptions&, const Schema&) = nullptr;
};

/// Every such format. To add one, give it a folder here and a line in format.cpp.
const std::vector<Format>& formats();

/// True when the only options are layer options that start with one of `keys`.
bool has_only(const WriteOptions& options, std::initializer_list<std::string_view> keys);

}  // namespace roofyield
