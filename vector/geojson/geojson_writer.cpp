#include <simdjson.h>

#include "core/log.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "vector/format.hpp"
#include "vector/geojson/geojson_text.hpp"
#include "vector/output_file.hpp"

namespace roofyield {
namespace {

bool is_nested_json(std::string_view text) {
  thread_local simdjson::dom::parser parser;
  return (text.starts_with('{') || text.starts_with('[')) && text.find('\n') == std::string_view::npos &&
         parser.parse(text.data(), text.size()).error() == simdjson::SUCCESS;
}

void append_value(std::string& out, const Column& column, std::size_t row) {
  const Type type = column.type();
  if (column.is_null(row)) {
    out += "null";
  } else if (is_real(type)) {
    const std::size_t start = out.size();
    column.append_text(out, row);
    // Or else a reader would take a column of whole numbers for integers.
    if (std::none_of(out.begin() + static_cast<std::ptrdiff_t>(start), out.end(),
                     [](char c) { return c == '.' || c == 'e'; }))
      out += ".0";
  } else if (type == Type::boolean) {
    out += column.integer(row) != 0 ? "true" : "false";
  } else if (is_integer(type)) {
    append_number(out, column.integer(row));
  } else if (type == Type::binary) {
    column.append_text(out += '"', row);
    out += '"';
  } else if (type == Type::json ? is_nested_json(column.bytes(row)) : column.is_json(row)) {
    out += column.bytes(row);
  } else {
    append_json_string(out, column.bytes(row));
  }
}

class GeoJsonWriter final : public Writer {
 public:
  GeoJsonWriter(const WriteOptions& options, const Schema& schema)
      : is_sequence_(options.format == "GeoJSONSeq"), crs_(Crs::parse(schema.crs)), file_(options.path) {
    if (schema.has_geometry && !crs_.on_earth()) {
      throw UsageError(
          "GeoJSON holds longitude and latitude, and the input's CRS is unknown or local. Give --input-crs, or write a "
          "GeoPackage or CSV");
    }
    if (lower(options.path).ends_with(".geojsons")) start_ = "\x1e";
    for (const std::string& option : options.layer_options) read_option(upper(option));
    for (const std::size_t column : schema.written()) {
      if (schema.fields[column].role == Role::geojson_id) {
        id_ = column;
        continue;
      }
      std::string key = properties_.empty() ? "" : ",";
      append_json_string(key, schema.fields[column].name);
      properties_.push_back({column, key + ':'});
    }
    if (is_sequence_) return;
    start_ = ",\n";
    std::string head = R"({"type":"FeatureCollection","name":)";
    append_json_string(head, schema.layer_name);
    file_.write(head + R"(,"roofyield":)" + options.provenance.json + R"(,"features":[)");
  }

  /// Lines have no closing bracket to miss, so a failed run breaks off inside one. The next command in a pipe then
  /// fails.
  ~GeoJsonWriter() override {
    try {
      if (is_sequence_ && started_ && !closed_) file_.write(R"({"type":)");
    } catch (const std::exception&) {  // The reader has gone too.
    }
  }
  GeoJsonWriter(const GeoJsonWriter&) = delete;
  GeoJsonWriter& operator=(const GeoJsonWriter&) = delete;

  Encoder encoder() override {
    return [this, geometry = std::make_shared<GeoJsonText>(crs_, decimals_),
            size = std::size_t{0}](const Batch& batch) mutable -> Commit {
      std::string text;
      text.reserve(size + size / 8);
      for (std::size_t row = 0; row < batch.size(); ++row) append_feature(text, batch, row, *geometry);
      size = text.size();
      return [this, text = std::move(text)] {
        if (text.empty()) return;
        file_.write(std::string_view(text).substr(std::exchange(started_, true) || is_sequence_ ? 0 : 1));
      };
    };
  }

  void close() override {
    closed_ = true;
    if (!is_sequence_) file_.write("\n]}\n");
    file_.close();
    unplaced_.report("the geometry cannot be converted to longitude and latitude, and is written as null");
  }

 private:
  struct Property {
    std::size_t column;
    std::string key;
  };

  void read_option(const std::string& option) {
    if (option.starts_with("RS=")) start_ = option == "RS=YES" ? "\x1e" : "";
    if (!option.starts_with("COORDINATE_PRECISION=")) return;
    const std::int64_t decimals = parse_integer(option.substr(option.find('=') + 1)).value_or(-1);
    if (decimals < 0 || decimals > 17)
      throw UsageError("--lco COORDINATE_PRECISION takes a number of decimals from 0 to 17");
    if (decimals <= 12) decimals_ = decimals;
  }

  void append_feature(std::string& out, const Batch& batch, std::size_t row, GeoJsonText& geometry) {
    out.append(start_).append(R"({"type":"Feature",)");
    if (id_ && !batch.columns[*id_].is_null(row)) {
      append_value(out += R"("id":)", batch.columns[*id_], row);
      out += ',';
    }
    out += R"("properties":{)";
    for (const Property& property : properties_) append_value(out += property.key, batch.columns[property.column], row);
    out += R"(},"geometry":)";
    if (batch.geometry.is_null(row)) {
      out += "null";
    } else if (!geometry.append(out, batch.geometry.bytes(row))) {
      out += "null";
      unplaced_.add(batch.row_numbers[row]);
    }
    out += is_sequence_ ? "}\n" : "}";
  }

  bool is_sequence_;
  Crs crs_;
  OutputFile file_;
  std::optional<int> decimals_;
  std::string start_;  ///< What goes before each feature.
  std::optional<std::size_t> id_;
  std::vector<Property> properties_;
  bool started_ = false, closed_ = false;
  Tally unplaced_;
};

}  // namespace

std::unique_ptr<Writer> write_geojson(const WriteOptions& options, const Schema& schema) {
  if (!has_only(options, {"COORDINATE_PRECISION=", "RFC7946=YES", "RS="})) return nullptr;
  return std::make_unique<GeoJsonWriter>(options, schema);
}

}  // namespace roofyield
