#include "pipeline/parts/places.hpp"

#include <tuple>

#include "core/units.hpp"

namespace roofyield {
namespace {

bool lies_before(Point a, Point b, bool along_x) {
  return along_x ? std::tie(a.x, a.y) < std::tie(b.x, b.y) : std::tie(a.y, a.x) < std::tie(b.y, b.x);
}

/// Between the quartiles, so that a few strays do not make thin strips of a town.
double spread_of_samples(std::span<Places::Sample> samples, bool along_x) {
  std::ranges::sort(
      samples, [&](Point a, Point b) { return lies_before(a, b, along_x); }, &Places::Sample::centre);
  const Point low = samples[samples.size() / 4].centre;
  const Point high = samples[samples.size() * 3 / 4].centre;
  return along_x ? (high.x - low.x) * std::cos(radians(samples[samples.size() / 2].centre.y)) : high.y - low.y;
}

}  // namespace

Places Places::balanced(std::vector<Sample> samples, std::size_t count) {
  Places places(std::vector<Split>(count - 1));
  places.divide(samples, 0, count);
  return places;
}

void Places::divide(std::span<Sample> samples, std::size_t first, std::size_t end) {
  if (end - first < 2 || samples.empty()) return;
  const std::size_t middle = (first + end) / 2;
  const bool along_x = spread_of_samples(samples, true) > spread_of_samples(samples, false);
  std::ranges::sort(
      samples, [&](Point a, Point b) { return lies_before(a, b, along_x); }, &Sample::centre);

  double all_rows = 0;
  for (const Sample& sample : samples) all_rows += sample.rows;
  const double wanted_rows = all_rows * static_cast<double>(middle - first) / static_cast<double>(end - first);
  std::size_t before = 0;
  for (double rows = 0; before + 1 < samples.size() && rows < wanted_rows; ++before) rows += samples[before].rows;
  splits_[middle - 1] = {along_x, samples[before].centre};
  divide(samples.first(before), first, middle);
  divide(samples.subspan(before), middle, end);
}

std::size_t Places::owner_of(Point centre) const {
  std::size_t first = 0;
  for (std::size_t end = size(); end - first > 1;) {
    const std::size_t middle = (first + end) / 2;
    const Split& split = splits_[middle - 1];
    if (lies_before(centre, split.at, split.along_x)) {
      end = middle;
    } else {
      first = middle;
    }
  }
  return first;
}

void Places::set_reaches(std::span<const Box> reaches) {
  reaches_.assign(reaches.begin(), reaches.end());
  split_reaches_.resize(splits_.size());
  gather_reaches(0, size());
}

Box Places::gather_reaches(std::size_t first, std::size_t end) {
  if (end - first == 1) return reaches_.at(first);
  const std::size_t middle = (first + end) / 2;
  Box all = gather_reaches(first, middle);
  all.add(gather_reaches(middle, end));
  split_reaches_[middle - 1] = all;
  return all;
}

void Places::find_reaching(const Box& box, std::vector<std::size_t>& found) const {
  find_reaching(box, 0, size(), found);
}

void Places::find_reaching(const Box& box, std::size_t first, std::size_t end, std::vector<std::size_t>& found) const {
  if (end - first == 1) {
    if (reaches_[first].touches(box)) found.push_back(first);
    return;
  }
  const std::size_t middle = (first + end) / 2;
  if (!split_reaches_[middle - 1].touches(box)) return;
  find_reaching(box, first, middle, found);
  find_reaching(box, middle, end, found);
}

}  // namespace roofyield
