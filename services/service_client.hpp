#pragma once

#include <chrono>
#include <functional>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "core/error.hpp"
#include "formats/json.hpp"
#include "services/service_options.hpp"

namespace roofyield {

/// The service could not be reached, or gave nothing usable.
class ServiceUnavailable : public DataError {
 public:
  using DataError::DataError;
};

/// The service understood the request and said no.
class ServiceRefusal : public DataError {
 public:
  using DataError::DataError;
};

using Query = std::vector<std::pair<std::string, std::string>>;

/// Asks one JSON service. Threads that share it share its rate limit.
class ServiceClient {
 public:
  ServiceClient(std::string name, std::string base_url, double calls_per_second, ServiceOptions options);

  /// Gives the reply's text to `read`, which throws a DataError if it is not what was asked for. Such a reply is tried
  /// again like any other failure, and only one that `read` accepts is cached. It returns false for one that may
  /// change.
  void get(const std::string& path, const Query& query, const std::function<bool(std::string_view)>& read,
           double weight = 1) const;

 private:
  std::string cache_path(const std::string& url) const;
  void wait_for_turn(double weight) const;

  std::string name_, base_url_;
  double gap_s_;
  ServiceOptions options_;
  mutable std::mutex mutex_;
  mutable std::chrono::steady_clock::time_point next_call_{};
};

}  // namespace roofyield
