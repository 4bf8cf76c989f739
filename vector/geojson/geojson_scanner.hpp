#pragma once

#include <string>

#include "vector/json_cutter.hpp"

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
  double progress() const { return json_.file().progress(); }

 private:
  void find_features();
  void end_collection();

  JsonCutter json_;
  std::string frame_;  ///< Of the collection in hand; empty outside one.
  std::string first_frame_;
  bool ended_ = false;
};

}  // namespace roofyield
