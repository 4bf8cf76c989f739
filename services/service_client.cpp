#include "services/service_client.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/log.hpp"
#include "core/staged_output.hpp"
#include "core/text.hpp"
#include "services/http.hpp"
#include "vector/output_file.hpp"

namespace roofyield {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_reply = std::size_t{64} << 20;
constexpr double longest_wait_s = 60;

/// A cached reply follows a line that says what it is, so that a clash of hashes or another format is only a miss.
std::string cache_heading(const std::string& url) { return "roofyield reply 1 " + url + '\n'; }

std::string read_cached(const std::string& path, const std::string& url, double days) {
  std::error_code error;
  const auto written = fs::last_write_time(path, error);
  if (error || fs::file_time_type::clock::now() - written > std::chrono::duration<double>(86400 * days)) return {};
  std::ifstream file(path, std::ios::binary);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  return text.starts_with(cache_heading(url)) ? text.substr(cache_heading(url).size()) : "";
}

void store(const std::string& path, const std::string& url, const std::string& body) {
  try {
    std::error_code ignored;
    fs::create_directories(fs::path(path).parent_path(), ignored);
    StagedOutput staged(path, true);
    write_file(staged.path(), cache_heading(url) + body);
    staged.publish();
  } catch (const DataError& error) {
    log_detail(fmt::format("the reply is not cached: {}", error.what()));
  }
}

/// PVGIS says why in "message", and Open-Meteo in "reason".
std::string explanation(const std::string& body) {
  const Json json = Json::parse(body.substr(0, 4096), nullptr, false);
  std::string text = text_at(json, "/message") + text_at(json, "/reason");
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < 0x20; }, ' ');
  return text.empty() ? "" : ": " + text;
}

}  // namespace

ServiceClient::ServiceClient(std::string name, std::string base_url, double calls_per_second, ServiceOptions options)
    : name_(std::move(name)),
      base_url_(std::move(base_url)),
      gap_s_(1 / calls_per_second),
      options_(std::move(options)) {
  if (base_url_.ends_with('/')) base_url_.pop_back();
}

std::string ServiceClient::cache_path(const std::string& url) const {
  fs::path folder = options_.cache_dir;
  const char* base = std::getenv("XDG_CACHE_HOME");
  const char* home = std::getenv("HOME");
  if (folder.empty() && base != nullptr && *base != 0) folder = fs::path(base) / "roofyield/replies";
  if (folder.empty() && home != nullptr) folder = fs::path(home) / ".cache/roofyield/replies";
  if (folder.empty() || options_.cache_days == 0) return {};
  std::uint64_t hash = 0xCBF29CE484222325U;  // FNV-1a.
  for (const unsigned char c : url) hash = (hash ^ c) * 0x100000001B3U;
  return folder / fmt::format("{:016x}", hash);
}

void ServiceClient::wait_for_turn(double weight) const {
  using Clock = std::chrono::steady_clock;
  std::unique_lock lock(mutex_);
  const Clock::time_point turn = std::max(next_call_, Clock::now());
  next_call_ = turn + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(gap_s_ * weight));
  lock.unlock();
  pause_for(std::chrono::duration<double>(turn - Clock::now()).count());
}

void ServiceClient::fetch(const std::string& path, const Query& query,
                          const std::function<void(std::string_view)>& read, bool may_change, double weight) const {
  std::string url = base_url_ + '/' + path;
  for (const auto& [key, value] : query) url += (&key == &query[0].first ? '?' : '&') + key + '=' + url_encoded(value);
  const std::string cached = cache_path(url);
  try {
    if (const std::string body = read_cached(cached, url, options_.cache_days); !body.empty()) return read(body);
  } catch (const DataError&) {  // A damaged copy is asked for again.
  }

  for (int attempt = 0;; ++attempt) {
    wait_for_turn(weight);
    log_detail("GET " + url);
    std::string body;
    const HttpResult result = http_get(
        {.url = url, .timeout_s = options_.timeout_s, .receive = [&](std::string_view bytes, long, std::int64_t) {
           if (body.size() + bytes.size() > largest_reply) {
             throw ServiceUnavailable("{} sent more than the limit of {} MB", name_, largest_reply >> 20);
           }
           body += bytes;
         }});
    std::string failure = result.failure;
    if (failure.empty() && result.status == 400) throw DataError("{} refused the request{}", name_, explanation(body));
    if (failure.empty() && result.status != 200) failure = fmt::format("HTTP {}{}", result.status, explanation(body));
    if (failure.empty() && !trim(body).starts_with('{'))
      failure = body.empty() ? "an empty reply" : "a reply that is not JSON";
    try {
      if (failure.empty()) {
        read(body);
        if (!may_change && !cached.empty()) store(cached, url, body);
        return;
      }
    } catch (const DataError& error) {
      failure = fmt::format("a reply that is cut short or unusable ({})", error.what());
    }
    const bool may_pass = result.status <= 200 || result.status == 429 || result.status >= 500;
    if (!may_pass || attempt == options_.retries || result.retry_after_s > longest_wait_s) {
      throw ServiceUnavailable("{} failed after {}: {}. Try again later, or use another source", name_,
                               counted(attempt + 1, "attempt"), failure);
    }
    pause_for(std::clamp(std::ldexp(options_.backoff_s, attempt), result.retry_after_s, longest_wait_s));
  }
}

}  // namespace roofyield
