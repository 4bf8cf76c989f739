#include "vector/text_file.hpp"

#include <cpl_vsi.h>
#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "core/units.hpp"

namespace roofyield {
namespace {

constexpr std::size_t head_bytes = 1 << 16;
constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// From a few words, uchardet takes one Latin code page for another, so it only tells Thai from the rest.
std::string legacy_code_page(std::string_view bytes) {
  // It needs sentences, and a table may have one Thai word or only short months, such as ม.ค. Western text has its
  // accents one or two at a time.
  const auto is_high = [](unsigned char c, bool) { return c >= 0xA1; };
  if (std::search_n(bytes.begin(), bytes.end(), 5, true, is_high) != bytes.end() ||
      bytes.find("\xA4.") != std::string_view::npos)
    return "CP874";
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
  uchardet_data_end(detector.get());
  const std::string_view name = uchardet_get_charset(detector.get());
  return name == "TIS-620" || name == "ISO-8859-11" ? "CP874" : "CP1252";
}

/// As iconv names it, or empty for UTF-8. What the first bytes show comes before what the user said.
std::string encoding_of(std::string_view head, const TextSource& source) {
  if (head.starts_with(utf8_mark)) return "";
  if (head.starts_with("\xFF\xFE") || head.starts_with("\xFE\xFF")) return "UTF-16";
  if (head.size() >= 4 && (head[0] == 0) != (head[1] == 0) && (head[2] == 0) != (head[3] == 0))
    return head[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  if (!source.may_be_legacy) return source.encoding;
  // The head may end within a character.
  return is_utf8(head.substr(0, head.find_last_of(", \r\n"))) ? "" : legacy_code_page(head);
}

}  // namespace

TextFile::TextFile(TextSource source) : source_(std::move(source)) {
  if (!source_.path.empty()) open();
  source_.may_be_legacy &= source_.encoding.empty();
  read_raw(pending_, source_.may_be_legacy ? head_bytes : 4);
  source_.encoding = encoding_of(pending_, source_);
  if (pending_.starts_with(utf8_mark)) pending_.erase(0, utf8_mark.size());
  if (source_.encoding.empty()) return;
  // A code page that nobody named may lack a few bytes of the real one, such as those of a Japanese station's name.
  marks_unknown_ = source_.may_be_legacy && source_.encoding.starts_with("CP");
  iconv_t converter = iconv_open("UTF-8", source_.encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw UsageError("{} is not a known encoding; use a name such as CP1252 or CP874", quote(source_.encoding));
  }
  converter_.reset(converter, iconv_close);
}

void TextFile::open() {
  start_gdal();
  const GdalErrors errors;
  const bool compressed = source_.path.starts_with("/vsigzip/");
  VSIStatBufL stat;
  if (!compressed && VSIStatL(source_.path.c_str(), &stat) == 0) {
    if (VSI_ISDIR(stat.st_mode)) throw DataError("cannot open {}: it is a folder; name a file", name());
    size_ = stat.st_size;
  }
  file_ = VsiFile(source_.path);
  if (!file_) {
    throw DataError("cannot open {}: {}", name(),
                    kind_of(name()) == PathKind::absent ? "there is no such file; check the path"
                    : compressed                        ? "it is not a gzip file"
                                                        : errors.reason("it is not readable; check its permissions"));
  }
}

bool TextFile::read_raw(std::string& out, std::size_t bytes) {
  if (!file_) {
    const std::string_view part = source_.text.substr(position_, bytes);
    out += part;
    position_ += part.size();
    return !part.empty();
  }
  const GdalErrors errors;
  const std::size_t got = file_.read(out, bytes);
  position_ += got;
  if (errors.failed() || (got < bytes && position_ < size_)) {
    throw DataError("cannot read {}: {}. It is damaged or truncated; get it again", name(),
                    errors.reason("it ends early"));
  }
  return got > 0;
}

void TextFile::convert(std::string& text) {
  const std::size_t start = text.size();
  text.resize(start + 4 * pending_.size() + 16);
  char* from = pending_.data();
  char* to = &text[start];
  std::size_t left = pending_.size();
  std::size_t room = text.size() - start;
  // With no input, iconv gives up a letter that it was holding for a combining mark.
  std::size_t result = iconv(converter_.get(), left > 0 ? &from : nullptr, &left, &to, &room);
  while (marks_unknown_ && result == static_cast<std::size_t>(-1) && errno == EILSEQ) {
    *from = '?';
    result = iconv(converter_.get(), &from, &left, &to, &room);
  }
  if (result == static_cast<std::size_t>(-1) && errno != EINVAL) {
    throw DataError("{} is not {} text: byte {} is not valid in that encoding. Save it as UTF-8", name(),
                    source_.encoding, position_ - left + 1);
  }
  text.resize(text.size() - room);
  pending_.erase(0, pending_.size() - left);
}

bool TextFile::read(std::string& text, std::size_t bytes) {
  const std::size_t start = text.size();
  if (!converter_) {
    text += std::exchange(pending_, {});
    read_raw(text, bytes);
    return text.size() > start;
  }
  const bool more = read_raw(pending_, bytes);
  const std::size_t waiting = pending_.size();
  convert(text);
  if (!more && waiting > 0 && pending_.size() == waiting)
    throw DataError("{} is truncated in the middle of a character", name());
  return more || text.size() > start;
}

double TextFile::progress() const {
  return size_ > 0 ? static_cast<double>(position_) / static_cast<double>(size_) : missing;
}

TextSource text_source(const std::string& path) {
  if (path.empty()) throw UsageError("a file name is empty; give the path of a file");
  const bool is_packed = lower(path).ends_with(".gz") && !path.starts_with("/vsigzip/");
  return {.path = is_packed ? "/vsigzip/" + path : path, .name = path};
}

bool has_extension(const std::string& path, Extensions extensions) {
  std::filesystem::path name = lower(path);
  if (name.extension() == ".gz") name.replace_extension();
  return std::ranges::count(extensions, name.extension().string()) > 0;
}

std::string head_of(const TextSource& source) {
  std::string head;
  TextFile(source).read(head, head_bytes);
  return head;
}

bool starts_like_json(const TextSource& source) {
  const std::string head = head_of(source);
  const std::size_t first = head.find_first_not_of(" \t\r\n\x1e");
  return first != std::string::npos && head[first] == '{';
}

std::string read_text_file(const TextSource& source, std::size_t most_bytes) {
  TextFile file(source);
  std::string text;
  while (file.read(text, 1 << 16)) {
    if (text.size() > most_bytes)
      throw DataError("{} is over the limit of {} MB for this kind of file", source.name, most_bytes >> 20);
  }
  return text;
}

}  // namespace roofyield
