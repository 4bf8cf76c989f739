#include "tools/python/parts.hpp"

#include <nlohmann/json.hpp>

#include "pipeline/engine/stage.hpp"

namespace roofyield::python {

void make_part(const Json& request, Job& job, Json& answer) {
  job.input.read.shard = Shard::parse(request.value("shard", "0/1"));
  const bool is_part = request.value("part", false);
  job.steps.insert(job.steps.begin(), {CustomSpec{[is_part, &answer](Plan& plan) {
                     answer["has_geometry"] = plan.schema.has_geometry;
                     if (is_part) plan.is_whole_input = false;
                   }}});
}

}  // namespace roofyield::python
