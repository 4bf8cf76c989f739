#include "apps/serve/schema.hpp"

namespace roofyield::serve {

Field::Field(std::string key, const char* type, const std::string& meaning)
    : name(std::move(key)), schema({{"type", type}}) {
  if (!meaning.empty()) schema["description"] = meaning;
}

Field Field::with(const char* keyword, Json value) const {
  Field field = *this;
  field.schema[keyword] = std::move(value);
  return field;
}

Field Field::or_null() const {
  Field field = with("nullable", true);
  if (schema.contains("enum")) field.schema["enum"].push_back(nullptr);
  return field;
}

Field Field::sets(std::string key, Names values) const {
  Field field = with("x-setting", key);
  field.setting = std::move(key);
  field.setting_values = std::move(values);
  if (field.setting_values.empty()) field.setting_values = choices;
  return field;
}

Field Field::mirrors(std::string key, Names values) const {
  Field field = sets(std::move(key), std::move(values));
  field.shows_default = true;
  return field;
}

bool Field::needs(const Field& member) const {
  return std::ranges::count(schema.value("required", Names()), member.name) > 0;
}

Field number(std::string name, double min, double max, const std::string& unit, const std::string& meaning) {
  const Field field(std::move(name), "number", unit.empty() ? meaning : meaning + " (" + unit + ')');
  return field.with("minimum", min).with("maximum", max);
}

Field flag(std::string name, const std::string& meaning) { return {std::move(name), "boolean", meaning}; }

Field text(std::string name, const std::string& meaning) { return {std::move(name), "string", meaning}; }

Field choice(std::string name, const Names& choices, const std::string& meaning) {
  Field field = text(std::move(name), meaning).with("enum", choices);
  field.choices = choices;
  return field;
}

Field list(const Field& item, const std::string& meaning, std::size_t fewest, std::size_t most) {
  Field field = Field(item.name, "array", meaning).with("items", item.schema);
  field.choices = item.choices;
  return most == 0 ? field : field.with("minItems", fewest).with("maxItems", most);
}

Field object(std::string name, const std::vector<Field>& members, const std::string& meaning) {
  Field field(std::move(name), "object", meaning);
  for (const Field& member : members) {
    field.schema["properties"][member.name] = member.schema;
    field.members.push_back(member);
    for (const Field& inner : member.members) field.members.emplace_back(inner).name = member.name + '.' + inner.name;
  }
  return field;
}

Field group(std::string name, const std::vector<Field>& members, const std::string& meaning) {
  return object(std::move(name), members, meaning).with("additionalProperties", false);
}

}  // namespace roofyield::serve
