#include "core/schema.hpp"

#include <utility>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {

void Field::rename(std::string new_name) {
  name = std::move(new_name);
  short_name.clear();
  made_by = Maker::user;
  total = {};
}

std::optional<std::size_t> Schema::find(std::string_view name) const {
  std::optional<std::size_t> found;
  if (name.empty()) return found;
  for (const std::size_t i : written()) {
    if (fields[i].name == name) return i;
    if (!found && same_ignoring_case(trim(fields[i].name), name)) found = i;
  }
  return found;
}

std::size_t Schema::require(std::string_view name, std::string_view wanted_by) const {
  if (const auto found = find(name)) return *found;
  std::vector<std::string> names;
  for (const std::size_t i : written()) names.push_back(fields[i].name);
  if (names.empty()) throw UsageError("{}: there is no column {}; the input has no columns", wanted_by, quote(name));
  throw UsageError("{}: there is no column {}; did you mean {}? The columns are: {}", wanted_by, quote(name),
                   quote(nearest(name, names)), join(names));
}

std::string Schema::unused_name(const std::string& name) const {
  std::string candidate = name;
  for (int n = 2; find(candidate); ++n) candidate = fmt::format("{}_{}", name, n);
  return candidate;
}

void Schema::set_aside(std::size_t column) {
  Field& old = fields[column];
  std::string kept = unused_name(old.name + "_input");
  warn(fmt::format("the input column {} has the same name as a result column, so it is kept as {}", quote(old.name),
                   quote(kept)));
  old.rename(std::move(kept));
}

std::size_t Schema::add_result(Field field) {
  while (const auto clash = find(field.name)) set_aside(*clash);
  field.role = Role::result;
  fields.push_back(std::move(field));
  return fields.size() - 1;
}

std::size_t Schema::add_internal(std::string name, Type type) {
  fields.push_back({.name = std::move(name), .type = type, .role = Role::internal});
  return fields.size() - 1;
}

std::vector<std::size_t> Schema::written() const {
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (fields[i].role != Role::internal) indices.push_back(i);
  }
  return indices;
}

}  // namespace roofyield
