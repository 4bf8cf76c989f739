#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/batch.hpp"
#include "core/ordered.hpp"

namespace roofyield {

/// What an output says about how it was made, where its format has room.
struct Provenance {
  std::string json = "{}";
  std::string attribution{};
};

struct WriteOptions {
  std::string path{};    ///< "-" is standard output.
  std::string format{};  ///< A GDAL driver's short name.
  std::vector<std::string> dataset_options{};
  std::vector<std::string> layer_options{};
  Provenance provenance{};
  int threads = 1;  ///< For a format that does its work when it is closed.
};

/// A destination for rows. Batches are encoded in parallel and committed in order.
class Writer {
 public:
  using Encoder = std::function<Commit(const Batch&)>;

  virtual ~Writer() = default;
  /// An encoder for one thread.
  virtual Encoder encoder() = 0;
  /// Finishes the file, which can fail. A writer that is destroyed without it leaves an unfinished file.
  virtual void close() = 0;
};

/// GDAL's name for the format that `-f` or else the extension asks for; "COG" for a map. Throws a UsageError.
std::string output_format(const std::string& path, const std::string& asked_for);

std::unique_ptr<Writer> open_writer(const WriteOptions& options, const Schema& schema);

}  // namespace roofyield
