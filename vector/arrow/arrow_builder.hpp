#pragma once

#include <simdjson.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "vector/arrow/arrow_values.hpp"

namespace roofyield {

/// Makes an Arrow array from values as `append_arrow_values` gives them. The type must outlive it.
class ArrowBuilder {
 public:
  explicit ArrowBuilder(const ArrowSchema& type);

  ArrowBuilder& child(std::size_t index) { return children_[index]; }

  void push_column(const Column& column);
  void push_null();
  void push_real(double value);
  void push_bytes(std::string_view value);
  /// Ends a struct or a list, whose children have been given their values.
  void end_nested();

  /// Hands the values to `array`, which owns them from then on.
  void move_to(ArrowArray& array);

 private:
  template <class Value>
  void put(Value value) {
    values_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void put_offset(std::size_t offset);
  void end_value(bool is_valid);

  void push_integer(std::int64_t value);
  void push_blank(bool is_valid);
  void push_json(simdjson::dom::element value);
  void push_nested_json(simdjson::dom::element value);

  const ArrowSchema* type_;
  char kind_;  ///< The format's first letter, but S for a struct and L for a list or a map.
  std::size_t length_ = 0;
  std::int64_t null_count_ = 0;
  std::string validity_, values_, bytes_;
  std::vector<ArrowBuilder> children_;
};

/// The type of a column that did not come from Arrow, as pyarrow and the C interface write it.
struct PlainArrowType {
  const char *name, *format;
};
PlainArrowType plain_arrow_type(Type type);

}  // namespace roofyield
