#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

class GDALDataset;

namespace roofyield {

/// Registers GDAL's drivers on first use.
void start_gdal();

/// Takes this thread's GDAL messages while it lives: failures are kept, and each distinct warning is logged once.
class GdalErrors {
 public:
  enum class Warnings { log, hide };

  explicit GdalErrors(Warnings warnings = Warnings::log);
  ~GdalErrors();
  GdalErrors(const GdalErrors&) = delete;
  GdalErrors& operator=(const GdalErrors&) = delete;

  bool failed() const { return !failure_.empty(); }
  /// The first failure, or `fallback` when GDAL gave none.
  std::string reason(std::string_view fallback = "GDAL gave no reason") const;
  void forget() { failure_.clear(); }

 private:
  void take(bool is_failure, const char* message);

  Warnings warnings_;
  std::string failure_;
};

struct CloseDataset {
  void operator()(GDALDataset* dataset) const;
};
using Dataset = std::unique_ptr<GDALDataset, CloseDataset>;

/// Opens a raster, or throws a DataError that says why not.
Dataset open_raster_dataset(const std::string& path);

/// An open file, whose path may be one of GDAL's virtual ones. It is false if it could not be opened.
class VsiFile {
 public:
  VsiFile() = default;
  explicit VsiFile(const std::string& path, const char* mode = "rb");

  explicit operator bool() const { return handle_ != nullptr; }
  /// Appends up to `most` bytes, and returns their number.
  std::size_t read(std::string& bytes, std::size_t most);
  bool write(std::string_view bytes);

 private:
  struct Close {
    void operator()(void* handle) const;
  };
  std::unique_ptr<void, Close> handle_;
};

enum class PathKind { absent, file, folder };
/// Understands GDAL's virtual paths, such as /vsizip/.
PathKind kind_of(const std::string& path);

/// Throws a DataError that calls the file `name` when nothing can be listed in a zip.
void check_zip(const std::string& path, const std::string& name);

std::string from_hexadecimal(std::string_view text);

/// KEY=VALUE strings as the null-ended list that GDAL takes. `options` must outlive it.
std::vector<const char*> option_list(const std::vector<std::string>& options);
/// Adds KEY=VALUE unless the user has given that key.
void add_default(std::vector<std::string>& options, std::string_view key, std::string_view value);

}  // namespace roofyield
