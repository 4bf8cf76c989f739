#include "vector/parquet/parquet_format.hpp"

#include <gdal.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/staged_output.hpp"
#include "core/text.hpp"
#include "geo/gdal_support.hpp"
#include "vector/where_filter.hpp"

namespace roofyield {
namespace {

namespace fs = std::filesystem;

const ParquetHost* parquet_host = nullptr;

constexpr std::string_view how_to_get_parquet =
    "this build's GDAL has no Parquet driver. The roofyield command that pip installs has the same options, and reads "
    "and writes GeoParquet: run 'pip install .' in roofyield's source folder, or 'pip install git+URL' with the "
    "address "
    "of its repository, and then 'python -m roofyield'";

bool gdal_has_parquet() {
  start_gdal();
  return GDALGetDriverByName("Parquet") != nullptr;
}

bool is_named_parquet(const fs::path& path) {
  const std::string extension = lower(path.extension().string());
  return extension == ".parquet" || extension == ".geoparquet";
}

/// The fifth byte opens a Thrift record, which tells the file from a table whose first column is called PAR1.
bool starts_like_parquet(const fs::path& path) {
  if (std::error_code ignored; !fs::is_regular_file(path, ignored)) return false;
  std::array<char, 5> start{};
  std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  return std::string_view(start.data(), start.size()) == "PAR1\x15";
}

bool is_part(const fs::path& path) {
  if (is_named_parquet(path)) return true;
  const std::string name = lower(path.filename().string());
  if (name.find(".parquet.") != std::string::npos) return false;  // A copy or a checksum.
  // A download that failed must be an error, and not a part that is passed over.
  return starts_like_parquet(path) || (name.starts_with("part-") && !path.has_extension());
}

/// True for the folders that GDAL reads as one source, whatever else lies in them.
bool is_gdal_folder(const fs::path& folder) {
  constexpr std::array<std::string_view, 6> extensions{".shp", ".dbf", ".gdbtable", ".tab", ".mif", ".fgb"};
  std::int64_t tables = 0;
  std::int64_t entries = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string extension = lower(entry.path().extension().string());
    if (std::ranges::count(extensions, extension) > 0) return true;
    tables += extension == ".csv" ? 1 : 0;
    ++entries;
  }
  return 2 * tables > entries;
}

std::vector<ParquetPart> parts_in(const fs::path& folder) {
  std::vector<ParquetPart> parts;
  fs::recursive_directory_iterator entry(folder, fs::directory_options::follow_directory_symlink);
  for (; entry != fs::recursive_directory_iterator(); ++entry) {
    const std::string name = entry->path().filename();
    if (name.starts_with('.') || (name.starts_with('_') && name.find('=') == std::string::npos)) {
      entry.disable_recursion_pending();
    } else if (!entry->is_directory() && is_part(entry->path())) {
      parts.push_back({entry->path(), entry->path().lexically_relative(folder).parent_path()});
    }
  }
  std::ranges::sort(parts, {}, &ParquetPart::path);
  return parts;
}

}  // namespace

void set_parquet_host(const ParquetHost* host) { parquet_host = host; }

std::vector<ParquetPart> parquet_parts(const std::string& path) {
  if (std::error_code ignored; !fs::is_directory(path, ignored)) {
    if (is_named_parquet(path) || starts_like_parquet(path)) return {{path}};
    return {};
  }
  try {
    return is_gdal_folder(path) ? std::vector<ParquetPart>() : parts_in(path);
  } catch (const fs::filesystem_error& error) {
    throw DataError("cannot list {}: {}", path, error.code().message());
  }
}

void warn_of_unread_parts(const std::string& path) {
  try {
    if (!fs::is_directory(path)) return;
    const std::vector<ParquetPart> parts = parts_in(path);
    if (parts.empty()) return;
    warn(
        fmt::format("{} also holds {}, such as {}, which are not read because there are other vector files directly in "
                    "the folder. To read them, move those files or give a pattern",
                    path, counted(std::ssize(parts), "Parquet file"), parts[0].path));
  } catch (const fs::filesystem_error&) {  // GDAL needs only the top of the folder.
  }
}

void forget_covering(Field& field) {
  if (field.arrow_type.find(R"("covers": {")") != std::string::npos) field.arrow_type.clear();
}

std::unique_ptr<Reader> read_parquet(const std::vector<ParquetPart>& parts, const ReadOptions& options) {
  const bool is_virtual = parts[0].path.starts_with("/vsi");
  const bool suits_host = parquet_host != nullptr && !is_virtual && options.open_options.empty();
  if (!suits_host && gdal_has_parquet()) return nullptr;
  if (parquet_host == nullptr) throw DataError("cannot read {}: {}", options.path, how_to_get_parquet);
  if (is_virtual)
    throw DataError("cannot read {}: pyarrow cannot open a /vsi path; copy the file to a local disk", options.path);
  if (!suits_host) throw UsageError("{} is Parquet, which takes no --oo or encoding", options.path);

  const fs::path place(options.path);
  std::string layer = (place.has_filename() ? place : place.parent_path()).stem();
  if (layer.find_first_not_of('.') == std::string::npos || layer.find_first_of("*?") != std::string::npos)
    layer = fs::path(parts[0].path).stem();
  if (!options.layer.empty() && options.layer != layer)
    throw UsageError("{} has no layer {}; its one layer is {}", options.path, quote(options.layer), quote(layer));

  // Rows are numbered after --where, so with it none may be skipped unread.
  const bool may_skip = options.where.empty();
  const Shard shard = may_skip ? options.shard : Shard();
  auto source = parquet_host->read(parts, may_skip ? options.window : std::nullopt, shard);
  return filtered(open_parquet_reader(std::move(source), layer, shard.count > 1), options.where, options.path);
}

std::unique_ptr<Writer> write_parquet(const WriteOptions& options, const Schema& schema) {
  if (is_stream(options.path)) return nullptr;
  if (parquet_host != nullptr) return open_parquet_writer(*parquet_host, options, schema);
  if (gdal_has_parquet()) return nullptr;
  throw DataError("{}", how_to_get_parquet);
}

}  // namespace roofyield
