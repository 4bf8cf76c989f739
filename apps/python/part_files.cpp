#include "apps/python/part_files.hpp"

#include <pybind11/stl.h>

#include "pipeline/engine/partial_sums.hpp"
#include "pipeline/parts/cutting.hpp"

namespace roofyield::python {
namespace {

// Plain tuples, which Dask can send between machines.
using Splits = std::vector<std::tuple<bool, double, double>>;
/// By place. One whose rows look nowhere has none.
using Reaches = std::map<std::size_t, std::array<double, 4>>;

Places places_between(const Splits& given) {
  std::vector<Places::Split> splits;
  for (const auto& [along_x, x, y] : given) splits.push_back({along_x, {x, y}});
  return Places(std::move(splits));
}

Splits divide(const std::vector<std::array<double, 3>>& given, std::size_t count) {
  std::vector<Places::Sample> samples;
  for (const auto& [x, y, rows] : given) samples.push_back({{x, y}, rows});
  const Places places = Places::balanced(std::move(samples), count);
  Splits splits;
  for (const Places::Split& split : places.splits()) splits.emplace_back(split.along_x, split.at.x, split.at.y);
  return splits;
}

Reaches reach(const std::string& survey, const Splits& splits) {
  const std::vector<Box> boxes = reaches_of(survey, places_between(splits));
  Reaches reaches;
  for (std::size_t place = 0; place < boxes.size(); ++place) {
    if (const Box& box = boxes[place]; !box.empty()) reaches[place] = {box.min_x, box.min_y, box.max_x, box.max_y};
  }
  return reaches;
}

std::int64_t deal(const std::string& rows, std::int64_t first_row, const std::string& survey, const Splits& splits,
                  const Reaches& reaches, const std::string& out) {
  Places places = places_between(splits);
  std::vector<Box> boxes(places.size());
  for (const auto& [place, sides] : reaches) boxes.at(place) = {sides[0], sides[1], sides[2], sides[3]};
  places.set_reaches(boxes);
  return deal_rows({rows, 0, first_row}, survey, places, out);
}

}  // namespace

void declare_part_files(pybind11::module_& module) {
  const pybind11::call_guard<pybind11::gil_scoped_release> unlocked;
  module.def("divide", divide, unlocked);
  module.def("reach", reach, unlocked);
  module.def("deal", deal, unlocked);
  module.def("merge_sums", merge_sums, unlocked);
}

}  // namespace roofyield::python
