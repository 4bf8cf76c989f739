#include "pipeline/parts/row_file.hpp"

#include <algorithm>
#include <queue>

#include "core/error.hpp"
#include "core/text.hpp"
#include "pipeline/engine/binary_file.hpp"

namespace roofyield {
namespace {

constexpr std::string_view row_file_kind = "roofyield rows 2";
constexpr std::size_t row_block_bytes = 128 << 10;
constexpr std::size_t most_waiting_row_bytes = 64 << 20;

bool is_same_column(const Field& a, const Field& b) {
  return a.name == b.name && (a.role == Role::internal) == (b.role == Role::internal);
}

class RowGroupsReader final : public Reader {
 public:
  RowGroupsReader(const std::vector<RowGroup>& groups, const Schema& schema) {
    schema_ = schema;
    sources_.reserve(groups.size());
    for (const RowGroup& group : groups) {
      RowCursor cursor(group);
      if (cursor.at_end()) continue;
      queue_.emplace(cursor.number(), sources_.size());
      std::vector<std::optional<std::size_t>> columns = match_columns(cursor);
      sources_.push_back({std::move(cursor), std::move(columns)});
    }
  }

  Chunk next(std::size_t most_rows) override {
    const auto rows = std::make_shared<Packer>();
    std::size_t count = 0;
    for (; count < most_rows && rows->bytes.size() < chunk_bytes && !queue_.empty(); ++count) {
      const std::size_t source = queue_.top().second;
      queue_.pop();
      RowCursor& cursor = sources_[source].cursor;
      rows->put(source);
      rows->put(cursor.number());
      rows->put_text(cursor.take());
      if (!cursor.at_end()) queue_.emplace(cursor.number(), source);
    }
    return {count, [this, rows](Batch& batch) { decode(Unpacker(rows->bytes), batch); }};
  }

  double progress() const override { return missing; }

 private:
  struct Source {
    RowCursor cursor;
    /// For each column of the reader, the file's own. Empty when the file has the very same columns.
    std::vector<std::optional<std::size_t>> columns;
  };
  /// A source's next row number, and the source.
  using Turn = std::pair<std::int64_t, std::size_t>;

  std::vector<std::optional<std::size_t>> match_columns(const RowCursor& cursor) const {
    const std::vector<Field>& own = cursor.schema().fields;
    const auto is_identical = [](const Field& a, const Field& b) { return is_same_column(a, b) && a.type == b.type; };
    if (std::ranges::equal(own, schema_.fields, is_identical)) return {};
    std::vector<std::optional<std::size_t>> columns(schema_.fields.size());
    for (std::size_t from = 0; from < own.size(); ++from) {
      std::size_t to = 0;
      while (to < columns.size() && (columns[to] || !is_same_column(own[from], schema_.fields[to]))) ++to;
      if (to < columns.size()) {
        columns[to] = from;
      } else if (own[from].role != Role::internal) {
        throw DataError(
            "{} has the column {}, which a run in one process would not have, since the input's files have different "
            "columns; set shards to a number",
            cursor.path(), quote(own[from].name));
      }
    }
    return columns;
  }

  void decode(Unpacker rows, Batch& batch) const {
    batch.status.clear();
    batch.row_numbers.clear();
    Batch stored;
    while (!rows.empty()) {
      const Source& source = sources_[rows.take<std::size_t>()];
      const auto number = rows.take<std::int64_t>();
      if (source.columns.empty()) {
        unpack_row(rows.take_text(), number, batch);
        continue;
      }
      stored.reset(source.cursor.schema(), 0, 0);
      unpack_row(rows.take_text(), number, stored);
      batch.status.push_back(stored.status[0]);
      batch.row_numbers.push_back(number);
      batch.geometry.push_from(stored.geometry, 0);
      for (std::size_t i = 0; i < source.columns.size(); ++i) {
        if (const std::optional<std::size_t> from = source.columns[i]) {
          batch.columns[i].push_from(stored.columns[*from], 0);
        } else {
          batch.columns[i].push_null();
        }
      }
    }
  }

  std::vector<Source> sources_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> queue_;
};

}  // namespace

RowFileWriter::RowFileWriter(const std::string& path, Schema schema)
    : file_(path, row_file_kind), schema_(std::move(schema)) {}

void RowFileWriter::add(std::int64_t group, std::int64_t number, std::string_view row) {
  Packer& rows = waiting_[group];
  const std::size_t before = rows.bytes.size();
  rows.put(number);
  rows.put_text(row);
  waiting_bytes_ += rows.bytes.size() - before;
  if (rows.bytes.size() >= row_block_bytes) write_block(group, rows);
  if (waiting_bytes_ < most_waiting_row_bytes) return;
  for (auto& [other, its_rows] : waiting_) write_block(other, its_rows);
  waiting_.clear();
}

void RowFileWriter::write_block(std::int64_t group, Packer& rows) {
  if (rows.bytes.empty()) return;
  blocks_.push_back({group, Unpacker(rows.bytes).take<std::int64_t>(), file_.add(rows.bytes)});
  waiting_bytes_ -= rows.bytes.size();
  rows.bytes.clear();
}

void RowFileWriter::close() {
  for (auto& [group, rows] : waiting_) write_block(group, rows);
  Packer index;
  pack_schema(schema_, index);
  for (const RowBlock& block : blocks_) index.put(block);
  file_.add(index.bytes);
  file_.close();
}

RowCursor::RowCursor(RowGroup group) : group_(std::move(group)) {
  RecordReader file(group_.path, row_file_kind);
  Unpacker index(file.last());
  schema_ = unpack_schema(index);
  while (!index.empty()) {
    const auto block = index.take<RowBlock>();
    if (block.group == group_.group) blocks_.push_back(block);
  }
}

std::int64_t RowCursor::number() const {
  return group_.first_row + (block_.empty() ? blocks_[next_block_].first_row : Unpacker(block_).take<std::int64_t>());
}

std::string_view RowCursor::take() {
  if (block_.empty()) {
    RecordReader file(group_.path, row_file_kind);
    const std::string_view read = file.at(blocks_[next_block_++].offset);
    bytes_.assign(read.begin(), read.end());
    block_ = Unpacker({bytes_.data(), bytes_.size()});
  }
  block_.take<std::int64_t>();
  return block_.take_text();
}

std::unique_ptr<Reader> open_row_groups(const std::vector<RowGroup>& groups, const Schema& schema) {
  return std::make_unique<RowGroupsReader>(groups, schema);
}

StoreStage::StoreStage(Plan& plan, const std::string& path)
    : columns_(plan.schema.fields.size()), writer_(path, plan.schema) {}

Stage::Step StoreStage::step(Work& /*work*/) {
  return [this](Work& work) {
    std::vector<std::string> rows(work.batch.size());
    for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = pack_row(work.batch, row, columns_);
    work.commits.emplace_back([this, rows = std::move(rows), numbers = work.batch.row_numbers] {
      for (std::size_t row = 0; row < rows.size(); ++row) writer_.add(0, numbers[row], rows[row]);
    });
  };
}

}  // namespace roofyield
