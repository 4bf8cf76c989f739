#include "apps/cli/job_options.hpp"

namespace roofyield::cli {

void add_hotspots(CLI::App& program) {
  struct Options {
    HotspotsSpec spec;
    JobOptions job;
  };
  const auto options = std::make_shared<Options>();
  HotspotsSpec& spec = options->spec;
  Command command(program, "hotspots", "Screen zones for early adoption of PV and for its impact on the utility",
                  "  roofyield hotspots provinces.gpkg out.gpkg --atlas Thailand.zip \\\n"
                  "      --class thailand-residential,thailand-mgs --scheme none,net-billing:1 \\\n"
                  "      --join spending.csv --on name --wealth baht_a_month\n"
                  "  roofyield hotspots sized.gpkg out.gpkg --wealth income");
  command.list(
      "--class", "PRESET,...", spec.classes,
      "The customer classes to size, as presets; {class} in a column's name stands for the preset's last word");
  command.list("--scheme", "SCHEME[:PRICE],...", spec.schemes,
               "The export schemes to compare, each with an optional export price per kWh");
  command.option("--wealth", "COLUMN", spec.wealth, "The column that holds a customer's monthly spending");
  command.option("--bill", "COLUMN", spec.bill,
                 "The column that holds a customer's monthly electricity bill (default: the modelled bill)");
  declare_yield_sources(command, spec.sizing);
  options->job.declare(command);
  command.on_run([options] {
    options->spec.then = {{options->job.output()}};
    options->job.run({{options->spec}}, "zone");
  });
}

}  // namespace roofyield::cli
