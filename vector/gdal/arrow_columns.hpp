#pragma once

#include <cstddef>
#include <string_view>

#include "core/column.hpp"

struct ArrowArray;

namespace roofyield {

/// True for the Arrow formats that `append_arrow` reads: booleans, integers, floats, strings and binary.
bool is_plain_arrow_format(std::string_view format);

/// Appends `count` values of an Arrow array, from `first`, to a column of the matching kind.
void append_arrow(const ArrowArray& array, char format, std::size_t first, std::size_t count, Column& column);

/// The bytes that those values take in a string or binary array.
std::size_t arrow_bytes(const ArrowArray& array, char format, std::size_t first, std::size_t count);

}  // namespace roofyield
