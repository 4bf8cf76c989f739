#pragma once

#include <map>
#include <vector>

#include "pipeline/engine/binary_file.hpp"
#include "pipeline/engine/stage.hpp"

namespace roofyield {

/// Rows of one group that lie together in a row file.
struct RowBlock {
  std::int64_t group, first_row;
  std::uint64_t offset;
};

/// Stores packed rows with their numbers, in groups that can be read apart. Each group's numbers must rise.
class RowFileWriter {
 public:
  RowFileWriter(const std::string& path, Schema schema);

  void add(std::int64_t group, std::int64_t number, std::string_view row);
  void close();

 private:
  void write_block(std::int64_t group, Packer& rows);

  RecordWriter file_;
  Schema schema_;
  std::map<std::int64_t, Packer> waiting_;
  std::size_t waiting_bytes_ = 0;
  std::vector<RowBlock> blocks_;
};

/// One group of a row file.
struct RowGroup {
  std::string path;
  std::int64_t group = 0;
  std::int64_t first_row = 0;  ///< Is added to the number of each row.
};

/// Walks through a group. It holds one block and no open file, so there may be thousands.
class RowCursor {
 public:
  explicit RowCursor(RowGroup group);

  const Schema& schema() const { return schema_; }
  const std::string& path() const { return group_.path; }
  bool at_end() const { return block_.empty() && next_block_ == blocks_.size(); }
  /// That of the row that `take` gives next.
  std::int64_t number() const;
  /// The packed row, which lasts until the next call.
  std::string_view take();

 private:
  RowGroup group_;
  Schema schema_;
  std::vector<RowBlock> blocks_;
  std::size_t next_block_ = 0;
  std::vector<char> bytes_;
  Unpacker block_;
};

/// The rows of several groups in the order of their numbers. Columns are matched to those of `schema` by name.
std::unique_ptr<Reader> open_row_groups(const std::vector<RowGroup>& groups, const Schema& schema);

/// Stores every row, as group 0 of a row file.
class StoreStage final : public Stage {
 public:
  StoreStage(Plan& plan, const std::string& path);

  Step step(Work& work) override;
  void finish() override { writer_.close(); }

 private:
  std::size_t columns_;
  RowFileWriter writer_;
};

}  // namespace roofyield
