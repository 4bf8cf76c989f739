#pragma once

#include <string>

namespace roofyield {

/// Every setting with its default, range and meaning, for a terminal.
std::string settings_as_text();
/// The same as the table of docs/settings.md.
std::string settings_as_markdown();
/// Every preset with what it sets, for a terminal.
std::string presets_as_text();
std::string yield_tables_as_text();

/// The files of a folder of config/, with what each says of itself.
std::string built_ins_as_text(std::string_view folder);

/// `text` broken into lines of at most 100 letters, each starting with `indent` spaces.
std::string wrapped(const std::string& text, std::size_t indent);

}  // namespace roofyield
