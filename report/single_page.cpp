#include "report/single_page.hpp"

#include <algorithm>
#include <map>

#include "report/qgis_style.hpp"

namespace roofyield {

std::string single_page(std::span<const EmbeddedFile> files, const std::string& title, const Json& data) {
  std::map<std::string, std::string> parts{{"title", markup_escaped(title)}};
  for (const char c : to_text(data)) parts["data"] += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  for (const EmbeddedFile& file : files) {
    if (file.name.ends_with(".js")) parts["script"] += file.text;
    if (file.name.ends_with(".css")) parts["style"] += file.text;
  }
  for (const EmbeddedFile& file : library_files()) parts[std::string(file.name)] = file.text;
  // One pass, so that a user's text is never taken for a placeholder.
  std::string html;
  std::string_view rest = std::ranges::find(files, "page.html", &EmbeddedFile::name)->text;
  for (std::size_t open = rest.find("{{"); open != std::string_view::npos; open = rest.find("{{")) {
    const std::size_t close = rest.find("}}", open);
    html.append(rest.substr(0, open)).append(parts.at(std::string(rest.substr(open + 2, close - open - 2))));
    rest.remove_prefix(close + 2);
  }
  return html.append(rest);
}

}  // namespace roofyield
