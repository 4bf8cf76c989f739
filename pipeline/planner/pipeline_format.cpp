#include "pipeline/planner/pipeline_format.hpp"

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

const PipelineObject& pipeline_input() {
  static const PipelineObject input{
      "input",
      "The input whose rows pass through the steps",
      {{"path", KeyKind::texts, "The input files, as one or more paths or patterns"},
       {"layer", KeyKind::text, "The layer or sheet to read from the input"},
       {"where", KeyKind::text, "Read only the rows that meet this OGR SQL condition"},
       {"bbox", KeyKind::number,
        "Read only the features whose bounding box touches this box: west, south, east and north, in the input's CRS"},
       {"crs", KeyKind::text, "The input's CRS, such as EPSG:32633, if it has none or a wrong one"},
       {"oo", KeyKind::texts, "GDAL open options for the input, each as KEY=VALUE"}}};
  return input;
}

const std::vector<PipelineObject>& pipeline_steps() {
  static const std::vector<PipelineObject> steps = [] {
    const std::vector<PipelineKey> rasters{
        {"atlas", KeyKind::texts, "Global Solar Atlas downloads, as zip files or folders"},
        {"raster", KeyKind::named_paths, "Single rasters, as an object that maps each layer's name to its path"},
        {"nodata", KeyKind::values, "Extra nodata values: a number for every raster, or NAME=VALUE for one"}};
    const std::vector<PipelineKey> yields =
        rasters +
        std::vector<PipelineKey>{{"weather", KeyKind::texts,
                                  "Weather files (EPW, TMY3, SAM, NASA POWER or PVGIS). Each roof uses the nearest"}};
    const std::vector<PipelineKey> estimate =
        yields +
        std::vector<PipelineKey>{
            {"monthly", KeyKind::flag, "Add each month's energy, as the columns energy_01_kwh to energy_12_kwh"},
            {"hourly", KeyKind::text, "Also write each roof's energy in all 8,760 hours of the year to this file"},
            {"cash_flow", KeyKind::text, "Also write each roof's cash flow, year by year, to this file"},
            {"modules", KeyKind::text, "Also write each module as a polygon to this file"},
            {"faces", KeyKind::text, "Also write each face of each roof as a polygon to this file"},
            {"surface", KeyKind::texts,
             "Surface models (DSMs) to measure roof faces, obstacles and shading: rasters, folders of tiles or "
             "patterns"},
            {"terrain", KeyKind::texts,
             "Terrain models (DEMs) for the far horizon: rasters, folders of tiles or patterns"},
            {"irradiation", KeyKind::text,
             "Also write the yearly irradiation on the roofs to this GeoTIFF. It needs a surface model"}};
    const std::vector<PipelineKey> zones{
        {"zones", KeyKind::text, "A polygon file of zones. A roof counts in the first zone that contains its centroid"},
        {"zones_layer", KeyKind::text, "The layer to read from the zones file"},
        {"zones_encoding", KeyKind::text, "The character encoding of the zones file, such as CP874"}};
    const PipelineKey then{"then", KeyKind::steps, "The steps to run on the table that this step makes"};
    const PipelineKey path{"path", KeyKind::text,
                           "The path of this step's file, relative to the pipeline file's folder"};
    return std::vector<PipelineObject>{
        {"join",
         "Add the columns of another table to each row",
         {path,
          {"on", KeyKind::text,
           "The key column of the join. Write OURS=THEIRS if the joined table names it differently"},
          {"layer", KeyKind::text, "The layer or sheet of the joined table"},
          {"encoding", KeyKind::text, "The character encoding of the joined table, such as CP874"}}},
        {"zonal", "Add zonal statistics of rasters to each row",
         rasters +
             std::vector<PipelineKey>{
                 {"only", KeyKind::texts, "Use only these raster layers (default: all)"},
                 {"stat", KeyKind::texts, "The statistics to calculate (default: mean)"},
                 {"pixels", KeyKind::text,
                  "Which cells count towards a polygon: fractional (default), center or all-touched"},
                 {"weights", KeyKind::text, "A raster of weights for the weighted statistics"},
                 {"cell_area", KeyKind::flag, "Weight each cell by its true ground area"}}},
        {"estimate", "Add the PV capacity, energy and financial return of each roof", estimate},
        {"size", "Find the best size of PV system and battery for each roof, and add its results",
         estimate + std::vector<PipelineKey>{{"candidates", KeyKind::text,
                                              "Also write every size that was tried to this file"}}},
        {"write",
         "Write the rows, with the columns that earlier steps have added",
         {path,
          {"format", KeyKind::text, "The output format, as a GDAL driver name (default: chosen by the file extension)"},
          {"layer", KeyKind::text, "The name of the output's layer (default: the input's)"},
          {"co", KeyKind::texts, "GDAL dataset creation options, each as KEY=VALUE"},
          {"lco", KeyKind::texts, "GDAL layer creation options, each as KEY=VALUE"},
          {"band", KeyKind::texts, "The columns to write as the bands of a .tif map"},
          {"resolution", KeyKind::number, "The cell size of a .tif map in metres (default: 100)"},
          {"map_crs", KeyKind::text, "The CRS of a .tif map (default: the input's if projected, else EPSG:6933)"},
          {"png", KeyKind::flag, "Also write a PNG preview of a .tif map"},
          {"style", KeyKind::flag, "Also write a QGIS style for the output"}}},
        {"aggregate", "Add up the rows by zone or by the values of columns",
         zones + std::vector<PipelineKey>{{"by", KeyKind::texts, "Group the rows by these columns instead of by zones"},
                                          {"sum", KeyKind::texts, "Also add up these columns of the input"},
                                          then}},
        {"calibrate",
         "Learn settings from measured roofs, to estimate roofs that have only a footprint",
         {path,
          {"by", KeyKind::text, "Calibrate separately for each value of this column, such as the building's use"}}},
        {"map",
         "Build a web map of every roof",
         {{"path", KeyKind::text, "The folder to write the web site to"},
          {"title", KeyKind::text, "The title of the page"},
          {"name", KeyKind::text, "The column that names each roof"},
          {"column", KeyKind::texts, "Also publish these columns of the input"},
          {"faces", KeyKind::text, "The file of roof faces that estimate or size wrote for these results"},
          {"modules", KeyKind::text, "The file of modules that estimate or size wrote for these results"},
          {"credit", KeyKind::texts, "Attributions to show for the footprints, the DSM or other data"},
          {"street_map", KeyKind::text,
           "The tile URL, with {z}, {x} and {y}, of a street map that visitors can switch on"}}},
        {"supply_curve", "Write the supply curve: cumulative capacity and energy against LCOE", {path}},
        {"hotspots", "Screen zones for early adoption of PV and for its impact on the utility",
         yields +
             std::vector<PipelineKey>{
                 {"class", KeyKind::texts, "The customer classes to size, each named by its preset"},
                 {"scheme", KeyKind::texts, "The export schemes to compare, each as SCHEME or SCHEME:PRICE"},
                 {"wealth", KeyKind::text, "The column that holds a customer's monthly spending"},
                 {"bill", KeyKind::text,
                  "The column that holds a customer's monthly electricity bill (default: the modelled bill)"},
                 then}},
        {"report", "Write an HTML report",
         std::vector<PipelineKey>{path,
                                  {"title", KeyKind::text, "The title of the page"},
                                  {"name", KeyKind::text, "The column that names each zone or row"}} +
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
