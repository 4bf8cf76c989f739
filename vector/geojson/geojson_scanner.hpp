#pragma once

#include <string>

#include "vector/text_file.hpp"

namespace roofyield {

/// JSON that is not GeoJSON as we read it. GDAL, which knows more dialects, gets its turn.
struct OtherDialect {};

/// Cuts one or more FeatureCollections, or a sequence of features, into runs of whole features, without parsing them.
class GeoJsonScanner {
 public:
  explicit GeoJsonScanner(const TextSource& source);

  /// Sets `array` to a JSON array of the next features and returns how many it holds; 0 at the end.
  std::size_t next(std::string& array, std::size_t most_features, std::size_t most_bytes);
  /// Once the end is reached: the first collection without its features, or nothing for a sequence.
  const std::string& frame() const { return first_frame_; }
  double progress() const { return file_.progress(); }

 private:
  /// Offsets count from `start_`, the first byte not yet passed on.
  bool more();
  std::size_t find(std::size_t offset, const char* wanted);
  std::size_t end_of_string(std::size_t offset);
  std::size_t end_of_object();
  char skip_blanks();
  void find_features();
  void end_collection();
  [[noreturn]] void cut_short() const;

  TextFile file_;
  std::string buffer_;
  std::size_t start_ = 0;
  std::string frame_;  ///< Of the collection in hand; empty outside one.
  std::string first_frame_;
  bool ended_ = false;
  std::size_t features_ = 0;
};

}  // namespace roofyield
