#include "apps/cli/job_options.hpp"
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
  Command command(program, "run", "Run the steps of a pipeline file in one pass",
                  "  roofyield run national.json --check\n  roofyield run national.json --set "
                  "finance.capex_per_kwp=800 --overwrite");
  command.argument("PIPELINE", options->path, "The pipeline's JSON file; 'roofyield info schema' prints its schema");
  command.flag("--check", options->check, "Open every input and check every step, but write nothing");
  options->settings.declare(command);
  options->run.declare(command);
  command.on_run([options] {
    Job job = read_pipeline(options->path);
    options->settings.apply(job.settings);
    job.check_only = options->check;
    options->run.run(std::move(job), "row");
  });
}

}  // namespace roofyield::cli
