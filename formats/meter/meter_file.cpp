#include "formats/meter/meter_file.hpp"

#include <glob.h>

#include <algorithm>
#include <filesystem>
#include <memory>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "formats/meter/meter_formats.hpp"
#include "formats/meter/meter_layout.hpp"
#include "formats/meter/meter_words.hpp"
#include "vector/workbook/workbook.hpp"

namespace roofyield {
namespace {

/// Whole lines from the start of a file.
std::string first_lines(const TextSource& source) {
  constexpr std::size_t bytes = 1 << 16;
  TextFile file(source);
  std::string head;
  while (head.size() < bytes && file.read(head, bytes)) {
  }
  if (const std::size_t end = head.rfind('\n'); head.size() >= bytes && end != std::string::npos) head.resize(end + 1);
  return head;
}

/// Thai is all bytes above 127, where western text has them one or two at a time.
std::string likely_code_page(std::string_view text) {
  const auto is_high = [](unsigned char c, bool) { return c >= 0xA1; };
  return std::search_n(text.begin(), text.end(), 5, true, is_high) != text.end() ||
                 text.find("\xA4.") != std::string_view::npos
             ? "CP874"
             : "CP1252";
}

TextSource meter_source(const std::string& path, const MeterOptions& options) {
  if (is_workbook(path)) return sheet_as_text(path, options.sheet);
  TextSource source = text_source(path);
  source.encoding = options.encoding;
  if (!source.encoding.empty()) return source;
  if (const std::string head = first_lines(source); !is_utf8(head)) source.encoding = likely_code_page(head);
  return source;
}

}  // namespace

std::vector<std::string> meter_paths(const std::string& setting) {
  if (std::error_code ignored; std::filesystem::exists(setting, ignored) || setting.starts_with("/vsi"))
    return {setting};
  std::vector<std::string> paths;
  for (const std::string& item : split(setting, ',')) {
    glob_t matches{};
    const std::unique_ptr<glob_t, decltype(&globfree)> owner(&matches, globfree);
    // A pattern that matches nothing stays, so that opening it gives the error.
    if (glob(std::string(trim(item)).c_str(), GLOB_NOCHECK, nullptr, &matches) == 0)
      paths.insert(paths.end(), matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  }
  return paths.empty() ? std::vector{setting} : paths;
}

MeterReadings read_meter(const TextSource& source, const MeterOptions& options) {
  if (is_green_button(first_lines(source))) return read_green_button(source);
  const TextTable table(source);
  return is_nem12(table) ? read_nem12(table, options) : read_meter_table(table, options);
}

std::vector<MeterReadings> read_meter_files(const std::string& setting, const MeterOptions& options) {
  std::vector<MeterReadings> files;
  for (const std::string& path : meter_paths(setting))
    files.push_back(read_meter(meter_source(path, options), options));
  // One file that lacks its first reading must not be shifted against the others.
  const bool most_end = 2 * std::ranges::count(files, true, &MeterReadings::stamps_end) > std::ssize(files);
  for (MeterReadings& file : files) {
    if (file.stamps_are_guessed && files.size() > 2) file.stamps_end = most_end;
  }
  return files;
}

bool looks_like_meter_file(const std::string& path, const MeterOptions& options) {
  std::filesystem::path name = lower(path);
  if (name.extension() == ".gz") name.replace_extension();
  if (!is_workbook(path) &&
      std::ranges::count(std::array{".csv", ".tsv", ".txt", ".xml", ".dat"}, name.extension()) == 0)
    return false;
  try {
    const std::string head = first_lines(meter_source(path, options));
    if (is_green_button(head)) return true;
    const TextTable table({.path = "", .name = path, .text = head});
    if (is_nem12(table)) return true;
    const MeterLayout layout = find_meter_layout(table);
    if (std::ranges::any_of(layout.headings,
                            [](const std::string& heading) { return has_word(heading, "lat latitude wkt geometry"); }))
      return false;
    if (!layout.date) return table.rows().size() > 1000 && table.rows().back().cells.size() == 1;
    const bool has_hours =
        layout.time || layout.interval_number || layout.has_day_numbers || !layout.day_columns.empty();
    return has_hours || parse_stamp(table.text(layout.first_row, *layout.date)).value_or(Stamp()).has_time;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace roofyield
