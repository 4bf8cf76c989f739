#include "vector/arrow/arrow_builder.hpp"

#include <limits>

#include "core/error.hpp"
#include "geo/gdal_support.hpp"
#include "vector/arrow/arrow_time.hpp"

namespace roofyield {
namespace {

void append_bit(std::string& bits, std::size_t at, bool value) {
  if (at % 8 == 0) bits += '\0';
  if (value) bits.back() = static_cast<char>(bits.back() | 1 << at % 8);
}

double real_in(simdjson::dom::element value) {
  if (!value.is_string()) return value.get_double();
  const std::string_view word = value.get_string();
  if (word == "NaN") return std::numeric_limits<double>::quiet_NaN();
  return word == "Infinity" ? std::numeric_limits<double>::infinity() : -std::numeric_limits<double>::infinity();
}

/// What an exported array points to.
struct ExportedArray {
  explicit ExportedArray(std::size_t child_count) : children(child_count) {}

  std::array<std::string, 3> buffers;
  std::array<const void*, 3> addresses{};
  std::vector<ArrowOwned<ArrowArray>> children;
  std::vector<ArrowArray*> child_addresses;
};

}  // namespace

ArrowBuilder::ArrowBuilder(const ArrowSchema& type) : type_(&type), kind_(type.format[0]) {
  if (kind_ == '+') kind_ = type.format[1] == 's' ? 'S' : 'L';
  if (kind_ == 'U' || kind_ == 'Z') kind_ = kind_ == 'U' ? 'u' : 'z';
  if (kind_ == 'u' || kind_ == 'z' || kind_ == 'L') put_offset(0);
  for (std::int64_t i = 0; i < type.n_children; ++i) children_.emplace_back(*type.children[i]);
}

void ArrowBuilder::put_offset(std::size_t offset) {
  if (type_->format[0] == 'U' || type_->format[0] == 'Z') return put(static_cast<std::int64_t>(offset));
  if (offset > std::numeric_limits<std::int32_t>::max())
    throw DataError("the column {} holds over 2 GB in one batch of rows, which is too much for an Arrow array",
                    type_->name);
  put(static_cast<std::int32_t>(offset));
}

void ArrowBuilder::end_value(bool is_valid) {
  if (kind_ == 'u' || kind_ == 'z') put_offset(bytes_.size());
  if (kind_ == 'L') put_offset(children_[0].length_);
  append_bit(validity_, length_++, is_valid);
  if (!is_valid) ++null_count_;
}

void ArrowBuilder::end_nested() { end_value(true); }

void ArrowBuilder::push_null() { push_blank(false); }

/// A member that may not be null needs a value even where its struct is null. Nobody sees that value.
void ArrowBuilder::push_blank(bool is_valid) {
  switch (kind_) {
    case 'b': append_bit(values_, length_, false); break;
    case 'i':
    case 'f': put(std::int32_t{0}); break;
    case 'l':
    case 'g': put(std::int64_t{0}); break;
    case 't': values_.append(ArrowTime(type_->format).is_32_bits() ? 4 : 8, '\0'); break;
    case 'u': bytes_ += is_valid ? "0" : ""; break;  // It may be on its way to be a decimal.
    case 'S':
      for (ArrowBuilder& member : children_) member.push_blank((member.type_->flags & ARROW_FLAG_NULLABLE) == 0);
      break;
    default: break;
  }
  end_value(is_valid);
}

void ArrowBuilder::push_integer(std::int64_t value) {
  if (kind_ == 'b') {
    append_bit(values_, length_, value != 0);
  } else if (kind_ == 'i' || (kind_ == 't' && ArrowTime(type_->format).is_32_bits())) {
    if (value != static_cast<std::int32_t>(value))
      throw DataError("{} is too large for the 32-bit column {}", value, type_->name);
    put(static_cast<std::int32_t>(value));
  } else {
    put(value);
  }
  end_value(true);
}

void ArrowBuilder::push_real(double value) {
  if (kind_ == 'f') {
    put(static_cast<float>(value));
  } else {
    put(value);
  }
  end_value(true);
}

void ArrowBuilder::push_bytes(std::string_view value) {
  if (kind_ == 't') return push_integer(ArrowTime(type_->format).parse(value));
  bytes_ += value;
  end_value(true);
}

void ArrowBuilder::push_json(simdjson::dom::element value) {
  if (value.is_null()) return push_null();
  switch (kind_) {
    case 'b': return push_integer(value.get_bool().value() ? 1 : 0);
    case 'i':
    case 'l': return push_integer(value.get_int64());
    case 'f':
    case 'g': return push_real(real_in(value));
    case 'z': return push_bytes(from_hexadecimal(value.get_string()));
    case 'S':
    case 'L': return push_nested_json(value);
    default: return push_bytes(value.get_string());
  }
}

void ArrowBuilder::push_nested_json(simdjson::dom::element value) {
  if (kind_ == 'S') {
    const simdjson::dom::object members = value.get_object();
    if (members.size() != children_.size())
      throw DataError("a value of the column {} does not have the members of the column's struct type", type_->name);
    auto builder = children_.begin();
    for (const simdjson::dom::key_value_pair member : members) (builder++)->push_json(member.value);
  } else if (is_map_of_names(*type_)) {
    const simdjson::dom::object members = value.get_object();
    ArrowBuilder& entries = children_[0];
    for (const simdjson::dom::key_value_pair member : members) {
      entries.child(0).push_bytes(member.key);
      entries.child(1).push_json(member.value);
      entries.end_nested();
    }
  } else {
    const simdjson::dom::array items = value.get_array();
    for (const simdjson::dom::element item : items) children_[0].push_json(item);
  }
  end_nested();
}

void ArrowBuilder::push_column(const Column& column) {
  simdjson::dom::parser parser;
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (column.is_null(row)) {
      push_null();
    } else if (is_real(column.type())) {
      push_real(column.real(row));
    } else if (is_integer(column.type())) {
      push_integer(column.integer(row));
    } else if (kind_ != 'S' && kind_ != 'L') {
      push_bytes(column.bytes(row));
    } else {
      try {
        push_json(parser.parse(column.bytes(row).data(), column.bytes(row).size()));
      } catch (const simdjson::simdjson_error& error) {
        throw DataError("a value of the column {} does not fit its type: {}", type_->name, error.what());
      }
    }
  }
}

void ArrowBuilder::move_to(ArrowArray& array) {
  auto exported = std::make_unique<ExportedArray>(children_.size());
  exported->buffers = {std::move(validity_), std::move(values_), std::move(bytes_)};
  for (std::size_t i = 0; i < exported->buffers.size(); ++i) exported->addresses[i] = exported->buffers[i].data();
  for (std::size_t i = 0; i < children_.size(); ++i) {
    children_[i].move_to(exported->children[i]);
    exported->child_addresses.push_back(&exported->children[i]);
  }
  array = {};
  array.length = static_cast<std::int64_t>(length_);
  array.null_count = null_count_;
  array.n_buffers = 2;
  if (kind_ == 'n') array.n_buffers = 0;
  if (kind_ == 'S') array.n_buffers = 1;
  if (kind_ == 'u' || kind_ == 'z') array.n_buffers = 3;
  array.buffers = exported->addresses.data();
  array.n_children = std::ssize(children_);
  array.children = exported->child_addresses.data();
  array.private_data = exported.release();
  array.release = [](ArrowArray* released) {
    delete static_cast<ExportedArray*>(released->private_data);
    released->release = nullptr;
  };
}

PlainArrowType plain_arrow_type(Type type) {
  if (type == Type::boolean) return {"bool", "b"};
  if (is_integer(type)) return {"int64", "l"};
  if (is_real(type)) return {"double", "g"};
  if (type == Type::binary) return {"large_binary", "Z"};
  return {"large_string", "U"};
}

}  // namespace roofyield
