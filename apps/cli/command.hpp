#pragma once

#include "pipeline/planner/step_options.hpp"

namespace CLI {
class App;
}

namespace roofyield::cli {

// The target of every option must live until its command has run.

CLI::App& add_command(CLI::App& program, const std::string& name, const std::string& summary,
                      const std::string& examples);

void add_argument(CLI::App& command, const std::string& name, std::string& target, const std::string& help);

/// Leaves out a step's own path and its later steps, for which a command has IN and OUT.
void add_options(CLI::App& command, const StepOptions& options);

/// A command's long options, with their hyphens.
std::vector<std::string> flags_of(const CLI::App& command);

/// The sources of the yield and of heights, with --footprint and the options that say how to read it.
void add_site_sources(CLI::App& command, EstimateSpec& spec, InputSpec& footprint, const std::string& footprint_help);

struct SettingsOptions {
  std::vector<std::string> presets, files, assignments;

  void declare(CLI::App& command);
  /// Presets, then files, then assignments, whatever their order on the command line.
  Settings over(Settings settings = {}) const;
};

struct RunOptions {
  int threads = 0;
  std::string shard;
  bool overwrite = false;
  bool strict = false;
  bool quiet = false;
  bool verbose = false;

  void declare(CLI::App& command);
  /// Runs a job with these options, and reports on standard error. `noun` is what a row is.
  void run(Job job, std::string_view noun) const;
};

/// Those of the form IN OUT, each of which is the step of a pipeline that has its name.
void add_step_commands(CLI::App& program);
void add_run(CLI::App& program);
void add_site(CLI::App& program);
void add_serve(CLI::App& program);
void add_fetch(CLI::App& program);
void add_info(CLI::App& program);

}  // namespace roofyield::cli
