#pragma once

#include <span>
#include <string>

#include "core/embedded.hpp"
#include "formats/json.hpp"

namespace roofyield {

/// One HTML file from page.html, style.css and every script among `files`, with `data` for those scripts to read.
std::string single_page(std::span<const EmbeddedFile> files, const std::string& title, const Json& data);

}  // namespace roofyield
