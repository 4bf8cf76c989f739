#pragma once

#include <string>
#include <string_view>

#include "vector/text_file.hpp"

namespace roofyield {

/// Finds where the strings and objects of a JSON file end, without parsing them. Offsets count from the first byte
/// that has not been taken.
class JsonCutter {
 public:
  /// The messages of its DataErrors. They may use {file}, {mb}, the objects that are {whole} and the {next} one.
  struct Wording {
    const char *cut_short, *too_large;
  };

  JsonCutter(const TextSource& source, Wording wording) : file_(source), wording_(wording) {}

  /// Of one object.
  std::size_t most_bytes = std::size_t{256} << 20;

  const TextFile& file() const { return file_; }
  /// How many `take_object` has given.
  std::size_t objects() const { return objects_; }

  /// Returns the byte after them, or 0 at the end.
  char skip_blanks();
  /// The offset of the first of those bytes, from `offset` on.
  std::size_t find(std::size_t offset, const char* wanted);
  std::size_t end_of_string(std::size_t offset);
  /// Of the object that the first byte opens, or lies in.
  std::size_t end_of_object();

  /// What these return lives until the file is read further.
  std::string_view text() const { return std::string_view(buffer_).substr(start_); }
  std::string_view take(std::size_t length);
  std::string_view take_object();

  [[noreturn]] void cut_short() const { refuse(wording_.cut_short); }

 private:
  bool more();
  [[noreturn]] void refuse(const char* message) const;

  TextFile file_;
  Wording wording_;
  std::string buffer_;
  std::size_t start_ = 0;
  std::size_t read_size_ = 2048;  ///< It grows, so that a look at the start of a file reads little.
  std::size_t objects_ = 0;
};

}  // namespace roofyield
