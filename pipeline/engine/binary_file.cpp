#include "pipeline/engine/binary_file.hpp"

#include <cerrno>
#include <limits>
#include <system_error>

#include "core/error.hpp"

namespace roofyield {

void Packer::put_text(std::string_view text) {
  if (text.size() > std::numeric_limits<std::uint32_t>::max()) throw DataError("a row of over 4 GB cannot be stored");
  put(static_cast<std::uint32_t>(text.size()));
  bytes += text;
}

std::string_view Unpacker::take_bytes(std::size_t count) {
  if (count > rest_.size())
    throw DataError("an intermediate file in the folder of parts is damaged; empty that folder and run again");
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

RecordWriter::RecordWriter(std::string path, std::string_view kind)
    : path_(std::move(path)), file_(path_, std::ios::binary) {
  write(fmt::format("{}\n", kind));
}

void RecordWriter::write(std::string_view bytes) {
  if (!file_.write(bytes.data(), std::ssize(bytes)))
    throw DataError("cannot write {}: {}", path_, std::generic_category().message(errno));
  size_ += bytes.size();
}

std::uint64_t RecordWriter::add(std::string_view record) {
  last_offset_ = size_;
  Packer length;
  length.put<std::uint64_t>(record.size());
  write(length.bytes);
  write(record);
  return last_offset_;
}

void RecordWriter::close() {
  Packer end;
  end.put<std::uint64_t>(0);
  end.put(last_offset_);
  end.put(size_);
  write(end.bytes);
  file_.close();
  if (!file_) throw DataError("cannot write {}: {}", path_, std::generic_category().message(errno));
}

RecordReader::RecordReader(std::string path, std::string_view kind)
    : path_(std::move(path)), file_(path_, std::ios::binary | std::ios::ate) {
  if (!file_) throw DataError("cannot open {}: {}", path_, std::generic_category().message(errno));
  size_ = static_cast<std::uint64_t>(file_.tellg());
  constexpr std::int64_t word = sizeof(std::uint64_t);
  file_.seekg(-word, std::ios::end);
  if (Unpacker(read(word)).take<std::uint64_t>() + 3 * word != size_) fail();
  file_.seekg(0);
  if (read(kind.size() + 1) != fmt::format("{}\n", kind)) fail();
}

void RecordReader::fail() const {
  throw DataError("{} is damaged, or was written by another version of roofyield; delete it and run again", path_);
}

std::string_view RecordReader::read(std::uint64_t count) {
  if (count > size_) fail();
  buffer_.resize(count);
  if (!file_.read(buffer_.data(), std::ssize(buffer_))) fail();
  return buffer_;
}

std::string_view RecordReader::next() { return read(Unpacker(read(sizeof(std::uint64_t))).take<std::uint64_t>()); }

std::string_view RecordReader::at(std::uint64_t offset) {
  file_.seekg(static_cast<std::streamoff>(offset));
  return next();
}

std::string_view RecordReader::last() {
  file_.seekg(static_cast<std::streamoff>(size_ - 2 * sizeof(std::uint64_t)));
  return at(Unpacker(read(sizeof(std::uint64_t))).take<std::uint64_t>());
}

}  // namespace roofyield
