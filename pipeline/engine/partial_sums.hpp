#pragma once

#include <vector>

#include "pipeline/engine/binary_file.hpp"

namespace roofyield {

/// What some of the rows add up to in one zone, group or cell. `position` and `key` together say which.
struct PartialSum {
  std::uint64_t position = 0;
  std::string key{};
  std::vector<double> sums{};  ///< Missing where no row has added anything.
  std::int64_t first_row = 0;
  std::string label{};  ///< What the first row says of the group.
};

/// Takes sums in the order of their positions and keys.
class SumsWriter {
 public:
  explicit SumsWriter(const std::string& path);
  void add(const PartialSum& sum);
  void close() { file_.close(); }

 private:
  RecordWriter file_;
  Packer record_;
};

class SumsReader {
 public:
  explicit SumsReader(const std::string& path);
  /// False at the end.
  bool next(PartialSum& sum);

 private:
  RecordReader file_;
};

/// Adds files of sums up into one, with one sum of each in memory.
void merge_sums(const std::vector<std::string>& paths, const std::string& merged_path);

/// A stage whose result needs only sums over the rows, which other processes can make.
class Summable {
 public:
  virtual ~Summable() = default;
  /// In place of finishing. Warns of the rows that it has seen.
  virtual void save_sums(SumsWriter& file) const = 0;
  /// In place of seeing any row.
  virtual void load_sums(SumsReader& file) = 0;
};

}  // namespace roofyield
