#include "pipeline/engine/pipeline_format.hpp"

#include <nlohmann/json.hpp>

#include "core/embedded.hpp"
#include "core/text.hpp"
#include "formats/json.hpp"
#include "settings/setting.hpp"

namespace roofyield {
namespace {

using KeyKind = PipelineKey::Kind;

std::vector<PipelineKey> operator+(std::vector<PipelineKey> keys, const std::vector<PipelineKey>& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

Json of_type(const char* type) { return {{"type", type}}; }
Json reference(const char* name) { return {{"$ref", std::string("#/$defs/") + name}}; }
Json closed(Json properties) {
  return {{"type", "object"}, {"properties", std::move(properties)}, {"additionalProperties", false}};
}

Json schema_of(const PipelineKey& key) {
  Json schema = key.kind == KeyKind::text     ? of_type("string")
                : key.kind == KeyKind::number ? of_type("number")
                : key.kind == KeyKind::flag   ? of_type("boolean")
                : key.kind == KeyKind::texts  ? reference("texts")
                : key.kind == KeyKind::steps  ? reference("steps")
                                              : Json{{"type", "object"}, {"additionalProperties", of_type("string")}};
  if (key.kind == KeyKind::values)
    schema = {{"type", {"number", "string", "array"}}, {"items", {{"type", {"number", "string"}}}}};
  if (key.name == "bbox") schema = {{"type", "array"}, {"items", of_type("number")}, {"minItems", 4}, {"maxItems", 4}};
  schema["description"] = key.meaning;
  return schema;
}

Json schema_of(const PipelineObject& object) {
  Json properties{{"description", of_type("string")}};
  for (const PipelineKey& key : object.keys) properties[key.name] = schema_of(key);
  Json schema = closed(properties);
  if (object.keys[0].name == "path") schema = {{"anyOf", {schema, schema_of(object.keys[0])}}};
  schema["description"] = object.meaning;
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
  return {{"description", setting.meaning + (setting.unit.empty() ? "" : " (" + setting.unit + ")")},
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

const PipelineObject& pipeline_input() {
  static const PipelineObject input{"input",
                                    "The rows to read",
                                    {{"path", KeyKind::texts, "One or more files or patterns"},
                                     {"layer", KeyKind::text, "The layer to read"},
                                     {"where", KeyKind::text, "An OGR SQL condition"},
                                     {"bbox", KeyKind::number, "West, south, east and north, in the input's CRS"},
                                     {"crs", KeyKind::text, "Replaces the input's CRS"},
                                     {"oo", KeyKind::texts, "GDAL open options"}}};
  return input;
}

const std::vector<PipelineObject>& pipeline_steps() {
  static const std::vector<PipelineObject> steps = [] {
    const std::vector<PipelineKey> rasters{
        {"atlas", KeyKind::texts, "Atlas downloads"},
        {"raster", KeyKind::named_paths, "Rasters by name"},
        {"nodata", KeyKind::values, "Values that mark empty cells, as numbers or NAME=VALUE"}};
    const std::vector<PipelineKey> yields =
        rasters + std::vector<PipelineKey>{{"weather", KeyKind::texts, "Weather files"}};
    const std::vector<PipelineKey> estimate =
        yields + std::vector<PipelineKey>{
                     {"monthly", KeyKind::flag, "Add each month's energy"},
                     {"hourly", KeyKind::text, "A table of each roof's hours"},
                     {"cash_flow", KeyKind::text, "A table of each roof's years"},
                     {"modules", KeyKind::text, "A layer of each roof's modules"},
                     {"faces", KeyKind::text, "A layer of each roof's faces"},
                     {"surface", KeyKind::texts, "Surface models: rasters, folders of tiles or patterns"},
                     {"terrain", KeyKind::texts, "Terrain models, for the far horizon"},
                     {"irradiation", KeyKind::text, "A GeoTIFF of the irradiation on the surface's roof cells"}};
    const std::vector<PipelineKey> zones{{"zones", KeyKind::text, "Polygons to add up by"},
                                         {"zones_layer", KeyKind::text, "Their layer"},
                                         {"zones_encoding", KeyKind::text, "Their code page"}};
    const PipelineKey then{"then", KeyKind::steps, "Steps for the table that this step makes"};
    const PipelineKey path{"path", KeyKind::text, "The file"};
    return std::vector<PipelineObject>{
        {"join",
         "Add the columns of a table",
         {path,
          {"on", KeyKind::text, "The key: COLUMN, or OURS=THEIRS"},
          {"layer", KeyKind::text, "Its layer or sheet"},
          {"encoding", KeyKind::text, "Its code page"}}},
        {"zonal", "Add statistics of rasters",
         rasters + std::vector<PipelineKey>{{"only", KeyKind::texts, "Only these layers"},
                                            {"stat", KeyKind::texts, "The statistics"},
                                            {"pixels", KeyKind::text, "fractional, center or all-touched"},
                                            {"weights", KeyKind::text, "A raster of weights"},
                                            {"cell_area", KeyKind::flag, "Weight cells by ground area"}}},
        {"estimate", "Add capacity, energy and money", estimate},
        {"size", "The same, for the best size",
         estimate + std::vector<PipelineKey>{{"candidates", KeyKind::text, "A table of the sizes tried"}}},
        {"write",
         "Write the rows as they now are",
         {path,
          {"format", KeyKind::text, "A GDAL driver's name"},
          {"layer", KeyKind::text, "The name of its layer"},
          {"co", KeyKind::texts, "GDAL creation options"},
          {"lco", KeyKind::texts, "GDAL layer options"},
          {"band", KeyKind::texts, "The bands of a map"},
          {"resolution", KeyKind::number, "A map's cell size in metres"},
          {"map_crs", KeyKind::text, "A map's CRS"},
          {"png", KeyKind::flag, "Write a quick look beside a map"},
          {"style", KeyKind::flag, "Write a QGIS style beside it"}}},
        {"aggregate", "Add the rows up",
         zones + std::vector<PipelineKey>{{"by", KeyKind::texts, "Or columns to group by"},
                                          {"sum", KeyKind::texts, "More columns to add up"},
                                          then}},
        {"calibrate",
         "Write settings that treat other footprints like these measured roofs",
         {path, {"by", KeyKind::text, "The column of each building's use"}}},
        {"map",
         "Write a web map",
         {{"path", KeyKind::text, "Its folder"},
          {"title", KeyKind::text, "Its title"},
          {"name", KeyKind::text, "The column that names each roof"},
          {"column", KeyKind::texts, "More columns of the input's own to publish"},
          {"faces", KeyKind::text, "A layer of the roofs' faces"},
          {"modules", KeyKind::text, "A layer of their modules"},
          {"credit", KeyKind::texts, "Credits for the footprints, the surface or other data"},
          {"street_map", KeyKind::text, "The URL of the tiles of a street map that readers may switch on"}}},
        {"supply_curve", "Write capacity and energy against LCOE", {path}},
        {"hotspots", "Screen zones for adoption and impact",
         yields + std::vector<PipelineKey>{{"class", KeyKind::texts, "A preset for each customer class"},
                                           {"scheme", KeyKind::texts, "Export schemes, as SCHEME:PRICE"},
                                           {"wealth", KeyKind::text, "A column of monthly spending"},
                                           {"bill", KeyKind::text, "A column of monthly bills"},
                                           then}},
        {"report", "Write an HTML report",
         std::vector<PipelineKey>{
             path, {"title", KeyKind::text, "Its title"}, {"name", KeyKind::text, "The column that names each area"}} +
             zones}};
  }();
  return steps;
}

std::string pipeline_schema() {
  Json kinds;
  for (const PipelineObject& step : pipeline_steps()) kinds[step.name] = schema_of(step);
  Json step = closed(kinds);
  step["minProperties"] = step["maxProperties"] = 1;
  const Json from_column{{"anyOf",
                          {of_type("null"),
                           {{"type", "string"}, {"pattern", "^@"}},
                           {{"type", "object"}, {"required", {"column", "default"}}}}}};

  Json schema{{"$schema", "https://json-schema.org/draft/2020-12/schema"},
              {"title", "roofyield pipeline"},
              {"required", {"input", "steps"}}};
  schema.update(closed({{"$schema", of_type("string")},
                        {"version", {{"const", 1}}},
                        {"description", of_type("string")},
                        {"input", schema_of(pipeline_input())},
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
