#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

namespace roofyield {

enum class LogLevel { detail, warning };
using LogSink = std::function<void(LogLevel, std::string_view)>;

/// Replaces the sink, which is called by one thread at a time. Without one, warnings go to stderr.
void set_log_sink(LogSink sink);
void warn(std::string_view message);
void log_detail(std::string_view message);

/// While it lives, it takes this thread's warnings in place of the sink. It keeps each once. They do not nest.
struct CaughtWarnings {
  CaughtWarnings();
  ~CaughtWarnings();
  CaughtWarnings(const CaughtWarnings&) = delete;
  CaughtWarnings& operator=(const CaughtWarnings&) = delete;

  std::vector<std::string> list;
};

/// Counts one kind of trouble across threads and keeps its earliest example, so a million rows give one warning.
class Tally {
 public:
  /// `describe` is only called when `row` (from 0) is the earliest so far.
  void add(std::int64_t row, const std::function<std::string()>& describe = {});

  /// Warns "N features WHAT (first: feature R, EXAMPLE)" unless nothing was counted.
  void report(std::string_view what) const;

 private:
  mutable std::mutex mutex_;
  std::int64_t count_ = 0;
  std::int64_t first_row_ = std::numeric_limits<std::int64_t>::max();
  std::string example_;
};

}  // namespace roofyield
