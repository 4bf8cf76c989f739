#pragma once

#include <ogr_recordbatch.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "core/column.hpp"

// Arrow values as a batch holds them: dates and times as ISO 8601, and structs, lists and maps as JSON. The text loses
// nothing, so `ArrowBuilder` can make the same values from it. The types are null, boolean, int32, int64, float,
// double, string, binary, date32, time, timestamp, and structs, lists and maps of these. A column
// itself may also be of a narrower integer, of uint32, or of a large string or binary.

namespace roofyield {

/// Owns a struct of the Arrow C interface.
template <class Struct>
struct ArrowOwned : Struct {
  ArrowOwned() : Struct() {}
  ~ArrowOwned() {
    if (this->release != nullptr) this->release(this);
  }
  ArrowOwned(const ArrowOwned&) = delete;
  ArrowOwned& operator=(const ArrowOwned&) = delete;
};

Type column_type_of(const ArrowSchema& type);

/// Appends `count` values of an array, from `first`, to a column of `column_type_of(type)`. A column of text
/// takes JSON as plain text.
void append_arrow_values(const ArrowSchema& type, const ArrowArray& array, std::size_t first, std::size_t count,
                         Column& column);

/// The bytes that those values take in an array of strings or binary data.
std::size_t arrow_bytes(const ArrowSchema& type, const ArrowArray& array, std::size_t first, std::size_t count);

/// A map is a JSON object when its keys are text, and else a list of objects with a key and a value.
inline bool is_map_of_names(const ArrowSchema& type) {
  return type.format[1] == 'm' && type.children[0]->children[0]->format[0] == 'u';
}

}  // namespace roofyield
