#include "vector/flatgeobuf/flatgeobuf_record.hpp"

#include <flatbuffers/flatbuffers.h>

#include <string_view>

#include "geo/gdal_support.hpp"

namespace roofyield {
namespace {

constexpr std::string_view metadata_start = R"({"roofyield":)";

/// Empty if the file cannot be read, or if the header is larger than the format's readers allow.
std::string read_header(const std::string& path) {
  constexpr std::uint32_t most_bytes = 10 << 20;
  VsiFile file(path);
  std::string magic_and_size, header;
  if (file.read(magic_and_size, 12) < 12) return {};
  const auto size = flatbuffers::ReadScalar<std::uint32_t>(&magic_and_size[8]);
  if (size <= most_bytes) file.read(header, size);
  return header;
}

}  // namespace

std::string flatgeobuf_metadata(const std::string& record) { return std::string(metadata_start) + record + '}'; }

std::string read_flatgeobuf_record(const std::string& path) {
  const std::string bytes = read_header(path);
  flatbuffers::Verifier verifier(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
  if (verifier.VerifyOffset(0) == 0) return "";
  const auto* header = flatbuffers::GetRoot<flatbuffers::Table>(bytes.data());
  const flatbuffers::voffset_t metadata_slot = flatbuffers::FieldIndexToOffset(13);
  if (!header->VerifyTableStart(verifier) || !header->VerifyOffset(verifier, metadata_slot)) return "";
  const auto* stored = header->GetPointer<const flatbuffers::String*>(metadata_slot);
  if (stored == nullptr || !verifier.VerifyString(stored)) return "";

  const std::string metadata = stored->str();
  if (!metadata.starts_with(metadata_start) || !metadata.ends_with('}')) return "";
  return metadata.substr(metadata_start.size(), metadata.size() - metadata_start.size() - 1);
}

}  // namespace roofyield
