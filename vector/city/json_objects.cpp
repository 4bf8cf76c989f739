#include "vector/city/json_objects.hpp"

#include "core/error.hpp"
#include "core/interrupt.hpp"
#include "core/text.hpp"

namespace roofyield::city {
namespace {

constexpr std::string_view json_blanks = " \t\r\n\x1e";

/// Follows the strings and braces of JSON, a byte at a time.
struct JsonNesting {
  std::int64_t depth = 0;
  bool in_string = false;
  bool is_escaped = false;

  void take(char c) {
    if (is_escaped) {
      is_escaped = false;
    } else if (c == '"') {
      in_string = !in_string;
    } else if (in_string) {
      is_escaped = c == '\\';
    } else if (c == '{') {
      ++depth;
    } else if (c == '}') {
      --depth;
    }
  }
};

}  // namespace

bool starts_like_cityjson(const TextSource& source) {
  constexpr std::size_t longest_word = 20;
  TextFile file(source);
  JsonNesting nesting;
  std::string word;
  std::string key;
  for (std::string text; file.read(text, 4096); text.clear()) {
    for (const char c : text) {
      if (nesting.depth == 0 && json_blanks.find(c) != std::string_view::npos) continue;
      const bool was_in_string = nesting.in_string;
      nesting.take(c);
      if (nesting.depth <= 0) return false;
      if (nesting.depth > 1) continue;
      if (nesting.in_string) {
        if (!was_in_string) word.clear();
        if (was_in_string && word.size() < longest_word) word += c;
      } else if (was_in_string && key == "type") {
        return word.starts_with("CityJSON");
      } else if (c == ':') {
        key = word;
        if (key == "CityObjects") return true;
        if (key == "features") return false;
      } else if (c == ',') {
        key.clear();
      }
    }
  }
  return false;
}

std::string_view JsonObjects::next(std::size_t most_bytes) {
  constexpr std::size_t read_size = 1 << 18;
  while ((start_ = buffer_.find_first_not_of(json_blanks, start_)) == std::string::npos) {
    buffer_.clear();
    start_ = 0;
    if (!file_.read(buffer_, read_size)) return {};
  }
  if (buffer_[start_] != '{') {
    throw DataError("{} is damaged: the text after JSON object {} is not a JSON object. Get the file again",
                    file_.name(), number_);
  }
  ++number_;
  JsonNesting nesting;
  for (std::size_t length = 0;;) {
    for (const char c : std::string_view(buffer_).substr(start_ + length)) {
      nesting.take(c);
      ++length;
      if (nesting.depth > 0) continue;
      start_ += length;
      return std::string_view(buffer_).substr(start_ - length, length);
    }
    throw_if_interrupted();
    if (length > most_bytes) {
      throw DataError("{}: JSON object {} is over the limit of {} MB; convert the model to CityJSONSeq, or split it",
                      file_.name(), number_, grouped(static_cast<double>(most_bytes >> 20)));
    }
    buffer_.erase(0, start_);
    start_ = 0;
    if (!file_.read(buffer_, read_size))
      throw DataError("{} is truncated: it breaks off in JSON object {}. Get the file again", file_.name(), number_);
  }
}

}  // namespace roofyield::city
