#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace roofyield {

/// The keys of a pipeline file, declared once for its reader and its JSON Schema.
struct PipelineKey {
  enum class Kind : std::uint8_t { text, texts, number, flag, named_paths, values, steps };

  std::string name;
  Kind kind;
  std::string meaning;
};

struct PipelineObject {
  std::string name;
  std::string meaning;
  std::vector<PipelineKey> keys;  ///< When the first is "path", that alone may stand for the object.
};

const PipelineObject& pipeline_input();
const std::vector<PipelineObject>& pipeline_steps();

/// The JSON Schema of pipeline files, which includes that of settings.
std::string pipeline_schema();

}  // namespace roofyield
