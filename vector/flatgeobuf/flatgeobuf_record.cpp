#include "vector/flatgeobuf/flatgeobuf_record.hpp"

#include <cpl_vsi.h>
#include <flatbuffers/flatbuffers.h>

#include <array>
#include <memory>
#include <string_view>
#include <vector>

namespace roofyield {
namespace {

constexpr std::string_view metadata_start = R"({"roofyield":)";

/// Empty if the file cannot be read, or if the header is larger than the format's readers allow.
std::vector<std::uint8_t> read_header(const std::string& path) {
  constexpr std::uint32_t most_bytes = 10 << 20;
  const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(path.c_str(), "rb"), VSIFCloseL);
  std::array<std::uint32_t, 3> magic_and_size{};
  if (!file || VSIFReadL(magic_and_size.data(), sizeof magic_and_size, 1, file.get()) != 1) return {};
  const std::uint32_t size = flatbuffers::EndianScalar(magic_and_size[2]);
  if (size > most_bytes) return {};
  std::vector<std::uint8_t> header(size);
  header.resize(VSIFReadL(header.data(), 1, size, file.get()));
  return header;
}

}  // namespace

std::string flatgeobuf_metadata(const std::string& record) { return std::string(metadata_start) + record + '}'; }

std::string read_flatgeobuf_record(const std::string& path) {
  const std::vector<std::uint8_t> bytes = read_header(path);
  flatbuffers::Verifier verifier(bytes.data(), bytes.size());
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
