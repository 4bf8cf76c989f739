#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "formats/json.hpp"

namespace roofyield::serve {

using Names = std::vector<std::string>;

/// The one declaration of a field of a request or a reply. Reading, checks, defaults and openapi.json come from it.
struct Field {
  /// A name alone is a figure of a reply: a number, or null where it is unknown.
  Field(const char* figure) : name(figure), schema({{"$ref", "#/components/schemas/Value"}}) {}
  Field(std::string key, const char* type, const std::string& meaning);

  /// With one more keyword in its schema.
  Field with(const char* keyword, Json value) const;
  Field or_null() const;
  /// A request's value goes into that setting. `values` are the setting's for each choice, where they differ.
  Field sets(std::string key, Names values = {}) const;
  /// The same, and /api/atlas gives the setting as the field's default.
  Field mirrors(std::string key, Names values = {}) const;
  bool needs(const Field& member) const;

  std::string name;
  Json schema;  ///< As OpenAPI 3.0 writes it. A request is checked against its type and its limits.
  Names choices{};
  std::vector<Field> members{};  ///< Of an object, at every depth, by dotted name.
  std::string setting{};
  Names setting_values{};
  bool shows_default = false;
};

Field number(std::string name, double min, double max, const std::string& unit, const std::string& meaning);
Field flag(std::string name, const std::string& meaning = "");
Field text(std::string name, const std::string& meaning = "");
Field choice(std::string name, const Names& choices, const std::string& meaning = "");
/// A list of `item`, under its name. It has any length unless `most` is given.
Field list(const Field& item, const std::string& meaning = "", std::size_t fewest = 0, std::size_t most = 0);
/// Clients may add members of their own to it.
Field object(std::string name, const std::vector<Field>& members, const std::string& meaning = "");
/// An object that refuses any other member, which a typing slip would otherwise turn into a default.
Field group(std::string name, const std::vector<Field>& members, const std::string& meaning = "");

}  // namespace roofyield::serve
