#include <protozero/varint.hpp>

#include <span>
#include <vector>

#include "core/unicode.hpp"
#include "vector/output_file.hpp"
#include "vector/tiles/tile_archive.hpp"

namespace roofyield {
namespace {

/// A reader fetches this much first, and must find the header and the root directory in it.
constexpr std::size_t first_fetch_bytes = 16384;
constexpr std::size_t pmtiles_header_bytes = 127;

struct DirectoryEntry {
  std::uint64_t tile_id, offset, length;
  std::uint64_t run_length;  ///< 0 for a leaf directory.
};

std::string directory_of(std::span<const DirectoryEntry> entries) {
  std::string out;
  const auto put = [&](std::uint64_t value) { protozero::add_varint_to_buffer(&out, value); };
  put(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) put(entries[i].tile_id - (i > 0 ? entries[i - 1].tile_id : 0));
  for (const DirectoryEntry& entry : entries) put(entry.run_length);
  for (const DirectoryEntry& entry : entries) put(entry.length);
  for (std::size_t i = 0; i < entries.size(); ++i)
    put(i > 0 && entries[i].offset == entries[i - 1].offset + entries[i - 1].length ? 0 : entries[i].offset + 1);
  return gzipped(out);
}

/// The tiles go straight to the file, after room for what must come first. The metadata and the leaves follow them.
class PmTiles final : public TileArchive {
 public:
  explicit PmTiles(const std::string& path) : file_(path), waiting_(first_fetch_bytes, 0) {}

  void add(Tile tile, std::string_view bytes) override {
    const std::uint64_t in_lower_zooms = ((std::uint64_t{1} << 2 * tile.zoom) - 1) / 3;
    entries_.push_back({in_lower_zooms + hilbert_position(tile), tile_bytes_, bytes.size(), 1});
    tile_bytes_ += bytes.size();
    if (waiting_.append(bytes).size() < 1 << 20) return;
    file_.write(waiting_);
    waiting_.clear();
  }

  void close(const TileSetInfo& info) override {
    std::string json = R"({"type":"overlay","name":)";
    append_json_string(json, info.name);
    append_json_string(json += R"(,"attribution":)", info.attribution);
    const std::string metadata = gzipped(json + R"(,"vector_layers":)" + info.vector_layers + '}');
    std::string leaves;
    const std::string root = root_directory(leaves);
    file_.write(waiting_ + metadata + leaves);
    file_.rewrite_start(header(info, root.size(), metadata.size(), leaves.size()) + root);
    file_.close();
  }

 private:
  std::string root_directory(std::string& leaves) const {
    constexpr std::size_t least_in_leaf = 2048;
    if (entries_.size() <= least_in_leaf) {
      if (std::string root = directory_of(entries_); root.size() <= first_fetch_bytes - pmtiles_header_bytes)
        return root;
    }
    for (std::size_t in_leaf = least_in_leaf;; in_leaf *= 2) {
      leaves.clear();
      std::vector<DirectoryEntry> pointers;
      for (std::size_t first = 0; first < entries_.size(); first += in_leaf) {
        const std::string leaf =
            directory_of(std::span(entries_).subspan(first, std::min(in_leaf, entries_.size() - first)));
        pointers.push_back({entries_[first].tile_id, leaves.size(), leaf.size(), 0});
        leaves += leaf;
      }
      if (std::string root = directory_of(pointers); root.size() <= first_fetch_bytes - pmtiles_header_bytes)
        return root;
    }
  }

  std::string header(const TileSetInfo& info, std::size_t root_bytes, std::size_t metadata_bytes,
                     std::size_t leaf_bytes) const {
    std::string out = "PMTiles\3";
    const auto put = [&](std::uint64_t value, int bytes) {
      for (int i = 0; i < bytes; ++i) out += static_cast<char>(value >> 8 * i);
    };
    const auto put_place = [&](Point lon_lat) {
      for (const double degrees : {lon_lat.x, lon_lat.y}) put(std::llround(degrees * 1e7), 4);
    };
    const std::uint64_t after_tiles = first_fetch_bytes + tile_bytes_;
    for (const auto& [offset, length] : {std::pair<std::uint64_t, std::uint64_t>(pmtiles_header_bytes, root_bytes),
                                         {after_tiles, metadata_bytes},
                                         {after_tiles + metadata_bytes, leaf_bytes},
                                         {first_fetch_bytes, tile_bytes_}}) {
      put(offset, 8);
      put(length, 8);
    }
    // No tile is repeated, so there are as many addresses, entries and contents.
    for (int i = 0; i < 3; ++i) put(entries_.size(), 8);
    constexpr int is_clustered = 1, gzip = 2, vector_tiles = 1;
    for (const int value : {is_clustered, gzip, gzip, vector_tiles, info.least_zoom, info.deepest_zoom}) put(value, 1);
    put_place({info.lon_lat.min_x, info.lon_lat.min_y});
    put_place({info.lon_lat.max_x, info.lon_lat.max_y});
    put(info.deepest_zoom, 1);
    put_place(info.lon_lat.centre());
    return out;
  }

  OutputFile file_;
  std::string waiting_;
  std::vector<DirectoryEntry> entries_;
  std::uint64_t tile_bytes_ = 0;
};

}  // namespace

std::unique_ptr<TileArchive> create_pmtiles(const std::string& path) { return std::make_unique<PmTiles>(path); }

}  // namespace roofyield
