#include "pipeline/planner/pipeline_file.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "formats/json_object.hpp"
#include "pipeline/planner/pipeline_format.hpp"

namespace roofyield {
namespace {

class Parser {
 public:
  explicit Parser(std::filesystem::path folder) : folder_(std::move(folder)) {}

  std::string resolved(const std::string& path) const {
    return path.empty() || path == "-" ? path : (folder_ / path).lexically_normal().string();
  }

  InputSpec input(const Json& json, const std::string& place) const {
    const Json whole = spelled_out(json, pipeline_input());
    const JsonObject object = checked(whole, place, pipeline_input());
    InputSpec spec{.read = {.layer = object.text_or("layer"),
                            .where = object.text_or("where"),
                            .open_options = object.texts("oo")},
                   .more_paths = paths(object, "path"),
                   .crs = object.text_or("crs")};
    if (spec.more_paths.empty()) object.fail("path", "is needed");
    spec.read.path = spec.more_paths.front();
    spec.more_paths.erase(spec.more_paths.begin());
    if (const auto box = object.numbers("bbox", -1e15, 1e15, 4); !box.empty())
      spec.bbox = Box{box[0], box[1], box[2], box[3]};
    return spec;
  }

  std::vector<StepSpec> steps(const JsonObject& parent, const char* key) const {
    const Json& list = parent.at(key);
    if (!list.is_array() || list.empty()) parent.fail(key, "must be a list of steps, in square brackets");
    std::vector<std::string> kinds;
    for (const PipelineObject& kind : pipeline_steps()) kinds.push_back(kind.name);
    std::vector<StepSpec> all;
    for (const Json& item : list) {
      const JsonObject wrapper(item, fmt::format("{}, step {}", parent.place(), all.size() + 1), kinds);
      const auto kind = std::ranges::find_if(pipeline_steps(),
                                             [&](const PipelineObject& known) { return item.contains(known.name); });
      if (item.size() != 1 || kind == pipeline_steps().end())
        throw UsageError("{} must have exactly one key, which is one of: {}", wrapper.place(), join(kinds));
      const Json whole = spelled_out(item[kind->name], *kind);
      all.push_back(step(kind->name, checked(whole, fmt::format("{} ({})", wrapper.place(), kind->name), *kind)));
    }
    const auto& last = all.back().what;
    if (std::holds_alternative<ZonalSpec>(last) || std::holds_alternative<EstimateSpec>(last) ||
        std::holds_alternative<JoinSpec>(last)) {
      parent.fail(key, "ends with a step whose results are never written; add {\"write\": \"out.gpkg\"}");
    }
    return all;
  }

 private:
  static Json spelled_out(const Json& json, const PipelineObject& kind) {
    return kind.keys[0].name == "path" && !json.is_object() ? Json{{"path", json}} : json;
  }

  static JsonObject checked(const Json& json, const std::string& place, const PipelineObject& kind) {
    std::vector<std::string> keys;
    for (const PipelineKey& key : kind.keys) keys.push_back(key.name);
    return {json, place, keys};
  }

  std::string path(const JsonObject& object, const char* key) const { return resolved(object.text_or(key)); }

  std::vector<std::string> paths(const JsonObject& object, const char* key) const {
    std::vector<std::string> all = object.texts(key);
    for (std::string& one : all) one = resolved(one);
    return all;
  }

  RasterSpec rasters(const JsonObject& object) const {
    RasterSpec spec{paths(object, "atlas")};
    if (object.has("nodata")) {
      const Json& given = object.at("nodata");
      for (const Json& value : given.is_array() ? given : Json::array({given}))
        spec.nodata.push_back(value.is_string() ? value.get<std::string>() : to_text(value));
    }
    if (!object.has("raster")) return spec;
    const JsonObject named(object.at("raster"), object.place() + ", raster");
    for (const auto& [name, value] : named.json().items())
      spec.rasters.push_back(name + '=' + resolved(named.text(name)));
    return spec;
  }

  EstimateSpec estimate(const JsonObject& object, bool find_size) const {
    return {rasters(object),
            paths(object, "weather"),
            object.flag("monthly"),
            find_size,
            false,
            path(object, "hourly"),
            path(object, "cash_flow"),
            path(object, "candidates"),
            path(object, "modules"),
            path(object, "faces"),
            path(object, "irradiation"),
            paths(object, "surface"),
            paths(object, "terrain")};
  }

  StepSpec step(const std::string& kind, const JsonObject& object) const {
    if (kind == "estimate" || kind == "size") return {estimate(object, kind == "size")};
    if (kind == "zonal") {
      return {ZonalSpec{
          rasters(object), object.texts("only"), object.has("stat") ? object.texts("stat") : ZonalSpec().statistics,
          object.text_or("pixels", ZonalSpec().pixels), path(object, "weights"), object.flag("cell_area")}};
    }
    if (kind == "aggregate")
      return {AggregateSpec{path(object, "zones"), object.text_or("zones_layer"), object.texts("by"),
                            object.texts("sum"), steps(object, "then"), object.text_or("zones_encoding")}};
    if (kind == "hotspots") {
      return {HotspotsSpec{estimate(object, true), object.texts("class"), object.texts("scheme"),
                           object.text_or("wealth"), object.text_or("bill"), steps(object, "then")}};
    }
    const std::string file = resolved(object.text("path"));
    if (kind == "join") return {JoinSpec{file, object.text("on"), object.text_or("layer"), object.text_or("encoding")}};
    if (kind == "calibrate") return {CalibrateSpec{file, object.text_or("by")}};
    if (kind == "map") {
      return {WebMapSpec{file, object.text_or("title"), object.text_or("name"), object.texts("column"),
                         path(object, "faces"), path(object, "modules"), object.text_or("street_map"),
                         object.texts("credit")}};
    }
    if (kind == "supply_curve") return {SupplyCurveSpec{file}};
    if (kind == "report")
      return {ReportSpec{file, object.text_or("title"), path(object, "zones"), object.text_or("zones_layer"),
                         object.text_or("name"), object.text_or("zones_encoding")}};
    return {OutputSpec{file, object.text_or("format"), object.texts("co"), object.texts("lco"), object.texts("band"),
                       object.number_or("resolution", 0, 1e9, OutputSpec().resolution_m), object.text_or("map_crs"),
                       object.flag("png"), object.flag("style"), object.text_or("layer")}};
  }

  std::filesystem::path folder_;
};

}  // namespace

Job parse_pipeline(const Json& json, const std::string& name, const std::string& folder) {
  check_format_version(json, name);
  const JsonObject root(json, name, {"version", "input", "presets", "settings", "steps"});
  const Parser parser(folder);
  Job job{.input = parser.input(root.at("input"), name + ", input"), .steps = parser.steps(root, "steps")};
  for (const std::string& preset : root.texts("presets")) job.settings.apply_preset(preset);
  if (root.has("settings") && root.at("settings").is_string()) {
    job.settings.apply_file(parser.resolved(root.text("settings")));
  } else if (root.has("settings")) {
    job.settings.apply_json(root.at("settings"), name + ", settings", folder);
  }
  return job;
}

Job read_pipeline(const std::string& path) {
  Job job = parse_pipeline(read_json_file(path), path, std::filesystem::path(path).parent_path());
  job.settings.files.push_back(path);
  return job;
}

}  // namespace roofyield
