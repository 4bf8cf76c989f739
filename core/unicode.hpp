#pragma once

#include <string>
#include <string_view>

namespace roofyield {

/// The length of the well-formed UTF-8 character that `text` starts with, or 0.
std::size_t utf8_length(std::string_view text);
bool is_utf8(std::string_view text);

/// True when `bytes`, the start of a text file, are UTF-16, with or without a byte-order mark.
bool is_utf16(std::string_view bytes);

/// For matching names: in lower case in every script, and with accents composed, so that each has one spelling.
std::string folded(std::string_view text);

/// Appends `text` as a JSON string. A byte that is not UTF-8 is read as Latin-1, so the result always parses.
void append_json_string(std::string& out, std::string_view text);

}  // namespace roofyield
