#include "vector/workbook/mended_xlsx.hpp"

#include <cpl_vsi.h>

#include <atomic>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "geo/gdal_support.hpp"
#include "geo/zip_entries.hpp"

namespace roofyield {
namespace {

/// Hours that are neither quoted text, escaped, nor in brackets, as a colour or a duration is.
bool shows_hours(std::string_view code) {
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == 'h' || code[at] == 'H') return true;
    const std::size_t end = code[at] == '['                         ? code.find(']', at)
                            : code.substr(at).starts_with("&quot;") ? code.find("&quot;", at + 1)
                            : code[at] == '\\'                      ? at + 1
                                                                    : at;
    at = std::min(end, code.size());
  }
  return false;
}

/// False when no format needed it.
bool spell_out_hours(std::string& styles) {
  constexpr std::string_view key = "formatCode=\"";
  bool changed = false;
  for (std::size_t at = 0; (at = styles.find(key, at)) != std::string::npos;) {
    at += key.size();
    const std::string code = styles.substr(at, styles.find('"', at) - at);
    if (!shows_hours(code) || lower(code).find("hh") != std::string::npos) continue;
    styles.insert(at, "hh");
    changed = true;
  }
  return changed;
}

/// GDAL 3.6 looks for a sheet's content type only in the first 2,048 bytes of the list. False when it is there.
bool list_sheet_first(std::string& types) {
  constexpr std::string_view sheet_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml";
  constexpr std::size_t bytes_read = 2047;
  const std::size_t at = types.find(sheet_type);
  if (at == std::string::npos || at + sheet_type.size() <= bytes_read) return false;
  const std::size_t list_start = types.find('>', types.find("Types"));
  const std::size_t start = types.rfind('<', at);
  const std::size_t end = types.find("/>", at);
  if (start == std::string::npos || end == std::string::npos || list_start >= start) return false;
  const std::string entry = types.substr(start, end + 2 - start);
  types.erase(start, entry.size());
  types.insert(list_start + 1, entry);
  return true;
}

/// Empty for a part that is absent or over a gigabyte.
std::string read_part(const std::string& path) {
  VsiFile file(path);
  std::string bytes;
  while (file.read(bytes, 1 << 16) > 0) {
    if (bytes.size() > std::size_t{1} << 30) return {};
  }
  return bytes;
}

}  // namespace

std::shared_ptr<const std::string> mended_xlsx(const std::string& path) {
  const std::string name = lower(path);
  if (!name.ends_with(".xlsx") && !name.ends_with(".xlsm")) return std::make_shared<std::string>(path);
  const std::string root = "/vsizip/{" + path + '}';
  std::map<std::string, std::string> mended;
  if (std::string styles = read_part(root + "/xl/styles.xml"); spell_out_hours(styles))
    mended["xl/styles.xml"] = std::move(styles);
  if (std::string types = read_part(root + "/[Content_Types].xml"); list_sheet_first(types))
    mended["[Content_Types].xml"] = std::move(types);
  if (mended.empty()) return std::make_shared<std::string>(path);

  // GDAL remembers what a zip holds by its name, so none is used twice.
  static std::atomic<int> copies{0};
  std::shared_ptr<const std::string> copy(new std::string(fmt::format("/vsimem/workbook-{}.xlsx", ++copies)),
                                          [](const std::string* file) {
                                            VSIUnlink(file->c_str());
                                            delete file;
                                          });
  for (const std::string& part : entries_under(root)) {
    const std::string bytes = mended.contains(part) ? mended.at(part) : read_part(root + '/' + part);
    if (!VsiFile(path_in_zip(*copy, part), "wb").write(bytes))
      throw DataError("cannot read {}: its part {} cannot be copied", path, quote(part));
  }
  return copy;
}

}  // namespace roofyield
