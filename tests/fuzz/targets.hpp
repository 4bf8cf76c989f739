#pragma once

#include <map>
#include <string>
#include <string_view>

namespace roofyield::fuzz {

/// Feeds bytes to one family of parsers. Refusing them with an Error is fine; any other exception is a fault.
using Target = void (*)(std::string_view bytes);

/// By the name of their folder in `seeds/`.
const std::map<std::string, Target>& targets();

void citygml(std::string_view bytes);
void cityjson(std::string_view bytes);
void csv(std::string_view bytes);
void geojson(std::string_view bytes);
void wkb(std::string_view bytes);

/// Throws something that is no Error, which the fuzzer takes for a crash.
void require(bool holds, const char* invariant);

/// A file in GDAL's memory that holds the bytes. It lives until the next call with that name.
std::string in_memory(const std::string& name, std::string_view bytes);

/// Whether the input in hand also goes through the slow steps after its parser, such as simulating a year.
inline bool is_thorough = true;

}  // namespace roofyield::fuzz
