#include "vector/geojson/geojson_scanner.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace roofyield {
namespace {

constexpr JsonCutter::Wording feature_wording{
    "{file} is truncated or damaged: the JSON breaks off after {whole} whole features. Get the file again",
    "{file}: feature {next} is over the limit of {mb} MB; simplify or split it"};

std::string crs_member_of(const std::string& frame) {
  const std::size_t start = std::min(frame.find("\"crs\""), frame.size());
  std::string member = frame.substr(start, frame.find('}', start) - start);
  std::erase(member, ' ');
  return member;
}

}  // namespace

GeoJsonScanner::GeoJsonScanner(const TextSource& source) : json_(source, feature_wording) {
  if (json_.skip_blanks() == '{') find_features();
}

void GeoJsonScanner::find_features() {
  bool after_key = false;
  std::size_t offset = 1;
  for (int depth = 1; depth > 0;) {
    offset = json_.find(offset, "{}[]\"");
    const char c = json_.text()[offset];
    if (c == '[' && after_key) {
      frame_ = json_.take(offset + 1);
      return;
    }
    depth += c == '{' || c == '[' ? 1 : c == '"' ? 0 : -1;
    const std::size_t end = c == '"' ? json_.end_of_string(offset) : offset + 1;
    after_key = depth == 1 && json_.text().substr(offset, end - offset) == "\"features\"";
    offset = end;
  }
}

void GeoJsonScanner::end_collection() {
  frame_ += json_.take(json_.end_of_object());
  if (first_frame_.empty()) first_frame_ = frame_;
  if (crs_member_of(frame_) != crs_member_of(first_frame_))
    throw DataError("{}: its FeatureCollections differ in their crs; put each CRS in a file of its own",
                    json_.file().name());
  frame_.clear();
  if (json_.skip_blanks() == '{') {
    find_features();
  } else {
    ended_ = true;
  }
}

std::size_t GeoJsonScanner::next(std::string& array, std::size_t most_features, std::size_t most_bytes) {
  array = "[";
  std::size_t count = 0;
  while (!ended_ && count < most_features && array.size() < most_bytes) {
    char c = json_.skip_blanks();
    if (c == ',') {
      json_.take(1);
      c = json_.skip_blanks();
    }
    if (c == '{') {
      if (count++ > 0) array += ',';
      array += json_.take_object();
    } else if (c == ']' && !frame_.empty()) {
      end_collection();
    } else if (c == 0) {
      if (!frame_.empty()) json_.cut_short();
      ended_ = true;
    } else if (json_.objects() == 0) {
      throw OtherDialect();
    } else {
      json_.cut_short();
    }
  }
  array += ']';
  return count;
}

}  // namespace roofyield
