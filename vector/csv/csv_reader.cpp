#include <algorithm>
#include <filesystem>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "geo/gdal_support.hpp"
#include "vector/csv/csv_scanner.hpp"
#include "vector/format.hpp"
#include "vector/iso_time.hpp"
#include "vector/table_geometry.hpp"
#include "vector/where_filter.hpp"
#include "vector/workbook/workbook.hpp"

namespace roofyield {
namespace {

/// The type that holds a cell with nothing lost, so 007 is text.
Type type_of(std::string_view cell) {
  if (const auto whole = parse_integer(cell); whole && std::to_string(*whole) == cell) return Type::int64;
  const auto number = parse_number(cell);
  if (number && (fmt::format("{}", *number) == cell || (cell.starts_with("0.0000") && !cell.ends_with('0'))))
    return Type::real;
  return date_type_of(cell);
}

void push_cell(Column& column, const std::string& cell) {
  if (column.type() == Type::int64) return column.push_integer(parse_integer(cell).value_or(0));
  if (column.type() == Type::real) return column.push_real(parse_number(cell).value_or(missing));
  column.push_bytes(cell);
}

/// The names for a first row that is data and not a header, or none. Google's Open Buildings tiles have no header.
std::vector<std::string> names_without_header(const std::vector<CsvCell>& cells) {
  const auto is_number = [](const CsvCell& cell) { return parse_number(cell.text).has_value(); };
  const auto is_polygon = [](const CsvCell& cell) { return is_polygon_text(cell.text); };
  const bool is_open_buildings = (cells.size() == 5 || (cells.size() == 6 && is_polygon(cells[4]))) &&
                                 std::all_of(cells.begin(), cells.begin() + 4, is_number) &&
                                 cells.back().text.find('+') == 8;
  if (!is_open_buildings) return std::vector<std::string>(std::ranges::any_of(cells, is_polygon) ? cells.size() : 0);
  std::vector<std::string> names{"latitude", "longitude", "area_in_meters", "confidence", "geometry", "full_plus_code"};
  if (cells.size() == 5) std::erase(names, "geometry");
  return names;
}

class CsvReader final : public Reader {
 public:
  CsvReader(const TextSource& source, const std::string& layer_name, bool seeks_polygons)
      : scanner_(source), geometry_(read_header(source, layer_name), [&] {
          return seeks_polygons ? polygon_columns(source) : std::vector<std::size_t>();
        }) {
    const std::string projection = std::filesystem::path(source.path).replace_extension(".prj");
    if (kind_of(projection) == PathKind::file && geometry_.has_own_crs())
      schema_.crs = trim(read_text_file(text_source(projection), 1 << 20));
  }

  Chunk next(std::size_t most_rows) override {
    std::string text;
    std::vector<Extent> records;
    CsvRecord record{};
    while (records.size() < most_rows && text.size() < chunk_bytes && scanner_.next(record)) {
      records.push_back({text.size(), record.text.size(), record.line, record.ends_line});
      text += record.text;
    }
    const std::size_t rows = records.size();
    return {rows, [this, text = std::move(text), records = std::move(records)](Batch& batch) {
              std::vector<CsvCell> cells;
              for (const Extent& at : records)
                decode({{&text[at.offset], at.size}, at.line, at.ends_line}, cells, batch);
              geometry_.fill(batch);
            }};
  }

  double progress() const override { return scanner_.progress(); }

 private:
  struct Extent {
    std::size_t offset, size;
    std::int64_t line;
    bool ends_line;
  };

  void check_encoding(const CsvRecord& record) const {
    if (is_utf8(record.text)) return;
    throw DataError(
        "{}, line {}: the text is not UTF-8. Name its code page, such as --oo ENCODING=CP1252 (Western), CP874 (Thai) "
        "or CP1258 (Vietnamese), or save it as UTF-8. For a joined table or a zones file, use --join-encoding or "
        "--zones-encoding",
        scanner_.name(), record.line);
  }

  /// A comment, a line such as "Date:,1 May", or one that fills at most half of the table's width.
  bool is_title(const CsvRecord& record, const std::vector<CsvCell>& cells) const {
    if (record.text.starts_with('#') && cells.size() != scanner_.usual_width()) return true;
    if (cells.size() == 2 && cells[0].text.empty()) return false;  // The index of a data frame has no name.
    const std::size_t filled =
        std::ranges::count_if(cells, [](const CsvCell& cell) { return !trim(cell.text).empty(); });
    return trim(cells[0].text).ends_with(':') ? filled < scanner_.most_filled() : 2 * filled <= scanner_.most_filled();
  }

  Schema& read_header(const TextSource& source, const std::string& layer_name) {
    std::vector<CsvCell> cells;
    CsvRecord record{};
    while (true) {
      if (!scanner_.next(record))
        throw DataError("{} has no header row; the first row must name the columns", scanner_.name());
      check_encoding(record);
      cells.resize(scanner_.split(record, cells));
      if (!is_title(record, cells)) break;
      warn(fmt::format("{}, line {}: {} is taken as a title above the table", scanner_.name(), record.line,
                       quote(source.is_sheet ? std::string_view(cells[0].text) : record.text)));
    }
    header_line_ = record.line;
    std::vector<std::string> names = names_without_header(cells);
    if (names.empty()) {
      for (const CsvCell& cell : cells) names.emplace_back(trim(cell.text));
    } else {
      scanner_.put_back(record);
      --header_line_;
    }
    std::map<std::string, int> repeats;
    for (const std::string& given : names) {
      const std::string stem = given.empty() ? fmt::format("field_{}", schema_.fields.size() + 1) : given;
      std::string name = stem;
      while (!repeats.emplace(name, 1).second) name = fmt::format("{}_{}", stem, ++repeats[stem]);
      schema_.fields.push_back(
          {.name = name, .type = Type::text, .marks = scanner_.decimal_marks(schema_.fields.size())});
    }
    schema_.layer_name = layer_name;
    if (source.is_sheet) find_types(source);
    return schema_;
  }

  /// Those in which most of the first cells that are filled hold polygons.
  std::vector<std::size_t> polygon_columns(const TextSource& source) const {
    constexpr int rows_to_look_at = 32;
    CsvScanner scanner(source);
    std::vector<int> lead(schema_.fields.size());
    std::vector<CsvCell> cells;
    int rows = 0;
    for (CsvRecord record{}; rows < rows_to_look_at && scanner.next(record);) {
      if (record.line <= header_line_) continue;
      ++rows;
      const std::size_t count = std::min(scanner.split(record, cells), lead.size());
      for (std::size_t i = 0; i < count; ++i) {
        if (!says_no_value(cells[i].text)) lead[i] += is_polygon_text(cells[i].text) ? 1 : -1;
      }
    }
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < lead.size(); ++i) {
      if (lead[i] > 0) columns.push_back(i);
    }
    return columns;
  }

  void find_types(const TextSource& source) {
    CsvScanner scanner(source);
    std::vector<std::optional<Type>> types(schema_.fields.size());
    std::vector<bool> has_long(types.size());
    std::vector<CsvCell> cells;
    for (CsvRecord record{}; scanner.next(record);) {
      const std::size_t count = record.line > header_line_ ? std::min(scanner.split(record, cells), types.size()) : 0;
      for (std::size_t i = 0; i < count; ++i) {
        if (cells[i].text.empty()) continue;
        const Type own = type_of(cells[i].text);
        const Type before = types[i].value_or(own);
        has_long[i] = has_long[i] || (own == Type::int64 && cells[i].text.size() > 15);
        types[i] = own == before ? own : std::max(own, before) == Type::real && !has_long[i] ? Type::real : Type::text;
      }
    }
    for (std::size_t i = 0; i < types.size(); ++i) schema_.fields[i].type = types[i].value_or(Type::text);
  }

  void decode(const CsvRecord& record, std::vector<CsvCell>& cells, Batch& batch) const {
    check_encoding(record);
    const std::size_t width = schema_.fields.size();
    std::size_t count = scanner_.split(record, cells);
    while (count > width && trim(cells[count - 1].text).empty()) --count;
    if (count > width || (count < width && !record.ends_line)) {
      throw DataError("{}, line {}: the row has {} and the header has {}. {}", scanner_.name(), record.line,
                      counted(static_cast<std::int64_t>(count), "cell"), width,
                      count > width ? "Put quotes around cells that hold the separator" : "The file looks truncated");
    }
    for (std::size_t i = 0; i < width; ++i) {
      const bool is_null = i >= count || (cells[i].text.empty() && !cells[i].quoted);
      if (is_null) {
        batch.columns[i].push_null();
      } else {
        push_cell(batch.columns[i], cells[i].text);
      }
    }
  }

  CsvScanner scanner_;
  std::int64_t header_line_ = 0;
  TableGeometry geometry_;
};

std::unique_ptr<Reader> read_table(const TextSource& text, const InputFile& file) {
  return filtered(std::make_unique<CsvReader>(text, file.stem, file.options.seeks_polygons), file.options.where,
                  file.source.name);
}

}  // namespace

std::unique_ptr<Reader> read_csv(const InputFile& file) {
  if (starts_like_json(file.source)) return read_geojson(file);
  // GDAL honours the types of a .csvt.
  const bool has_types = kind_of(file.options.path + "t") != PathKind::absent;
  if (has_types || !file.has_plain_options()) return open_text_with_gdal(file.source, file.options, true);
  return read_table(file.source, file);
}

std::unique_ptr<Reader> read_workbook(const InputFile& file) {
  if (!is_workbook(file.options.path) || !file.options.open_options.empty()) return nullptr;
  return read_table(sheet_as_text(file.options.path, file.options.layer), file);
}

}  // namespace roofyield
