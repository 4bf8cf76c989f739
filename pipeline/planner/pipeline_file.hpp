#pragma once

#include "pipeline/engine/job.hpp"

namespace roofyield {

/// The job that a pipeline file describes. Its relative paths start from `folder`. Throws a UsageError.
Job parse_pipeline(const Json& json, const std::string& name, const std::string& folder);
Job read_pipeline(const std::string& path);

/// The JSON Schema of pipeline files, which includes that of settings.
std::string pipeline_schema();

}  // namespace roofyield
