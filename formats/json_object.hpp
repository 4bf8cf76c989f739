#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "core/units.hpp"
#include "formats/json.hpp"

namespace roofyield {

/// Strict access to an object that a person wrote. Every fault is a UsageError that says where it is.
class JsonObject {
 public:
  /// Refuses any key but `keys`, suggesting the nearest. `json` must outlive it.
  JsonObject(const Json& json, std::string place, const std::vector<std::string>& keys);
  /// Allows any key.
  JsonObject(const Json& json, std::string place);

  const std::string& place() const { return place_; }
  const Json& json() const { return *json_; }
  /// False for a null too.
  bool has(std::string_view key) const;
  const Json& at(std::string_view key) const;

  double number(std::string_view key, double min, double max) const;
  double number_or(std::string_view key, double min, double max, double fallback = missing) const;
  std::string text(std::string_view key) const;
  std::string text_or(std::string_view key, const std::string& fallback = "") const;
  bool flag(std::string_view key) const;

  // A list that is absent is empty, and one item may stand for a list of one.

  /// With `count`, a list that is there must have that many.
  std::vector<double> numbers(std::string_view key, double min, double max, std::size_t count = 0) const;
  std::vector<std::string> texts(std::string_view key) const;
  std::vector<JsonObject> objects(std::string_view key, const std::vector<std::string>& keys) const;
  JsonObject object(std::string_view key, const std::vector<std::string>& keys) const;

  [[noreturn]] void fail(std::string_view key, std::string_view reason) const;

 private:
  std::vector<const Json*> items(std::string_view key) const;
  double checked(std::string_view key, const Json& value, double min, double max) const;

  const Json* json_;
  std::string place_;
};

/// The JSON that `name` stands for: a file of config/`folder`, or else the user's file at that path.
/// `noun` is what messages call it. Checks its format version.
Json load_named_json(std::string_view folder, const std::string& name, std::string_view noun);

}  // namespace roofyield
