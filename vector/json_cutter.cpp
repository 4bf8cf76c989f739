#include "vector/json_cutter.hpp"

#include <algorithm>
#include <cstring>

#include "core/error.hpp"
#include "core/interrupt.hpp"
#include "core/text.hpp"

namespace roofyield {

bool JsonCutter::more() {
  throw_if_interrupted();
  buffer_.erase(0, start_);
  start_ = 0;
  if (buffer_.size() > most_bytes) refuse(wording_.too_large);
  read_size_ = std::min<std::size_t>(2 * read_size_, 1 << 18);
  return file_.read(buffer_, read_size_);
}

void JsonCutter::refuse(const char* message) const {
  throw DataError("{}", fmt::format(fmt::runtime(message), fmt::arg("file", file_.name()),
                                    fmt::arg("mb", grouped(static_cast<double>(most_bytes >> 20))),
                                    fmt::arg("whole", objects_), fmt::arg("next", objects_ + 1)));
}

std::size_t JsonCutter::find(std::size_t offset, const char* wanted) {
  while (start_ + offset >= buffer_.size()) {
    if (!more()) cut_short();
  }
  while (true) {
    offset += std::strcspn(&buffer_[start_ + offset], wanted);
    const bool at_end = start_ + offset == buffer_.size();
    if (!at_end && buffer_[start_ + offset] != 0) return offset;
    if (!at_end || !more()) cut_short();
  }
}

std::size_t JsonCutter::end_of_string(std::size_t offset) {
  for (offset = find(offset + 1, "\"\\"); buffer_[start_ + offset] == '\\';) offset = find(offset + 2, "\"\\");
  return offset + 1;
}

std::size_t JsonCutter::end_of_object() {
  std::size_t offset = 1;
  // Brackets need no counting, so the coordinates, which are most of the text, are passed over in one step.
  for (int depth = 1; depth > 0;) {
    offset = find(offset, "{}\"");
    const char c = buffer_[start_ + offset];
    depth += c == '{' ? 1 : c == '}' ? -1 : 0;
    offset = c == '"' ? end_of_string(offset) : offset + 1;
  }
  return offset;
}

char JsonCutter::skip_blanks() {
  do {
    start_ += std::strspn(buffer_.c_str() + start_, " \t\r\n\x1e");
    if (start_ < buffer_.size()) return buffer_[start_] != 0 ? buffer_[start_] : '?';
  } while (more());
  return 0;
}

std::string_view JsonCutter::take(std::size_t length) {
  start_ += length;
  return std::string_view(buffer_).substr(start_ - length, length);
}

std::string_view JsonCutter::take_object() {
  const std::string_view object = take(end_of_object());
  ++objects_;
  return object;
}

}  // namespace roofyield
