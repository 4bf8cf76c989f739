#include "vector/gdal/arrow_columns.hpp"

#include <ogr_recordbatch.h>

namespace roofyield {
namespace {

bool bit(const void* bits, std::size_t index) {
  return (static_cast<const std::uint8_t*>(bits)[index / 8] >> index % 8 & 1) != 0;
}

template <class Value>
Value item(const ArrowArray& array, std::size_t index) {
  return static_cast<const Value*>(array.buffers[1])[index];
}

std::size_t byte_offset(const ArrowArray& array, char format, std::size_t index) {
  return format == 'U' || format == 'Z' ? item<std::int64_t>(array, index) : item<std::int32_t>(array, index);
}

}  // namespace

bool is_plain_arrow_format(std::string_view format) {
  return format.size() == 1 && std::string_view("bcCsSiIlfguUzZ").find(format[0]) != std::string_view::npos;
}

void append_arrow(const ArrowArray& array, char format, std::size_t first, std::size_t count, Column& column) {
  const void* validity = array.null_count != 0 ? array.buffers[0] : nullptr;
  for (std::size_t i = array.offset + first; i < array.offset + first + count; ++i) {
    if (validity != nullptr && !bit(validity, i)) {
      column.push_null();
      continue;
    }
    switch (format) {
      case 'b': column.push_integer(bit(array.buffers[1], i) ? 1 : 0); break;
      case 'c': column.push_integer(item<std::int8_t>(array, i)); break;
      case 'C': column.push_integer(item<std::uint8_t>(array, i)); break;
      case 's': column.push_integer(item<std::int16_t>(array, i)); break;
      case 'S': column.push_integer(item<std::uint16_t>(array, i)); break;
      case 'i': column.push_integer(item<std::int32_t>(array, i)); break;
      case 'I': column.push_integer(item<std::uint32_t>(array, i)); break;
      case 'l': column.push_integer(item<std::int64_t>(array, i)); break;
      case 'f': column.push_real(item<float>(array, i)); break;
      case 'g': column.push_real(item<double>(array, i)); break;
      default: {
        const std::size_t begin = byte_offset(array, format, i);
        column.push_bytes(
            {static_cast<const char*>(array.buffers[2]) + begin, byte_offset(array, format, i + 1) - begin});
      }
    }
  }
}

std::size_t arrow_bytes(const ArrowArray& array, char format, std::size_t first, std::size_t count) {
  return byte_offset(array, format, array.offset + first + count) - byte_offset(array, format, array.offset + first);
}

}  // namespace roofyield
