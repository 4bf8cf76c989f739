#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "formats/json.hpp"
#include "pipeline/planner/pipeline_file.hpp"
#include "pipeline/planner/step_options.hpp"
#include "settings/setting.hpp"

namespace roofyield {
namespace {

Json of_type(const char* type) { return {{"type", type}}; }
Json reference(const char* name) { return {{"$ref", std::string("#/$defs/") + name}}; }
Json closed(Json properties) {
  return {{"type", "object"}, {"properties", std::move(properties)}, {"additionalProperties", false}};
}

Json schema_of(const StepOption& option) {
  // In the order of the target's types.
  const std::array<Json, 6> types{of_type("string"),
                                  reference("texts"),
                                  of_type("boolean"),
                                  of_type("number"),
                                  {{"type", "array"}, {"items", of_type("number")}, {"minItems", 4}, {"maxItems", 4}},
                                  reference("steps")};
  Json schema = types.at(option.target.index());
  if (option.is(StepOption::named)) schema = {{"type", "object"}, {"additionalProperties", of_type("string")}};
  if (option.is(StepOption::numeric))
    schema = {{"type", {"number", "string", "array"}}, {"items", {{"type", {"number", "string"}}}}};
  schema["description"] = option.meaning;
  return schema;
}

Json schema_of(const StepOptions& options, const std::string& meaning) {
  Json properties{{"description", of_type("string")}};
  for (const StepOption& option : options) properties[option.key] = schema_of(option);
  Json schema = closed(properties);
  if (options[0].key == "path") schema = {{"anyOf", {schema, schema_of(options[0])}}};
  schema["description"] = meaning;
  return schema;
}

Json schema_of(const Setting& setting) {
  Json value = of_type("string");
  if (setting.kind == Setting::Kind::choice) value = {{"enum", setting.choices}};
  if (setting.kind == Setting::Kind::choice && setting.choices[0] == "no") value["enum"] = {"no", "yes", false, true};
  const Json number{{"type", setting.kind == Setting::Kind::integer ? "integer" : "number"},
                    {"minimum", setting.min},
                    {"maximum", setting.max}};
  if (setting.is_numeric()) value = number;
  if ((setting.flags & Setting::compass) != 0) value["type"] = {"number", "string"};
  if (setting.kind == Setting::Kind::list) value = {{"type", {"array", "string"}}, {"items", number}};
  if (setting.key == "load.file") value = reference("texts");
  if (setting.key == "calibration.classes") value = {{"type", {"array", "string"}}, {"items", of_type("object")}};
  return {{"description", setting.meaning + (setting.unit.empty() ? "." : ". Unit: " + setting.unit + ".")},
          {"anyOf", {value, (setting.flags & Setting::whole_run) != 0 ? of_type("null") : reference("column")}}};
}

Json settings_schema() {
  Json properties{{"$schema", of_type("string")},
                  {"version", {{"const", 1}}},
                  {"description", of_type("string")},
                  {"presets", reference("texts")}};
  for (const Setting& setting : all_settings()) {
    properties[setting.key] = schema_of(setting);
    const std::vector<std::string> parts = split(setting.key, '.');
    if (!properties.contains(parts[0])) properties[parts[0]] = closed(Json::object());
    properties[parts[0]]["properties"][parts[1]] = {{"$ref", "#/$defs/settings/properties/" + setting.key}};
  }
  return closed(properties);
}

}  // namespace

std::string pipeline_schema() {
  Json kinds;
  for (StepKind kind : step_kinds()) kinds[kind.name] = schema_of(options_of(kind.defaults), kind.meaning);
  Json step = closed(kinds);
  step["minProperties"] = step["maxProperties"] = 1;
  const Json from_column{{"anyOf",
                          {of_type("null"),
                           {{"type", "string"}, {"pattern", "^@"}},
                           {{"type", "object"}, {"required", {"column", "default"}}}}}};

  InputSpec input;
  Json schema{{"$schema", "https://json-schema.org/draft/2020-12/schema"},
              {"title", "roofyield pipeline"},
              {"required", {"input", "steps"}}};
  schema.update(closed({{"$schema", of_type("string")},
                        {"version", {{"const", 1}}},
                        {"description", of_type("string")},
                        {"input", schema_of(options_of(input), "The input whose rows pass through the steps")},
                        {"presets", reference("texts")},
                        {"settings", {{"anyOf", {of_type("string"), reference("settings")}}}},
                        {"steps", reference("steps")}}));
  schema["$defs"] = {{"texts", {{"type", {"string", "array"}}, {"items", of_type("string")}}},
                     {"column", from_column},
                     {"steps", {{"type", "array"}, {"minItems", 1}, {"items", step}}},
                     {"settings", settings_schema()}};
  return to_text(schema, 1) + '\n';
}

}  // namespace roofyield
