#pragma once

#include <string>
#include <string_view>

namespace roofyield {

bool is_utf8(std::string_view text);

/// For matching names: in lower case in every script, and with accents composed, so that each has one spelling.
std::string folded(std::string_view text);

/// Appends `text` as a JSON string. A byte that is not UTF-8 is read as Latin-1, so the result always parses.
void append_json_string(std::string& out, std::string_view text);

}  // namespace roofyield
