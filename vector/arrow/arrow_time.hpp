#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/schema.hpp"

namespace roofyield {

/// Turns the counts of an Arrow date32, time or timestamp into ISO 8601 and back, exactly. A timestamp that has a time
/// zone is written in UTC. A value outside the years 0 to 9999, or outside the day, is written as its count.
class ArrowTime {
 public:
  explicit ArrowTime(std::string_view format);

  Type column_type() const { return type_; }
  bool is_32_bits() const { return type_ == Type::date || (type_ == Type::time && ticks_per_second_ <= 1000); }

  void append(std::string& out, std::int64_t count) const;
  /// Reads only what `append` writes. Throws a DataError.
  std::int64_t parse(std::string_view text) const;

 private:
  Type type_ = Type::datetime;
  std::int64_t ticks_per_second_ = 1;
  bool is_utc_ = false;
};

}  // namespace roofyield
