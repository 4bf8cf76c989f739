#pragma once

#include <cstdint>
#include <cstring>
#include <fstream>
#include <string>
#include <string_view>
#include <type_traits>

#include "core/batch.hpp"

namespace roofyield {

/// Builds bytes from plain values, in this machine's byte order, and from texts, each after its length.
class Packer {
 public:
  template <class Value>
  void put(const Value& value) {
    static_assert(std::is_trivially_copyable_v<Value>);
    bytes.append(reinterpret_cast<const char*>(&value), sizeof(Value));
  }
  void put_text(std::string_view text);

  std::string bytes;
};

/// Takes apart what a Packer built. Throws a DataError when the bytes run out.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes = {}) : rest_(bytes) {}

  template <class Value>
  Value take() {
    Value value{};
    std::memcpy(static_cast<void*>(&value), take_bytes(sizeof(Value)).data(), sizeof(Value));
    return value;
  }
  std::string_view take_text() { return take_bytes(take<std::uint32_t>()); }
  bool empty() const { return rest_.empty(); }

 private:
  std::string_view take_bytes(std::size_t count);

  std::string_view rest_;
};

/// A row's status, geometry and first `columns` cells, without loss. A column that no stage has filled gives a null.
std::string pack_row(const Batch& batch, std::size_t row, std::size_t columns);
/// Appends that row to a batch whose first columns have the same types.
void unpack_row(std::string_view bytes, std::int64_t number, Batch& batch);

void pack_schema(const Schema& schema, Packer& out);
Schema unpack_schema(Unpacker& in);

/// A file of records, whose first line names its kind and version.
class RecordWriter {
 public:
  RecordWriter(std::string path, std::string_view kind);

  /// Returns the record's offset. A record is not empty.
  std::uint64_t add(std::string_view record);
  /// Marks the end, without which the file cannot be read.
  void close();

 private:
  void write(std::string_view bytes);

  std::string path_;
  std::ofstream file_;
  std::uint64_t size_ = 0, last_offset_ = 0;
};

/// Throws a DataError for a file of another kind or version, or one that is cut short.
class RecordReader {
 public:
  RecordReader(std::string path, std::string_view kind);

  /// The next record, which lasts until the next call. It is empty at the end.
  std::string_view next();
  std::string_view at(std::uint64_t offset);
  std::string_view last();

 private:
  std::string_view read(std::uint64_t count);
  [[noreturn]] void fail() const;

  std::string path_;
  std::ifstream file_;
  std::uint64_t size_ = 0;
  std::string buffer_;
};

}  // namespace roofyield
