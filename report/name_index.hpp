#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "geo/shape.hpp"

namespace roofyield {

/// The names that a web map can be searched for: sorted lines of a key, a name and a place, parted by tabs.
class NameIndex {
 public:
  /// The first key in a block of the file, and where that block starts.
  using Block = std::pair<std::string, std::size_t>;

  /// It is found by the start of any of its first few words.
  void add(std::string_view name, Point lon_lat);
  void add(NameIndex&& other);
  /// Returns the file. A search needs only the blocks, and then one range of it.
  std::string finish(std::vector<Block>& blocks);

 private:
  std::vector<std::string> lines_;
};

}  // namespace roofyield
