#include "vector/geojson/geojson_scanner.hpp"

#include <algorithm>
#include <cstring>

#include "core/error.hpp"

namespace roofyield {
namespace {

constexpr std::size_t read_size = 1 << 18;
constexpr std::size_t largest_feature = std::size_t{256} << 20;

std::string crs_member_of(const std::string& frame) {
  const std::size_t start = std::min(frame.find("\"crs\""), frame.size());
  std::string member = frame.substr(start, frame.find('}', start) - start);
  std::erase(member, ' ');
  return member;
}

}  // namespace

GeoJsonScanner::GeoJsonScanner(const TextSource& source) : file_(source) {
  if (skip_blanks() == '{') find_features();
}

bool GeoJsonScanner::more() {
  buffer_.erase(0, start_);
  start_ = 0;
  if (buffer_.size() > largest_feature) {
    throw DataError("{}: feature {} is over the limit of {} MB; simplify or split it", file_.name(), features_ + 1,
                    largest_feature >> 20);
  }
  return file_.read(buffer_, read_size);
}

void GeoJsonScanner::cut_short() const {
  throw DataError("{} is truncated or damaged: the JSON breaks off after {} whole features. Get the file again",
                  file_.name(), features_);
}

std::size_t GeoJsonScanner::find(std::size_t offset, const char* wanted) {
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

std::size_t GeoJsonScanner::end_of_string(std::size_t offset) {
  for (offset = find(offset + 1, "\"\\"); buffer_[start_ + offset] == '\\';) offset = find(offset + 2, "\"\\");
  return offset + 1;
}

std::size_t GeoJsonScanner::end_of_object() {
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

char GeoJsonScanner::skip_blanks() {
  do {
    start_ += std::strspn(buffer_.c_str() + start_, " \t\r\n\x1e");
    if (start_ < buffer_.size()) return buffer_[start_] != 0 ? buffer_[start_] : '?';
  } while (more());
  return 0;
}

void GeoJsonScanner::find_features() {
  bool after_key = false;
  std::size_t offset = 1;
  for (int depth = 1; depth > 0;) {
    offset = find(offset, "{}[]\"");
    const char c = buffer_[start_ + offset];
    if (c == '[' && after_key) {
      frame_ = buffer_.substr(start_, offset + 1);
      start_ += offset + 1;
      return;
    }
    depth += c == '{' || c == '[' ? 1 : c == '"' ? 0 : -1;
    const std::size_t end = c == '"' ? end_of_string(offset) : offset + 1;
    after_key = depth == 1 && buffer_.compare(start_ + offset, end - offset, "\"features\"") == 0;
    offset = end;
  }
}

void GeoJsonScanner::end_collection() {
  const std::size_t length = end_of_object();
  frame_.append(buffer_, start_, length);
  start_ += length;
  if (first_frame_.empty()) first_frame_ = frame_;
  if (crs_member_of(frame_) != crs_member_of(first_frame_))
    throw DataError("{}: its FeatureCollections differ in their crs; put each CRS in a file of its own", file_.name());
  frame_.clear();
  if (skip_blanks() == '{') {
    find_features();
  } else {
    ended_ = true;
  }
}

std::size_t GeoJsonScanner::next(std::string& array, std::size_t most_features, std::size_t most_bytes) {
  array = "[";
  std::size_t count = 0;
  while (!ended_ && count < most_features && array.size() < most_bytes) {
    char c = skip_blanks();
    if (c == ',') {
      ++start_;
      c = skip_blanks();
    }
    if (c == '{') {
      const std::size_t length = end_of_object();
      if (count++ > 0) array += ',';
      array.append(buffer_, start_, length);
      start_ += length;
      ++features_;
    } else if (c == ']' && !frame_.empty()) {
      end_collection();
    } else if (c == 0) {
      if (!frame_.empty()) cut_short();
      ended_ = true;
    } else if (features_ == 0) {
      throw OtherDialect();
    } else {
      cut_short();
    }
  }
  array += ']';
  return count;
}

}  // namespace roofyield
