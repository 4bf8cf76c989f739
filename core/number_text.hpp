#pragma once

#include <cstddef>
#include <cstdint>

namespace roofyield {

/// The room that `write_number` needs, which is more than the longest number since it copies in whole blocks.
inline constexpr std::size_t room_for_number = 48;

/// Writes the shortest text that reads back as the same number, as fmt's "{}" does. Returns its end.
char* write_number(char* out, double value);
char* write_number(char* out, std::int64_t value);

}  // namespace roofyield
