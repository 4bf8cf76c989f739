#include <libdeflate.h>

#include <new>

#include "vector/tiles/tile_archive.hpp"

namespace roofyield {

std::string gzipped(std::string_view bytes) {
  // Tiles are mostly doubles, which a higher level shrinks by little.
  constexpr int level = 1;
  thread_local const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  std::string out(libdeflate_gzip_compress_bound(compressor.get(), bytes.size()), 0);
  out.resize(libdeflate_gzip_compress(compressor.get(), bytes.data(), bytes.size(), out.data(), out.size()));
  out.shrink_to_fit();
  return out;
}

}  // namespace roofyield
