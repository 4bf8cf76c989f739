#pragma once

#include <unordered_map>
#include <unordered_set>

#include "core/batch.hpp"
#include "vector/city/city_source.hpp"

namespace roofyield::city {

/// The columns that hold the attributes of a file's buildings, in order of first appearance.
class CityColumns {
 public:
  void note(const Attribute& attribute);
  std::size_t size() const { return fields_.size(); }
  std::vector<Field> fields() const;

  /// Appends a row to the first columns of `batch`. False when an attribute does not fit what was noted.
  bool push(const std::vector<Attribute>& attributes, Batch& batch) const;

 private:
  struct Noted {
    std::string name;
    std::optional<Type> type{};
    bool has_huge_integer = false;  ///< One that a real would round.
  };

  std::vector<Noted> fields_;
  std::unordered_map<std::string, std::size_t> by_path_;
  std::unordered_set<std::string> names_;
};

/// The narrowest type for a whole number.
Type integer_type(std::int64_t value);

}  // namespace roofyield::city
