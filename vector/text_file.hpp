#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/scratch_file.hpp"
#include "geo/gdal_support.hpp"

namespace roofyield {

struct TextSource {
  std::string path;                       ///< As GDAL opens it.
  std::string name;                       ///< As messages call it.
  std::string encoding{};                 ///< An iconv name; empty for UTF-8, or UTF-16 when the file shows it.
  std::shared_ptr<ScratchFile> stored{};  ///< Holds what came through a pipe.
  std::string_view text{};                ///< What is read when there is no path.
  bool is_sheet = false;                  ///< Made from a workbook, with commas between the cells.
  bool may_be_legacy = false;  ///< Without `encoding`, text that is not UTF-8 is read in a Windows code page.
};

/// A file as it is, or what a .gz holds.
TextSource text_source(const std::string& path);

using Extensions = std::initializer_list<std::string_view>;
/// In any case, and before any .gz. Each of `extensions` is in lower case, with its dot.
bool has_extension(const std::string& path, Extensions extensions);

/// Turns the bytes of every text file into UTF-8 without a byte-order mark, from start to end.
class TextFile {
 public:
  /// Throws a DataError when the file cannot be opened.
  explicit TextFile(TextSource source);

  const std::string& name() const { return source_.name; }
  /// Appends about `bytes` more; false at the end.
  bool read(std::string& text, std::size_t bytes);
  /// The share read so far, or `missing`.
  double progress() const;

 private:
  void open();
  bool read_raw(std::string& out, std::size_t bytes);
  void convert(std::string& text);

  TextSource source_;
  VsiFile file_;
  std::shared_ptr<void> converter_;  ///< From iconv; null for UTF-8.
  bool marks_unknown_ = false;       ///< A byte that the code page lacks becomes a question mark.
  std::string pending_;              ///< Read and not yet passed on.
  std::uint64_t size_ = 0;
  std::uint64_t position_ = 0;
};

/// About the first 64 kB, by which formats are told apart.
std::string head_of(const TextSource& source);
bool starts_like_json(const TextSource& source);

/// A whole small file as UTF-8. One over `most_bytes` is a DataError.
std::string read_text_file(const TextSource& source, std::size_t most_bytes);

}  // namespace roofyield
