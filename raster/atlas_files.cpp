#include "raster/atlas_files.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>
#include <set>
#include <tuple>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "geo/gdal_support.hpp"

namespace roofyield {
namespace {

namespace fs = std::filesystem;

constexpr int deepest_folder = 5;

std::string extension_of(std::string_view name) { return lower(fs::path(name).extension().string()); }

std::string inside_zip(const std::string& path) { return "/vsizip/" + path; }

struct Found {
  std::vector<AtlasFile> files;
  std::vector<std::string> zips;
};

void search(const std::string& folder, int depth, Found& found) {
  const CPLStringList listing(VSIReadDir(folder.c_str()));
  std::set<std::string> names;
  for (int i = 0; i < listing.size(); ++i) names.insert(listing[i]);
  for (const std::string& name : names) {
    if (name.empty() || name.starts_with('.') || name == "__MACOSX") continue;
    const std::string path = fs::path(folder) / name;
    if (kind_of(path) == PathKind::folder) {
      if (depth < deepest_folder) search(path, depth + 1, found);
    } else if (extension_of(name) == ".zip") {
      found.zips.push_back(path);
    } else if (const auto layer = atlas_layer_of(name)) {
      found.files.push_back({*layer, path});
    }
  }
}

/// The folder of the download that a file belongs to.
std::string home_of(const AtlasFile& file) {
  const fs::path folder = fs::path(file.path).parent_path();
  return same_ignoring_case(folder.filename().string(), "monthly") ? folder.parent_path() : folder;
}

/// "Sri-Lanka" for the publisher's folder names; empty for any other.
std::string region_of(const std::string& home) {
  const std::string name = fs::path(home).filename();
  const std::size_t end = lower(name).find("_gisdata");
  return end == std::string::npos ? "" : name.substr(0, end);
}

/// One file for each layer of a folder: the plainest name, and a GeoTIFF before other formats.
std::vector<AtlasFile> one_per_layer(const std::vector<AtlasFile>& files) {
  const auto rank = [](const AtlasFile& file) {
    return std::pair(!same_ignoring_case(fs::path(file.path).stem().string(), file.layer),
                     !extension_of(file.path).starts_with(".tif"));
  };
  std::vector<AtlasFile> chosen;
  for (const std::string& layer : atlas_layer_names()) {
    std::vector<AtlasFile> rivals;
    std::ranges::copy_if(files, std::back_inserter(rivals), [&](const AtlasFile& file) { return file.layer == layer; });
    std::ranges::stable_sort(rivals, {}, rank);
    if (rivals.size() > 1 && rank(rivals[0]) == rank(rivals[1])) {
      throw DataError("both {} and {} look like the layer {}; name the one to use with --raster {}=PATH",
                      rivals[0].path, rivals[1].path, layer, layer);
    }
    if (!rivals.empty()) chosen.push_back(rivals[0]);
  }
  return chosen;
}

std::vector<AtlasFile> choose(const std::string& path, const std::vector<AtlasFile>& files) {
  std::map<std::string, std::vector<AtlasFile>> homes;
  for (const AtlasFile& file : files) homes[home_of(file)].push_back(file);
  std::vector<AtlasFile> all;
  std::vector<std::string> names;
  std::set<std::string> regions;
  for (auto& [home, own] : homes) {
    own = one_per_layer(own);
    all.insert(all.end(), own.begin(), own.end());
    names.push_back(home);
    regions.insert(region_of(home));
  }
  std::set<std::string> layers;
  for (const AtlasFile& file : all) layers.insert(file.layer);

  // The world comes as a folder for each layer, with the layer's name in the folder's.
  const bool by_layer = std::ranges::all_of(all, [](const AtlasFile& file) {
    return upper(fs::path(home_of(file)).filename().string()).find(file.layer.substr(0, file.layer.find('_'))) !=
           std::string::npos;
  });
  if (homes.size() <= 1 || (by_layer && layers.size() == all.size())) return one_per_layer(all);
  if (regions.size() > 1 || regions.begin()->empty()) {
    throw DataError("{} holds {} atlases; name one of them:\n  {}", path, homes.size(), join(names, "\n  "));
  }
  const auto fullest = std::ranges::max_element(homes, {}, [](const auto& home) {
    return std::pair(home.second.size(), extension_of(home.second[0].path).starts_with(".tif"));
  });
  warn(fmt::format("{} holds {} versions of the same atlas; using {}", path, homes.size(), fullest->first));
  return fullest->second;
}

}  // namespace

const std::vector<std::string>& atlas_layer_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> list{"GHI", "DNI", "DIF", "GTI", "PVOUT", "OPTA", "TEMP"};
    for (int month = 1; month <= 12; ++month) list.push_back(fmt::format("PVOUT_{:02}", month));
    return list;
  }();
  return names;
}

std::optional<std::string> atlas_layer_of(std::string_view file_name) {
  static const std::set<std::string> extensions{".tif", ".tiff", ".asc", ".vrt"};
  if (!extensions.contains(extension_of(file_name))) return std::nullopt;
  std::string stem = upper(fs::path(file_name).stem().string());
  std::ranges::replace_if(
      stem, [](unsigned char c) { return std::isalnum(c) == 0; }, ' ');
  const std::vector<std::string> words = split(stem, ' ');
  const std::vector<std::string>& names = atlas_layer_names();
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i + 1 < words.size()) {
      const std::string month = words[i] + "_" + words[i + 1];
      if (std::ranges::count(names, month) > 0) return month;
    }
    if (std::ranges::count(names, words[i]) > 0) return words[i];
  }
  return std::nullopt;
}

std::vector<AtlasFile> find_atlas_files(const std::string& path) {
  start_gdal();
  const GdalErrors errors;
  const PathKind kind = kind_of(path);
  if (kind == PathKind::absent)
    throw DataError("cannot open {}: there is no such file or folder; check the path", path);
  Found found;
  if (kind == PathKind::folder) {
    search(path, 0, found);
    // A zip beside its unpacked folder is the same atlas again.
    if (found.files.empty()) {
      for (const std::string& zip : std::vector(found.zips)) search(inside_zip(zip), 0, found);
    }
  } else if (extension_of(path) == ".zip") {
    check_zip(path, path);
    search(inside_zip(path), 0, found);
  } else if (const auto layer = atlas_layer_of(fs::path(path).filename().string())) {
    return {{*layer, path}};
  }
  return choose(path, found.files);
}

void verify_atlas_zip(const std::string& path) {
  start_gdal();
  const GdalErrors errors;
  Found found;
  search(inside_zip('{' + path + '}'), 0, found);
  if (found.files.empty()) throw DataError("{} is not a zip of atlas layers", path);
  std::vector<char> buffer(1 << 20);
  for (const AtlasFile& file : found.files) {
    // GDAL checks a compressed entry's checksum when it is read through in order.
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> entry(VSIFOpenL(file.path.c_str(), "rb"), VSIFCloseL);
    while (entry && VSIFReadL(buffer.data(), 1, buffer.size(), entry.get()) == buffer.size()) {
    }
    if (!entry || errors.failed())
      throw DataError("{} is damaged at {}: {}. Delete it and download again", path, file.layer, errors.reason());
  }
}

}  // namespace roofyield
