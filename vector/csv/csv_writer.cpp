#include <fmt/compile.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/log.hpp"
#include "core/text.hpp"
#include "geo/ogr_geometry.hpp"
#include "geo/wkb.hpp"
#include "vector/format.hpp"
#include "vector/output_file.hpp"

namespace roofyield {
namespace {

/// The longest double, -1.2345678901234567e-308, and a separator fit in this.
constexpr std::size_t room_for_number = 32;

struct CsvStyle {
  char separator = ',';
  bool with_wkt = false;
  bool with_bom = false;
  bool escape_formulas = true;
};

CsvStyle read_style(const WriteOptions& options) {
  static const std::map<std::string, char> separators{
      {"SEPARATOR=COMMA", ','}, {"SEPARATOR=SEMICOLON", ';'}, {"SEPARATOR=TAB", '\t'}};
  CsvStyle style;
  std::vector<std::string> given = options.layer_options;
  given.insert(given.end(), options.dataset_options.begin(), options.dataset_options.end());
  for (const std::string& text : given) {
    const std::string option = upper(text);
    if (separators.contains(option)) {
      style.separator = separators.at(option);
    } else if (option == "GEOMETRY=AS_WKT") {
      style.with_wkt = true;
    } else if (option == "WRITE_BOM=YES" || option == "WRITE_BOM=NO") {
      style.with_bom = option.ends_with("YES");
    } else if (option == "ESCAPE_FORMULAS=YES" || option == "ESCAPE_FORMULAS=NO") {
      style.escape_formulas = option.ends_with("YES");
    } else {
      throw UsageError(
          "{} is not an option for CSV; the options are GEOMETRY=AS_WKT, SEPARATOR=COMMA|SEMICOLON|TAB, WRITE_BOM=YES "
          "and ESCAPE_FORMULAS=NO",
          quote(text));
    }
  }
  return style;
}

/// True for text that a spreadsheet would run: it starts with = + - @, a tab or a carriage return, and is no number.
bool looks_like_formula(std::string_view text) {
  if (text.empty()) return false;
  if (text[0] == '+' || text[0] == '-')
    return text.find_first_not_of("0123456789.,", 1) != std::string_view::npos && !parse_number(text);
  return text[0] == '=' || text[0] == '@' || text[0] == '\t' || text[0] == '\r';
}

/// It has the same text as an integer, which is quicker to write.
bool is_small_whole(double value) { return value >= 1 && value < 1e9 && value == static_cast<int>(value); }

class CsvWriter final : public Writer {
 public:
  CsvWriter(const WriteOptions& options, const Schema& schema)
      : style_(read_style(options)), columns_(schema.written()), file_(options.path) {
    std::string header = style_.with_bom ? "\xEF\xBB\xBF" : "";
    if (style_.with_wkt) header += schema.unused_name("WKT") + style_.separator;
    for (const std::size_t column : columns_) {
      append_cell(header, schema.fields[column].name);
      header += style_.separator;
    }
    header.back() = '\n';
    file_.write(header);
  }

  Encoder encoder() override {
    return [this, line = std::vector<char>((columns_.size() + 1) * room_for_number),
            size = std::size_t{0}](const Batch& batch) mutable -> Commit {
      std::string text;
      text.reserve(size + size / 8);
      for (std::size_t row = 0; row < batch.size(); ++row) append_row(text, batch, row, line.data());
      size = text.size();
      return [this, text = std::move(text)] { file_.write(text); };
    };
  }

  void close() override {
    file_.close();
    escaped_.report("text that a spreadsheet would run as a formula is written with a leading apostrophe");
  }

 private:
  /// Returns true when the text had to be kept from running as a formula.
  bool append_cell(std::string& out, std::string_view text) const {
    const bool escape = style_.escape_formulas && looks_like_formula(text);
    // Semicolons and tabs are quoted too, since some spreadsheets split on them whatever the separator.
    const bool quoted = text.empty() || std::ranges::any_of(text, [](char c) {
                          return c == ',' || c == ';' || c == '\t' || c == '"' || c == '\n' || c == '\r';
                        });
    if (quoted) out += '"';
    if (escape) out += '\'';
    for (std::size_t at = quoted ? text.find('"') : std::string_view::npos; at != std::string_view::npos;
         at = text.find('"')) {
      out.append(text.substr(0, at + 1)) += '"';
      text.remove_prefix(at + 1);
    }
    out.append(text);
    if (quoted) out += '"';
    return escape;
  }

  void append_row(std::string& out, const Batch& batch, std::size_t row, char* const line) {
    if (style_.with_wkt) {
      try {
        if (!batch.geometry.is_null(row)) append_cell(out, wkb_to_wkt(batch.geometry.bytes(row)));
      } catch (const BadGeometry&) {  // Its status says so.
      }
      out += style_.separator;
    }
    // Numbers gather in `line`, which has room for a whole row of them, since appending each to a string is slow.
    char* end = line;
    const char separator = style_.separator;
    bool escaped = false;
    for (const std::size_t index : columns_) {
      const Column& column = batch.columns[index];
      if (column.is_null(row)) {
        // An empty cell.
      } else if (column.type() == Type::real && is_small_whole(column.real(row))) {
        end = fmt::format_to(end, FMT_COMPILE("{}"), static_cast<int>(column.real(row)));
      } else if (column.type() == Type::real) {
        end = fmt::format_to(end, FMT_COMPILE("{}"), column.real(row));
      } else if (is_integer(column.type())) {
        end = fmt::format_to(end, FMT_COMPILE("{}"), column.integer(row));
      } else {
        out.append(line, std::exchange(end, line) - line);
        if (column.type() == Type::text || column.type() == Type::json) {
          escaped |= append_cell(out, column.bytes(row));
        } else {
          column.append_text(out, row);
        }
      }
      *end++ = separator;
    }
    end[-1] = '\n';
    out.append(line, end - line);
    if (escaped) escaped_.add(batch.row_numbers[row]);
  }

  CsvStyle style_;
  std::vector<std::size_t> columns_;
  OutputFile file_;
  Tally escaped_;
};

}  // namespace

std::unique_ptr<Writer> write_csv(const WriteOptions& options, const Schema& schema) {
  return std::make_unique<CsvWriter>(options, schema);
}

}  // namespace roofyield
