#include "apps/python/part_files.hpp"

#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "formats/json.hpp"
#include "pipeline/engine/partial_sums.hpp"
#include "pipeline/parts/cutting.hpp"

namespace roofyield::python {
namespace {

Places places_in(const Json& request) {
  std::vector<Places::Split> splits;
  for (const Json& split : request.at("splits")) splits.push_back({split.at(0), {split.at(1), split.at(2)}});
  return Places(std::move(splits));
}

Json divide(const Json& request) {
  std::vector<Places::Sample> samples;
  for (const Json& sample : request.at("samples")) samples.push_back({{sample.at(0), sample.at(1)}, sample.at(2)});
  const Places places = Places::balanced(std::move(samples), request.at("count"));
  Json splits = Json::array();
  for (const Places::Split& split : places.splits()) splits.push_back({split.along_x, split.at.x, split.at.y});
  return {{"splits", splits}};
}

/// Each reach is a place and its box. A place that looks nowhere has none.
Json reach(const Json& request) {
  const std::vector<Box> boxes = reaches_of(request.at("survey"), places_in(request));
  Json reaches = Json::array();
  for (std::size_t place = 0; place < boxes.size(); ++place) {
    const Box& box = boxes[place];
    if (!box.empty()) reaches.push_back({place, box.min_x, box.min_y, box.max_x, box.max_y});
  }
  return {{"reaches", reaches}};
}

Json deal(const Json& request) {
  Places places = places_in(request);
  std::vector<Box> boxes(places.size());
  for (const Json& one : request.at("reaches"))
    boxes.at(one.at(0).get<std::size_t>()).add(Box{one.at(1), one.at(2), one.at(3), one.at(4)});
  places.set_reaches(boxes);
  const RowGroup rows{request.at("rows"), 0, request.at("first_row")};
  return {{"rows_read", deal_rows(rows, request.at("survey"), places, request.at("out"))}};
}

}  // namespace

std::string work_on_part_files(const std::string& request_text) {
  const Json request = parse_reply(request_text);
  const std::string task = request.at("task");
  if (task == "divide") return to_text(divide(request));
  if (task == "reach") return to_text(reach(request));
  if (task == "deal") return to_text(deal(request));
  if (task != "merge") throw UsageError("there is no task {}", task);
  merge_sums(request.at("sums").get<std::vector<std::string>>(), request.at("out"));
  return "{}";
}

}  // namespace roofyield::python
