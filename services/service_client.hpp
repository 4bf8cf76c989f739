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

using Query = std::vector<std::pair<std::string, std::string>>;

/// Asks one JSON service. Threads that share it share its rate limit.
class ServiceClient {
 public:
  ServiceClient(std::string name, std::string base_url, double calls_per_second, ServiceOptions options);

  /// What `parse` makes of the reply's text. It throws a DataError for a reply that is not what was asked for, which is
  /// tried again like any other failure. One that it accepts is cached, unless it may change.
  template <class Parse>
  auto get(const std::string& path, const Query& query, Parse parse, bool may_change = false, double weight = 1) const {
    decltype(parse("")) parsed;
    const auto read = [&](std::string_view text) { parsed = parse(text); };
    fetch(path, query, read, may_change, weight);
    return parsed;
  }

 private:
  void fetch(const std::string& path, const Query& query, const std::function<void(std::string_view)>& read,
             bool may_change, double weight) const;
  std::string cache_path(const std::string& url) const;
  void wait_for_turn(double weight) const;

  std::string name_, base_url_;
  double gap_s_;
  ServiceOptions options_;
  mutable std::mutex mutex_;
  mutable std::chrono::steady_clock::time_point next_call_{};
};

}  // namespace roofyield
