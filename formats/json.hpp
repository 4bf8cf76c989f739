#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace roofyield {

using Json = nlohmann::ordered_json;

/// Parses JSON that a person wrote. Comments are allowed; a repeated key, which would hide a value, is not.
/// Throws a UsageError that starts with `name` and gives the line.
Json parse_json(std::string_view text, const std::string& name);
/// The same for a file in UTF-8 or UTF-16. One that cannot be read is a DataError.
Json read_json_file(const std::string& path);
/// Parses JSON that a service wrote. Throws a DataError.
Json parse_reply(std::string_view text);

/// Throws a UsageError when an object's "version" is not one that this release reads. None means 1.
void check_format_version(const Json& object, const std::string& name);

/// Bytes that are not UTF-8, as a path may hold, are replaced.
std::string to_text(const Json& json, int indent = -1);

// Lenient access, for replies: what is absent or of another type is null, missing or empty.

/// `path` is a list of keys, each after a slash.
const Json& member_at(const Json& json, std::string_view path);
/// A number, or a string that holds one.
double number_of(const Json& json);
inline double number_at(const Json& json, std::string_view path) { return number_of(member_at(json, path)); }
std::string text_at(const Json& json, std::string_view path);

}  // namespace roofyield
