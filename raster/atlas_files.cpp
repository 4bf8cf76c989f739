#include "raster/atlas_files.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>
#include <set>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "geo/gdal_support.hpp"
#include "raster/segments.hpp"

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

Box extent_of(const AtlasFile& file) { return RasterFile(file.path).grid().extent(); }

/// False for a file that cannot be opened, or that is in another CRS.
bool lies_apart(const AtlasFile& file, const AtlasFile& other) {
  try {
    const Grid own = RasterFile(file.path).grid();
    const Grid others = RasterFile(other.path).grid();
    return own.crs() == others.crs() && !mostly_overlap(own.extent(), others.extent());
  } catch (const DataError&) {
    return false;
  }
}

/// For each layer of a folder, the files with the plainest name, and GeoTIFFs before other formats. Any other file is
/// taken only for ground that those lack.
std::vector<AtlasFile> best_of_each_layer(const std::vector<AtlasFile>& files) {
  const auto rank = [](const AtlasFile& file) {
    return std::pair(!same_ignoring_case(fs::path(file.path).stem().string(), file.layer),
                     !extension_of(file.path).starts_with(".tif"));
  };
  std::vector<AtlasFile> chosen;
  for (const std::string& layer : atlas_layer_names()) {
    std::vector<AtlasFile> rivals;
    std::ranges::copy_if(files, std::back_inserter(rivals), [&](const AtlasFile& file) { return file.layer == layer; });
    std::ranges::stable_sort(rivals, {}, rank);
    const auto first = std::ssize(chosen);
    for (const AtlasFile& file : rivals) {
      const auto is_apart = [&](const AtlasFile& other) { return lies_apart(file, other); };
      if (rank(file) == rank(rivals[0]) || std::all_of(chosen.begin() + first, chosen.end(), is_apart))
        chosen.push_back(file);
    }
  }
  return chosen;
}

using Homes = std::map<std::string, std::vector<AtlasFile>>;

std::vector<AtlasFile> files_of(const Homes& homes) {
  std::vector<AtlasFile> all;
  for (const auto& [home, own] : homes) all.insert(all.end(), own.begin(), own.end());
  return all;
}

/// The world comes as a folder for each layer, with the layer's name in the folder's.
bool is_one_download(const Homes& homes) {
  std::map<std::string, std::string> home_of_layer;
  return homes.size() <= 1 || std::ranges::all_of(files_of(homes), [&](const AtlasFile& file) {
           const std::string home = home_of(file);
           const std::string word = file.layer.substr(0, file.layer.find('_'));
           return upper(fs::path(home).filename().string()).find(word) != std::string::npos &&
                  home_of_layer.emplace(file.layer, home).first->second == home;
         });
}

/// Sorts downloads by the ground that they are for. Releases for one country may differ in their margins.
std::vector<Homes> by_ground(const Homes& homes) {
  std::vector<Homes> groups;
  std::vector<Box> extents;
  for (const auto& [home, own] : homes) {
    const Box extent = extent_of(own[0]);
    const std::string region = region_of(home);
    std::size_t i = 0;
    for (; i < groups.size(); ++i) {
      const bool is_same_region = !region.empty() && region == region_of(groups[i].begin()->first);
      if (is_same_ground(extent, extents[i]) || (is_same_region && mostly_overlap(extent, extents[i]))) break;
    }
    if (i == groups.size()) {
      groups.emplace_back();
      extents.push_back(extent);
    }
    groups[i][home] = own;
  }
  return groups;
}

/// One atlas from the downloads for one area.
std::vector<AtlasFile> one_version(const std::string& path, const Homes& homes) {
  if (is_one_download(homes)) return files_of(homes);
  std::vector<std::string> names;
  std::set<std::string> regions;
  for (const auto& [home, own] : homes) {
    names.push_back(home);
    regions.insert(region_of(home));
  }
  if (regions.size() > 1 || regions.begin()->empty()) {
    throw DataError("{} holds {} atlases of the same area; name one of them:\n  {}", path, homes.size(),
                    join(names, "\n  "));
  }
  const auto fullest = std::ranges::max_element(homes, {}, [](const auto& home) {
    return std::pair(home.second.size(), extension_of(home.second[0].path).starts_with(".tif"));
  });
  warn(fmt::format("{} holds {} versions of the same atlas; using {}", path, homes.size(), fullest->first));
  return fullest->second;
}

std::vector<AtlasFile> choose(const std::string& path, const std::vector<AtlasFile>& files) {
  Homes homes;
  for (const AtlasFile& file : files) homes[home_of(file)].push_back(file);
  for (auto& [home, own] : homes) own = best_of_each_layer(own);
  std::vector<AtlasFile> chosen;
  for (const Homes& group : is_one_download(homes) ? std::vector{homes} : by_ground(homes))
    std::ranges::copy(one_version(path, group), std::back_inserter(chosen));
  std::ranges::stable_sort(chosen, {},
                           [](const AtlasFile& file) { return std::ranges::find(atlas_layer_names(), file.layer); });
  return chosen;
}

/// True when a zip holds a layer that is also unpacked, but for other ground. Any other is the same atlas again.
bool is_further_segment(const std::vector<AtlasFile>& zipped, const std::vector<AtlasFile>& unpacked) {
  const auto shared = std::ranges::find_first_of(zipped, unpacked, {}, &AtlasFile::layer, &AtlasFile::layer);
  if (shared == zipped.end()) return false;
  const Box extent = extent_of(*shared);
  return std::ranges::none_of(unpacked, [&](const AtlasFile& file) {
    return file.layer == shared->layer && mostly_overlap(extent, extent_of(file));
  });
}

bool is_unpacked(const AtlasFile& zipped, const std::vector<AtlasFile>& unpacked) {
  return std::ranges::any_of(unpacked, [&](const AtlasFile& file) {
    return file.layer == zipped.layer && is_same_ground(extent_of(zipped), extent_of(file));
  });
}

void search_zips(Found& found) {
  const std::vector<AtlasFile> unpacked = best_of_each_layer(found.files);
  std::vector<std::string> unreadable;
  for (const std::string& zip : found.zips) {
    const std::string twin = fs::path(zip).replace_extension().string() + '/';
    if (std::ranges::any_of(unpacked, [&](const AtlasFile& file) { return file.path.starts_with(twin); })) continue;
    if (CPLStringList(VSIReadDir(inside_zip(zip).c_str())).empty()) unreadable.push_back(zip);
    Found inside;
    search(inside_zip(zip), 0, inside);
    const std::vector<AtlasFile> zipped = best_of_each_layer(inside.files);
    if (unpacked.empty() || is_further_segment(zipped, unpacked)) {
      std::ranges::copy(inside.files, std::back_inserter(found.files));
    } else if (!std::ranges::all_of(zipped, [&](const AtlasFile& file) { return is_unpacked(file, unpacked); })) {
      warn(fmt::format("{} is not read beside the unpacked layers, although it holds more; name it with --atlas", zip));
    }
  }
  if (!found.files.empty() && !unreadable.empty())
    warn(fmt::format("{} is empty, damaged or truncated, and is left out of the atlas", join(unreadable)));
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
    search_zips(found);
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
  for (const AtlasFile& file : found.files) {
    // GDAL checks a compressed entry's checksum when it is read through in order.
    VsiFile entry(file.path);
    for (std::string bytes; entry.read(bytes, 1 << 20) > 0;) bytes.clear();
    if (!entry || errors.failed())
      throw DataError("{} is damaged at {}: {}. Delete it and download again", path, file.layer, errors.reason());
  }
}

}  // namespace roofyield
