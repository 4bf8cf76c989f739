#pragma once

#include <string>
#include <vector>

#include "apps/cli/command.hpp"
#include "pipeline/engine/job.hpp"

namespace roofyield::cli {

struct SettingsOptions {
  std::vector<std::string> presets, files, assignments;

  void declare(Command& command);
  /// Presets, then files, then assignments, whatever their order on the command line.
  void apply(Settings& settings) const;
};

struct RunOptions {
  int threads = 0;
  std::string shard;
  bool overwrite = false;
  bool strict = false;
  bool quiet = false;
  bool verbose = false;

  void declare(Command& command);
  /// Runs a job with these options, and reports on standard error. `noun` is what a row is.
  void run(Job job, std::string_view noun) const;
};

/// What every command of the form IN OUT shares.
class JobOptions {
 public:
  /// Call it after the command's own options, which are then listed first. `document` describes an OUT that is not a
  /// table.
  void declare(Command& command, const std::string& document = "");
  const OutputSpec& output() const { return output_; }
  void run(std::vector<StepSpec> steps, std::string_view noun) const;

 private:
  InputSpec input_;
  OutputSpec output_;
  JoinSpec join_;
  std::string bbox_;
  SettingsOptions settings_;
  RunOptions run_;
};

void declare_yield_sources(Command& command, EstimateSpec& spec);
void declare_heights(Command& command, EstimateSpec& spec);
/// --footprint, and the options that say how to read it.
void declare_footprints(Command& command, InputSpec& input, const std::string& help);
void declare_rasters(Command& command, RasterSpec& spec, const std::string& raster_help);

}  // namespace roofyield::cli
