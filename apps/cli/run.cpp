#include <CLI/CLI.hpp>
#include "apps/cli/command.hpp"
#include "pipeline/planner/pipeline_file.hpp"

namespace roofyield::cli {

void add_run(CLI::App& program) {
  struct Options {
    std::string path;
    bool check = false;
    SettingsOptions settings;
    RunOptions run;
  };
  const auto options = std::make_shared<Options>();
  CLI::App& command = add_command(program, "run", "Run the steps of a pipeline file in one pass",
                                  "  roofyield run national.json --check\n  roofyield run national.json --set "
                                  "finance.capex_per_kwp=800 --overwrite");
  add_argument(command, "PIPELINE", options->path,
               "The pipeline's JSON file; 'roofyield info schema' prints its schema");
  command.add_flag("--check", options->check, "Open every input and check every step, but write nothing");
  options->settings.declare(command);
  options->run.declare(command);
  command.callback([options] {
    Job job = read_pipeline(options->path);
    job.settings = options->settings.over(job.settings);
    job.check_only = options->check;
    options->run.run(std::move(job), "row");
  });
}

}  // namespace roofyield::cli
