#include "services/atlas_download.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "raster/atlas_files.hpp"
#include "services/http.hpp"

namespace roofyield {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t largest_download = std::int64_t{64} << 30;

/// The words of a country's name as the atlas writes them: "côte d'ivoire" is Cote, d, Ivoire. A name with any capital
/// keeps its case.
std::vector<std::string> country_words(const std::string& country) {
  // Both apostrophes part words. The accents are those of the countries' English names.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> plain{
      {{"-", " "}, {"'", " "}, {"’", " "}, {"ã", "a"}, {"ç", "c"}, {"é", "e"}, {"í", "i"}, {"ô", "o"}, {"ü", "u"}}};
  std::string text(trim(country));
  for (const auto& [from, to] : plain) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from))
      text.replace(at, from.size(), to);
  }
  std::vector<std::string> words = split(text, ' ');
  std::erase(words, "");
  if (words.empty() || text.find_first_of("/\\") != std::string::npos || words[0].starts_with('.'))
    throw UsageError("{} is not a country's name; write one such as Sri-Lanka", quote(country));
  if (lower(country) != country) return words;
  for (std::string& word : words) {
    if (word != "and" && word != "of" && word != "the" && word != "d") word = upper(word.substr(0, 1)) + word.substr(1);
  }
  return words;
}

/// The server's folders that may hold the country, the likelier first. A file's name has hyphens throughout, but its
/// folder has one only where the country's name does.
std::vector<std::string> country_folders(const std::vector<std::string>& words) {
  const std::string spaced = join(words, " ");
  const std::string hyphenated = join(words, "-");
  if (words.size() == 1) return {spaced};
  if (hyphenated == "Guinea-Bissau" || hyphenated == "Timor-Leste") return {hyphenated, spaced};
  return {spaced, hyphenated};
}

using DownloadProgress = std::function<void(std::int64_t, std::int64_t)>;

/// Its `failure` is empty once the file is whole.
HttpResult download_rest(const std::string& url, const std::string& part, double timeout_s,
                         const DownloadProgress& progress) {
  std::int64_t start = fs::exists(part) ? static_cast<std::int64_t>(fs::file_size(part)) : 0;
  std::int64_t got = 0;
  std::ofstream file;
  const auto receive = [&](std::string_view bytes, long status, std::int64_t size) {
    if (status != 200 && status != 206) return;
    if (!file.is_open()) {
      if (status == 200) start = 0;  // The server ignored the range.
      file.open(part, std::ios::binary | (start > 0 ? std::ios::app : std::ios::trunc));
    }
    got += std::ssize(bytes);
    if (start + got > largest_download)
      throw DataError("the download is over the limit of {} GB", largest_download >> 30);
    if (!file.write(bytes.data(), std::ssize(bytes)).flush())
      throw DataError("cannot write {}; check the folder and its free space", part);
    progress(start + got, size < 0 ? -1 : start + size);
  };
  HttpResult result = http_get({url, timeout_s, true, static_cast<std::uint64_t>(start), receive});
  const bool had_it_all = result.status == 416 && start > 0;
  if (had_it_all) return {};
  if (result.failure.empty() && result.status != 200 && result.status != 206)
    result.failure = fmt::format("HTTP {}", result.status);
  return result;
}

void download_first_of(const std::vector<std::string>& urls, const std::string& part, const ServiceOptions& options,
                       const DownloadProgress& progress) {
  std::vector<std::string> refusals;
  for (const std::string& url : urls) {
    for (int attempt = 0;; ++attempt) {
      const HttpResult result = download_rest(url, part, options.timeout_s, progress);
      if (result.failure.empty()) return;
      if (result.status >= 400 && result.status < 500 && result.status != 429) {
        refusals.push_back(fmt::format("{} (HTTP {})", url, result.status));
        break;
      }
      if (attempt == options.retries)
        throw DataError("cannot download {}: {}. Run the same command again to resume", url, result.failure);
      pause_for(std::ldexp(options.backoff_s, attempt));
    }
  }
  throw DataError("there is no download at {}. Spell the country as globalsolaratlas.info/download does",
                  join(refusals, " or "));
}

}  // namespace

std::string fetch_atlas(const std::string& country, const std::string& folder, bool yearly,
                        const ServiceOptions& options, const DownloadProgress& progress) {
  const std::vector<std::string> words = country_words(country);
  const std::string name = fmt::format("{}_GISdata_LTAym_{}_GlobalSolarAtlas-v2_GEOTIFF.zip", join(words, "-"),
                                       yearly ? "YearlyMonthlyTotals" : "AvgDailyTotals");
  std::string path = (fs::path(folder) / name).lexically_normal();
  if (fs::exists(path)) {
    verify_atlas_zip(path);
    return path;
  }
  std::error_code error;
  if (fs::create_directories(folder, error); error)
    throw DataError("cannot make the folder {}: {}", folder, error.message());
  std::vector<std::string> urls;
  for (const std::string& remote_folder : country_folders(words))
    urls.push_back(fmt::format("{}/{}/{}", options.atlas_url, url_encoded(remote_folder), url_encoded(name)));
  const std::string part = path + ".part";
  download_first_of(urls, part, options, progress);
  try {
    verify_atlas_zip(part);
  } catch (const DataError& fault) {
    fs::remove(part);
    throw DataError("the download was not a whole atlas and has been deleted: {}", fault.what());
  }
  fs::rename(part, path);
  return path;
}

}  // namespace roofyield
