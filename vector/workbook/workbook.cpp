#include "vector/workbook/workbook.hpp"

#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "geo/gdal_support.hpp"
#include "vector/iso_time.hpp"
#include "vector/workbook/mended_xlsx.hpp"

namespace roofyield {
namespace {

/// GDAL writes dates as 2024/02/29 13:05:09, and Excel stores 0.1 as 0.10000000000000001.
std::string as_typed(std::string cell) {
  if (cell.size() >= 10 && cell[4] == '/' && cell[7] == '/') {
    std::string iso = cell;
    iso[4] = iso[7] = '-';
    if (iso.size() > 10 && iso[10] == ' ') iso[10] = 'T';
    if (date_type_of(iso) != Type::text) return iso;
  }
  const auto number = parse_number(cell);
  if (!number) return cell;
  const bool is_long = cell.size() >= 17 && cell.find('.') != std::string::npos;
  const bool is_stored =
      cell.find("E-") != std::string::npos || cell.find("E+") != std::string::npos ||
      (is_long && (cell == fmt::format("{:.17g}", *number) || cell == fmt::format("{:.16g}", *number) ||
                   cell == fmt::format("{:.16f}", *number)));
  return is_stored ? fmt::format("{}", *number) : cell;
}

/// Rows that are only formatted do not count.
std::int64_t count_filled_rows(OGRLayer& sheet) {
  std::int64_t count = 0;
  for (const auto& row : sheet) {
    bool is_filled = false;
    for (int i = 0; i < row->GetFieldCount() && !is_filled; ++i) is_filled = !trim(row->GetFieldAsString(i)).empty();
    if (is_filled) ++count;
  }
  return count;
}

OGRLayer& choose_sheet(GDALDataset& book, const std::string& path, const std::string& wanted) {
  for (OGRLayer* sheet : book.GetLayers()) {
    if (same_ignoring_case(sheet->GetName(), wanted)) return *sheet;
  }
  std::vector<std::string> names;
  OGRLayer* longest = nullptr;
  std::int64_t most_rows = 0;
  for (OGRLayer* sheet : book.GetLayers()) {
    const std::int64_t rows = count_filled_rows(*sheet);
    if (rows > 0) names.emplace_back(sheet->GetName());
    if (rows <= most_rows) continue;
    longest = sheet;
    most_rows = rows;
  }
  if (!wanted.empty()) throw UsageError("{} has no sheet {}; its sheets are: {}", path, quote(wanted), join(names));
  if (longest == nullptr) throw DataError("{} has only empty sheets", path);
  if (names.size() > 1)
    warn(fmt::format("{} has the sheets {}; only the longest, {}, is read", path, join(names),
                     quote(longest->GetName())));
  return *longest;
}

}  // namespace

bool is_workbook(const std::string& path) {
  const std::string name = lower(path);
  return name.ends_with(".xlsx") || name.ends_with(".xlsm") || name.ends_with(".xls") || name.ends_with(".ods");
}

TextSource sheet_as_text(const std::string& path, const std::string& sheet) {
  start_gdal();
  if (kind_of(path) == PathKind::absent) throw DataError("cannot open {}: there is no such file; check the path", path);
  const GdalErrors errors;
  // The first row comes as a row like any other.
  const std::array settings{CPLConfigOptionSetter("OGR_XLSX_HEADERS", "DISABLE", false),
                            CPLConfigOptionSetter("OGR_XLS_HEADERS", "DISABLE", false),
                            CPLConfigOptionSetter("OGR_ODS_HEADERS", "DISABLE", false)};
  // GDAL's workbook drivers take a path that starts with /vsizip/ for the workbook's own contents.
  const auto mended = mended_xlsx(path.starts_with("/vsizip/") ? "/vsisubfile/0," + path : path);
  const Dataset book(GDALDataset::Open(mended->c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR));
  if (!book)
    throw DataError("cannot open {} as a workbook: {}. Check that the file is complete", path, errors.reason());

  const auto stored = std::make_shared<ScratchFile>();
  GIntBig lines = 0;
  for (const auto& row : choose_sheet(*book, path, sheet)) {
    std::string line(std::max<GIntBig>(row->GetFID() - lines - 1, 0), '\n');
    lines = row->GetFID();
    for (int i = 0; i < row->GetFieldCount(); ++i) {
      CPLString cell = as_typed(row->GetFieldAsString(i));
      if (!cell.empty()) line += '"' + cell.replaceAll('"', "\"\"") + '"';
      line += i + 1 < row->GetFieldCount() ? ',' : '\n';
    }
    stored->append(line.data(), line.size());
  }
  if (errors.failed()) throw DataError("cannot read {}: {}. It is damaged; get it again", path, errors.reason());
  return {.path = stored->path(), .name = path, .stored = stored, .is_sheet = true};
}

}  // namespace roofyield
