#include "core/column.hpp"

#include <cmath>
#include <utility>

#include "core/text.hpp"

namespace roofyield {

void Column::reset(Type type, DecimalMarks decimal_marks) {
  type_ = type;
  decimal_marks_ = decimal_marks;
  reals_.clear();
  integers_.clear();
  cells_.clear();
  bytes_.clear();
  ends_.clear();
}

void Column::push_null() {
  if (is_real(type_)) {
    reals_.push_back(missing);
  } else if (is_integer(type_)) {
    integers_.push_back(0);
    cells_.push_back({Mark::null});
  } else {
    push_cell({}, {Mark::null});
  }
}

void Column::push_number(double value) {
  if (is_real(type_)) {
    push_real(value);
  } else if (exists(value)) {
    push_integer(std::llround(value));
  } else {
    push_null();
  }
}

void Column::push_bytes_or_null(std::string_view value) {
  if (value.empty()) return push_null();
  push_bytes(value);
}

bool Column::has_text(std::size_t row) const { return type_ >= Type::text && !trim(bytes(row)).empty(); }

std::optional<double> Column::to_number(std::size_t row) const {
  if (is_null(row)) return missing;
  if (is_real(type_)) return reals_[row];
  if (is_integer(type_)) return static_cast<double>(integers_[row]);
  if (const auto number = parse_cell_number(bytes(row), cells_[row].decimal_marks)) return number;
  if (says_no_value(bytes(row))) return missing;
  return std::nullopt;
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
    push_cell(other.bytes(row), other.cells_[row]);
  } else {
    std::string text;
    other.append_text(text, row);
    push_cell(text, {other.type_ < Type::text ? Mark::json : Mark::value});
  }
}

void Column::keep(std::span<const std::size_t> rows) {
  Column kept;
  kept.reset(type_, decimal_marks_);
  for (const std::size_t row : rows) kept.push_from(*this, row);
  *this = std::move(kept);
}

}  // namespace roofyield
