#include "core/staged_output.hpp"

#include <cerrno>
#include <cstdlib>
#include <vector>

#include "core/error.hpp"
#include "core/interrupt.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace fs = std::filesystem;
namespace {

/// Files that describe `target` and would be wrong for a new one.
std::vector<fs::path> companions(const fs::path& target) {
  std::vector<fs::path> paths = shapefile_sidecars(target);
  for (const char* suffix : {".aux.xml", ".ovr", "-wal", "-shm"}) paths.emplace_back(target.string() + suffix);
  return paths;
}

}  // namespace

StagedOutput::StagedOutput(const std::string& target, bool overwrite) : target_(target) {
  std::error_code error;
  if (fs::is_directory(target_, error)) throw UsageError("{} is a folder; name an output file", target);
  if (target_.extension() != ".shp" && lower(target_.extension().string()) == ".shp") {
    throw UsageError("{}: the extensions of a Shapefile are written in lower case; end its name in .shp", target);
  }
  if (fs::exists(target_, error)) {
    if (!overwrite) throw UsageError("{} exists; add --overwrite to replace it", target);
    target_ = fs::canonical(target_);
  }
  std::string folder = target_.parent_path() / ".roofyield-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) {
    throw DataError("cannot write {}: {}. Check that its folder exists and may be written to", target,
                    std::generic_category().message(errno));
  }
  folder_ = folder;
}

StagedOutput::~StagedOutput() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

void StagedOutput::publish() {
  throw_if_interrupted();
  try {
    const std::vector<fs::path> files(fs::directory_iterator(folder_), {});
    for (const fs::path& companion : companions(target_)) {
      if (!fs::exists(folder_ / companion.filename())) fs::remove(companion);
    }
    for (const fs::path& file : files) fs::rename(file, target_.parent_path() / file.filename());
  } catch (const fs::filesystem_error& error) {
    throw DataError("cannot move the finished output to {}: {}", target_.string(), error.code().message());
  }
}

std::vector<fs::path> shapefile_sidecars(const fs::path& path) {
  std::vector<fs::path> paths;
  if (path.extension() != ".shp") return paths;
  for (const char* extension : {".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx"})
    paths.push_back(fs::path(path).replace_extension(extension));
  return paths;
}

bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || fs::is_fifo(path, ignored) || fs::is_character_file(path, ignored);
}

}  // namespace roofyield
