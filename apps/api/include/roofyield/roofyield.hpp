#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

/// The whole public C++ API. A job is described by the JSON of a pipeline file, so new steps and settings need no new
/// functions. Any thread may call. Warnings go to standard error.
#pragma GCC visibility push(default)
namespace roofyield::api {

/// Bad data or failed I/O.
class DataError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A bad pipeline or setting.
class UsageError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

struct RunOptions {
  std::string folder{};  ///< Where relative paths start; empty for the working directory.
  int threads = 0;       ///< 0 for all cores.
  bool overwrite = false;
  bool strict = false;
  std::string shard{};  ///< I/N.
};

struct Summary {
  std::int64_t rows = 0;
  std::map<std::string, std::int64_t> rows_by_status{};
  std::optional<double> capacity_kwp{}, energy_kwh{};
  std::vector<std::string> outputs{};
};

/// Outputs appear only when all of them are whole.
Summary run(const std::string& pipeline_json, const RunOptions& options = {});

std::string version();

}  // namespace roofyield::api
#pragma GCC visibility pop
