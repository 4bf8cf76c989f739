#include "core/column.hpp"

#include <algorithm>
#include <utility>

#include "core/text.hpp"

namespace roofyield {

void Column::reset(Type type, DecimalMarks decimal_marks) {
  type_ = type;
  decimal_marks_ = decimal_marks;
  reals_.clear();
  integers_.clear();
  marks_.clear();
  bytes_.clear();
  ends_.clear();
}

void Column::push_null() {
  if (is_real(type_)) {
    reals_.push_back(missing);
  } else if (is_integer(type_)) {
    integers_.push_back(0);
    marks_.push_back(Mark::null);
  } else {
    push_marked({}, Mark::null);
  }
}

std::optional<double> Column::to_number(std::size_t row) const {
  if (is_null(row)) return missing;
  if (is_real(type_)) return reals_[row];
  if (is_integer(type_)) return static_cast<double>(integers_[row]);
  if (trim(bytes(row)).empty()) return missing;
  return parse_cell_number(bytes(row), decimal_marks_);
}

void Column::append_text(std::string& out, std::size_t row) const {
  if (is_null(row)) return;
  if (type_ == Type::real) {
    append_number(out, reals_[row]);
  } else if (type_ == Type::real32) {
    append_number(out, static_cast<float>(reals_[row]));
  } else if (is_integer(type_)) {
    append_number(out, integers_[row]);
  } else if (type_ == Type::binary) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    for (const char byte : bytes(row)) out += {digits[byte >> 4 & 15], digits[byte & 15]};
  } else {
    out.append(bytes(row));
  }
}

void Column::push_from(const Column& other, std::size_t row) {
  if (other.is_null(row)) {
    push_null();
  } else if (is_real(type_)) {
    push_real(is_real(other.type_) ? other.real(row) : static_cast<double>(other.integer(row)));
  } else if (is_integer(type_)) {
    push_integer(other.integer(row));
  } else if (other.type_ == type_) {
    push_marked(other.bytes(row), other.marks_[row]);
  } else {
    std::string text;
    other.append_text(text, row);
    push_marked(text, other.type_ < Type::text ? Mark::json : Mark::value);
  }
}

void Column::keep(std::span<const std::size_t> rows) {
  Column kept(type_);
  for (const std::size_t row : rows) kept.push_from(*this, row);
  *this = std::move(kept);
}

}  // namespace roofyield
