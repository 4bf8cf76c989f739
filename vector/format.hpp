#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "vector/reader.hpp"
#include "vector/text_file.hpp"
#include "vector/writer.hpp"

namespace roofyield {

/// An input that is about to be opened.
struct InputFile {
  TextSource source;
  ReadOptions options;    ///< Without ENCODING, which is in `source`.
  std::string stem;       ///< Of its name, which is its layer's name too.
  std::string extension;  ///< In lower case, without the dot or a final .gz.

  /// False when the options ask for what only GDAL can do.
  bool has_plain_options() const {
    return options.open_options.empty() && (options.layer.empty() || options.layer == stem);
  }
};

/// A format that has a short name or code of our own. GDAL takes every other one, and whatever these hand back.
struct Format {
  std::string_view driver;                       ///< GDAL's name for it.
  std::vector<std::string_view> output_names{};  ///< Extensions, and names for -f.
  std::vector<std::string_view> input_extensions{};
  /// Each may be null, and returns null to leave a file to GDAL.
  std::unique_ptr<Reader> (*open_reader)(const InputFile&) = nullptr;
  std::unique_ptr<Writer> (*open_writer)(const WriteOptions&, const Schema&) = nullptr;
};

/// Every such format. To add one, give it a folder here, a declaration below and a line in format.cpp.
const std::vector<Format>& formats();

std::unique_ptr<Reader> read_geojson(const InputFile& file);
/// Every column is text, so that leading zeros and long ids stay as they are.
std::unique_ptr<Reader> read_csv(const InputFile& file);
/// As a CSV file, but a column that holds only numbers or only dates has that type.
std::unique_ptr<Reader> read_workbook(const InputFile& file);

/// RFC 7946, as a FeatureCollection or a feature a line. Takes the layer options COORDINATE_PRECISION and RS.
std::unique_ptr<Writer> write_geojson(const WriteOptions& options, const Schema& schema);
/// RFC 4180, in UTF-8. Takes the layer options GEOMETRY=AS_WKT, SEPARATOR, WRITE_BOM and ESCAPE_FORMULAS.
std::unique_ptr<Writer> write_csv(const WriteOptions& options, const Schema& schema);
/// Without an index, which would reorder the rows. GDAL 3.6's own writer drops rows that have no geometry.
std::unique_ptr<Writer> write_flatgeobuf(const WriteOptions& options, const Schema& schema);
/// GDAL makes the file and its empty table. The rows then go straight to SQLite, and the spatial index is built in
/// bulk. Returns null for options that change how rows are stored, which are left to GDAL.
std::unique_ptr<Writer> write_geopackage(const WriteOptions& options, const Schema& schema);
/// Vector tiles whose deepest zoom holds every row, and whose lower zooms hold cells with the sums of the amounts.
std::unique_ptr<Writer> write_pmtiles(const WriteOptions& options, const Schema& schema);
/// The same. Null when there are options, which are those of GDAL's driver.
std::unique_ptr<Writer> write_mbtiles(const WriteOptions& options, const Schema& schema);

/// Reads through GDAL: a GeoPackage of plain columns as an Arrow stream, anything else feature by feature.
std::unique_ptr<Reader> open_with_gdal(const TextSource& source, const ReadOptions& options, bool is_csv);
/// The same for a text format, for which GDAL knows no code pages. Throws a UsageError if one was named.
std::unique_ptr<Reader> open_text_with_gdal(const TextSource& source, const ReadOptions& options, bool is_csv);
std::unique_ptr<Writer> open_gdal_writer(const WriteOptions& options, const Schema& schema);

/// True when the only options are layer options that start with one of `keys`.
bool has_only(const WriteOptions& options, std::initializer_list<std::string_view> keys);

}  // namespace roofyield
