#include "formats/json_object.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace roofyield {

JsonObject::JsonObject(const Json& json, std::string place) : json_(&json), place_(std::move(place)) {
  if (!json.is_object()) throw UsageError("{} must be a JSON object, in braces", place_);
}

JsonObject::JsonObject(const Json& json, std::string place, const std::vector<std::string>& keys)
    : JsonObject(json, std::move(place)) {
  for (const auto& [key, value] : json.items()) {
    if (std::ranges::count(keys, key) > 0 || key == "description" || key == "$schema") continue;

    throw UsageError("{}: there is no key {}; did you mean {}? There are: {}", place_, quote(key),
                     quote(nearest(key, keys)), join(keys));
  }
}

void JsonObject::fail(std::string_view key, std::string_view reason) const {
  throw UsageError("{}: {} {}", place_, quote(key), reason);
}

bool JsonObject::has(std::string_view key) const { return json_->contains(key) && !(*json_)[key].is_null(); }

const Json& JsonObject::at(std::string_view key) const {
  if (!has(key)) fail(key, "is needed");
  return (*json_)[key];
}

double JsonObject::checked(std::string_view key, const Json& value, double min, double max) const {
  const double number = number_of(value);
  if (!(number >= min && number <= max))
    fail(key, fmt::format("cannot be {}; give a number from {:g} to {:g}", quote(to_text(value)), min, max));
  return number;
}

double JsonObject::number(std::string_view key, double min, double max) const {
  return checked(key, at(key), min, max);
}

double JsonObject::number_or(std::string_view key, double min, double max, double fallback) const {
  return has(key) ? number(key, min, max) : fallback;
}

std::string JsonObject::text(std::string_view key) const {
  if (!at(key).is_string()) fail(key, "must be text, in quotes");
  return at(key).get<std::string>();
}

std::string JsonObject::text_or(std::string_view key, const std::string& fallback) const {
  return has(key) ? text(key) : fallback;
}

bool JsonObject::flag(std::string_view key) const {
  if (has(key) && !at(key).is_boolean()) fail(key, "must be true or false");
  return has(key) && at(key).get<bool>();
}

std::vector<const Json*> JsonObject::items(std::string_view key) const {
  if (!has(key)) return {};
  if (!at(key).is_array()) return {&at(key)};
  std::vector<const Json*> list;
  for (const Json& item : at(key)) list.push_back(&item);
  return list;
}

std::vector<double> JsonObject::numbers(std::string_view key, double min, double max, std::size_t count) const {
  std::vector<double> list;
  for (const Json* item : items(key)) list.push_back(checked(key, *item, min, max));
  if (has(key) && count > 0 && list.size() != count)
    fail(key, fmt::format("needs {} numbers, and has {}", count, list.size()));
  return list;
}

std::vector<std::string> JsonObject::texts(std::string_view key) const {
  std::vector<std::string> list;
  for (const Json* item : items(key)) {
    if (!item->is_string()) fail(key, "must hold text, in quotes");
    list.push_back(item->get<std::string>());
  }
  return list;
}

std::vector<JsonObject> JsonObject::objects(std::string_view key, const std::vector<std::string>& keys) const {
  std::vector<JsonObject> list;
  for (const Json* item : items(key))
    list.emplace_back(*item, fmt::format("{}, {} {}", place_, key, list.size() + 1), keys);
  return list;
}

JsonObject JsonObject::object(std::string_view key, const std::vector<std::string>& keys) const {
  return {at(key), fmt::format("{}, {}", place_, key), keys};
}

Json load_named_json(std::string_view folder, const std::string& name, std::string_view noun) {
  const EmbeddedFile* file = find_embedded(folder, name);
  if (file == nullptr && name.find_first_of("./") == std::string::npos) {
    const std::vector<std::string> names = embedded_names(folder);
    throw UsageError("there is no {} {}; did you mean {}? There are: {}. You can also give the path of a JSON file",
                     noun, quote(name), quote(nearest(name, names)), join(names));
  }
  Json json = file != nullptr ? parse_json(file->text, name) : read_json_file(name);
  check_format_version(json, name);
  return json;
}

}  // namespace roofyield
