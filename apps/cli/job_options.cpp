#include "apps/cli/job_options.hpp"

#include "apps/cli/console.hpp"
#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "pipeline/planner/run_job.hpp"
#include "totals/row_cash_flows.hpp"

namespace roofyield::cli {
namespace {

Box parse_bbox(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string& part : split(text, ',')) numbers.push_back(parse_number(part).value_or(missing));
  if (numbers.size() != 4 || !(numbers[0] <= numbers[2] && numbers[1] <= numbers[3])) {
    throw UsageError("--bbox {}: write XMIN,YMIN,XMAX,YMAX in the input's CRS", quote(text));
  }
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

/// Totals and reports take their input's results as they are.
void warn_of_unused_settings(const Job& job, bool quiet) {
  const auto has_models = [](const StepSpec& step) {
    return std::holds_alternative<EstimateSpec>(step.what) || std::holds_alternative<HotspotsSpec>(step.what);
  };
  if (quiet || std::ranges::any_of(job.steps, has_models)) return;
  const bool adds_up = std::ranges::any_of(job.steps, [](const StepSpec& step) {
    return std::holds_alternative<AggregateSpec>(step.what) || std::holds_alternative<ReportSpec>(step.what);
  });
  for (const Setting& setting : all_settings()) {
    const bool is_used = setting.key.starts_with("aggregate.") || setting.key.starts_with("run.") ||
                         (adds_up && shapes_cash_flow(setting.key));
    if (!is_used && job.settings.entry(setting.key).by_user)
      return warn(fmt::format(
          "{} changes nothing here, because this command does not recalculate the roofs; give it to estimate or size",
          setting.key));
  }
}

void declare_choice_of_rows(Command& command, InputSpec& input) {
  command.option("--layer", "NAME", input.read.layer, "The layer or sheet to read");
  command.option("--where", "SQL", input.read.where, "Read only the rows that meet this OGR SQL condition");
  command.option("--input-crs", "CRS", input.crs, "The input's CRS, such as EPSG:32633, if it has none or a wrong one");
}

}  // namespace

void SettingsOptions::declare(Command& command) {
  command.group("Settings, applied in this order ('roofyield info settings' lists them)");
  command.repeated("--preset", "NAME", presets,
                   "Apply a built-in group of settings ('roofyield info presets' lists them)");
  command.repeated("--settings", "FILE", files, "Apply the settings in a JSON file");
  command.repeated("--set", "KEY=VALUE", assignments,
                   "Change one setting; KEY=@COLUMN reads its value from a column of each row");
}

void SettingsOptions::apply(Settings& settings) const {
  for (const std::string& name : presets) settings.apply_preset(name);
  for (const std::string& path : files) settings.apply_file(path);
  for (const std::string& assignment : assignments) settings.apply_assignment(assignment);
}

void RunOptions::declare(Command& command) {
  command.group("Running");
  command.option("-j,--threads", "N", threads, "The number of threads to use (default: one for each core)");
  command.option("--shard", "I/N", shard, "Split the rows into N parts and process only part I, counting from 0");
  command.flag("--overwrite", overwrite, "Replace output files that already exist");
  command.flag("--strict", strict, "Stop with an error at the first row whose status is not ok");
  command.flag("-q,--quiet", quiet, "Print errors only");
  command.flag("-v,--verbose", verbose, "Also print the raster layers that are read, and their units");
}

void RunOptions::run(Job job, std::string_view noun) const {
  job.threads = threads;
  job.strict |= strict;
  job.overwrite |= overwrite;
  if (!shard.empty()) job.input.read.shard = Shard::parse(shard);
  Console console(quiet, verbose);
  const RunSummary summary = run_job(job, [&](std::int64_t rows, double share) { console.show_progress(rows, share); });
  if (job.check_only) return console.show_check(summary);
  console.show_summary(summary, noun);
}

void JobOptions::declare(Command& command, const std::string& document) {
  const bool writes_rows = document.empty();
  command.argument(
      "IN", input_.read.path,
      "The input: any vector file that GDAL reads, a quoted pattern, or - for GeoJSONSeq on standard input");
  command.argument("OUT", output_.path,
                   !writes_rows ? document
                                : "The output: a .geojson, .geojsonl, .gpkg, .fgb, .parquet, .shp, .csv, .xlsx, "
                                  ".pmtiles, .mbtiles or .tif file, or - for standard output");
  settings_.declare(command);

  command.group("Input");
  declare_choice_of_rows(command, input_);
  command.option("--bbox", "XMIN,YMIN,XMAX,YMAX", bbox_,
                 "Read only the features whose bounding box touches this box, given in the input's CRS");
  command.repeated("--oo", "KEY=VALUE", input_.read.open_options, "A GDAL open option for the input");

  command.option("--join", "FILE", join_.path, "Add the columns of this table to each row of IN");
  command.option("--on", "COLUMN[=THEIRS]", join_.on,
                 "The key column for --join; add =THEIRS if the joined table names it differently");
  command.option("--join-layer", "NAME", join_.layer, "The layer or sheet of the joined table");
  command.option("--join-encoding", "NAME", join_.encoding,
                 "The character encoding of the joined table, such as CP874");
  if (!writes_rows) return run_.declare(command);

  command.group("Output");
  command.option("-f,--format", "NAME", output_.format,
                 "The output format, as a GDAL driver name (default: chosen by the file extension)");
  command.option("--output-layer", "NAME", output_.layer, "The name of the output's layer (default: the input's)");

  command.list("--band", "COLUMN", output_.bands,
               "A column to write as a band of a .tif map (default: energy_kwh, or else every result)");
  command.option("--resolution", "METRES", output_.resolution_m, "The cell size of a .tif map (default: 100)");
  command.option("--map-crs", "CRS", output_.map_crs,
                 "The CRS of a .tif map (default: the input's if projected, else EPSG:6933)");
  command.flag("--png", output_.png, "Also write a PNG preview of a .tif map");
  command.flag("--style", output_.style, "Also write a QGIS style, coloured by the first band");
  command.repeated("--co", "KEY=VALUE", output_.dataset_options, "A GDAL dataset creation option for the output");
  command.repeated("--lco", "KEY=VALUE", output_.layer_options,
                   "A GDAL layer creation option; GEOMETRY=AS_WKT adds the geometry to a CSV file");
  run_.declare(command);
}

void JobOptions::run(std::vector<StepSpec> steps, std::string_view noun) const {
  if (!join_.path.empty()) steps.insert(steps.begin(), {join_});
  Job job{.input = input_, .steps = std::move(steps)};
  settings_.apply(job.settings);
  warn_of_unused_settings(job, run_.quiet);
  if (!bbox_.empty()) job.input.bbox = parse_bbox(bbox_);
  run_.run(std::move(job), noun);
}

void declare_yield_sources(Command& command, EstimateSpec& spec) {
  declare_rasters(command, spec.sources,
                  "A raster to use as one atlas layer, such as GHI=clip.tif; it may hold daily or yearly totals");
  command.repeated("--weather", "FILE", spec.weather,
                   "A weather file (EPW, TMY3, SAM, NASA POWER or PVGIS); with several, each roof uses the nearest");
}

void declare_heights(Command& command, EstimateSpec& spec) {
  command.repeated(
      "--surface", "PATH", spec.surfaces,
      "A lidar DSM to measure roof faces, obstacles and shading: a raster, a folder of tiles or a quoted pattern");
  command.repeated("--terrain", "PATH", spec.terrains,
                   "A terrain model (DEM) for the far horizon: a raster, a folder of tiles or a quoted pattern");
}

void declare_footprints(Command& command, InputSpec& input, const std::string& help) {
  command.option("--footprint", "FILE", input.read.path, help);
  declare_choice_of_rows(command, input);
}

void declare_rasters(Command& command, RasterSpec& spec, const std::string& raster_help) {
  command.repeated("--atlas", "PATH", spec.atlases,
                   "A Global Solar Atlas download: the zip file, its unzipped folder, or that folder's parent");
  command.repeated("--raster", "NAME=PATH", spec.rasters, raster_help);
  command.repeated("--nodata", "[NAME=]VALUE", spec.nodata,
                   "An extra nodata value, for every raster or for the one named");
}

}  // namespace roofyield::cli
