#include "pipeline/engine/partial_sums.hpp"

#include <algorithm>
#include <list>
#include <tuple>

#include "core/units.hpp"

namespace roofyield {
namespace {

constexpr std::string_view sums_file_kind = "roofyield sums 2";

bool comes_before(const PartialSum& a, const PartialSum& b) {
  return std::tie(a.position, a.key) < std::tie(b.position, b.key);
}

void add_partial(const PartialSum& more, PartialSum& total) {
  for (std::size_t i = 0; i < more.sums.size(); ++i) {
    if (exists(more.sums[i])) total.sums.at(i) = value_or(total.sums.at(i), 0) + more.sums[i];
  }
  if (more.first_row >= total.first_row) return;
  total.first_row = more.first_row;
  total.label = more.label;
}

}  // namespace

SumsWriter::SumsWriter(const std::string& path) : file_(path, sums_file_kind) {}

void SumsWriter::add(const PartialSum& sum) {
  record_.bytes.clear();
  record_.put(sum.position);
  record_.put_text(sum.key);
  record_.put(sum.first_row);
  record_.put_text(sum.label);
  for (const double value : sum.sums) record_.put(value);
  file_.add(record_.bytes);
}

SumsReader::SumsReader(const std::string& path) : file_(path, sums_file_kind) {}

bool SumsReader::next(PartialSum& sum) {
  Unpacker record(file_.next());
  if (record.empty()) return false;
  sum.position = record.take<std::uint64_t>();
  sum.key = record.take_text();
  sum.first_row = record.take<std::int64_t>();
  sum.label = record.take_text();
  sum.sums.clear();
  while (!record.empty()) sum.sums.push_back(record.take<double>());
  return true;
}

void merge_sums(const std::vector<std::string>& paths, const std::string& merged_path) {
  struct Source {
    explicit Source(const std::string& path) : file(path) {}
    SumsReader file;
    PartialSum head;
  };
  std::list<Source> sources;
  for (const std::string& path : paths) {
    Source& source = sources.emplace_back(path);
    if (!source.file.next(source.head)) sources.pop_back();
  }

  SumsWriter merged(merged_path);
  PartialSum total;
  while (!sources.empty()) {
    total = std::ranges::min_element(sources, comes_before, &Source::head)->head;
    std::ranges::fill(total.sums, missing);
    for (auto source = sources.begin(); source != sources.end();) {
      const bool is_due = !comes_before(total, source->head);
      if (is_due) add_partial(source->head, total);
      source = is_due && !source->file.next(source->head) ? sources.erase(source) : std::next(source);
    }
    merged.add(total);
  }
  merged.close();
}

}  // namespace roofyield
