#pragma once

#include <span>
#include <string>

#include "core/embedded.hpp"
#include "formats/json.hpp"

namespace roofyield {

/// Leaflet and Chart.js. Each script starts with its licence.
std::span<const EmbeddedFile> library_files();

/// One HTML file from page.html and every style and script among `files`, with `data` for those scripts to read.
/// It holds those of the library files that page.html names.
std::string single_page(std::span<const EmbeddedFile> files, const std::string& title, const Json& data);

}  // namespace roofyield
