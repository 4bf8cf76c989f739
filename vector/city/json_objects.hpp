#pragma once

#include <string>

#include "vector/text_file.hpp"

namespace roofyield::city {

/// True when the members of a file's first object show it to be CityJSON. Reads no more than it must.
bool starts_like_cityjson(const TextSource& source);

/// Cuts a file into the JSON objects that follow each other in it, without parsing them.
class JsonObjects {
 public:
  explicit JsonObjects(const TextSource& source) : file_(source) {}

  /// The text of the next, which lives until the next call; empty at the end. Throws a DataError.
  std::string_view next(std::size_t most_bytes);
  /// Of the object that was given last, from 1.
  std::size_t number() const { return number_; }

 private:
  TextFile file_;
  std::string buffer_;
  std::size_t start_ = 0;
  std::size_t number_ = 0;
};

}  // namespace roofyield::city
