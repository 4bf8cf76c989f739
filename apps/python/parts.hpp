#pragma once

#include "formats/json.hpp"
#include "pipeline/engine/job.hpp"

namespace roofyield::python {

/// Makes a job into the part of a larger run that `request` describes, if any. The job may add to `answer` as it runs.
void make_part(const Json& request, Job& job, Json& answer);

}  // namespace roofyield::python
