#include "apps/cli/command.hpp"

#include <CLI/CLI.hpp>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace roofyield::cli {
namespace {

[[noreturn]] void refuse(const CLI::App& program, const CLI::ParseError& error) {
  const std::vector<CLI::App*> chosen = program.get_subcommands();
  const CLI::App& app = chosen.empty() ? program : *chosen[0];
  std::vector<std::string> known;
  for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  std::string reason = error.what();
  const std::vector<std::string> extra = app.remaining();
  if (!extra.empty() && (chosen.empty() || extra[0].starts_with("--"))) {
    reason = fmt::format("there is no {} {}; did you mean {}?", extra[0].starts_with('-') ? "option" : "command",
                         quote(extra[0]), quote(nearest(extra[0], known)));
  }
  throw UsageError("{}\nRun 'roofyield {}--help' for usage.", reason, chosen.empty() ? "" : app.get_name() + ' ');
}

}  // namespace

Command::Command(CLI::App& program, const std::string& name, const std::string& summary, const std::string& examples)
    : app_(program.add_subcommand(name, summary)) {
  app_->footer("Examples:\n" + examples);
}

void Command::argument(const std::string& name, std::string& target, const std::string& help, bool required) {
  app_->add_option(name, target, help)->required(required)->type_name("");
}

void Command::flag(const std::string& names, bool& target, const std::string& help) {
  app_->add_flag(names, target, help)->group(group_);
}

void Command::option(const std::string& names, const std::string& value, std::string& target, const std::string& help) {
  app_->add_option(names, target, help)->type_name(value)->group(group_);
}

void Command::option(const std::string& names, const std::string& value, double& target, const std::string& help) {
  app_->add_option(names, target, help)->type_name(value)->group(group_);
}

void Command::option(const std::string& names, const std::string& value, int& target, const std::string& help) {
  app_->add_option(names, target, help)->type_name(value)->group(group_);
}

void Command::repeated(const std::string& names, const std::string& value, std::vector<std::string>& target,
                       const std::string& help) {
  app_->add_option(names, target, help)->type_name(value)->group(group_)->allow_extra_args(false);
}

void Command::list(const std::string& names, const std::string& value, std::vector<std::string>& target,
                   const std::string& help) {
  app_->add_option(names, target, help)->type_name(value)->group(group_)->allow_extra_args(false)->delimiter(',');
}

void Command::on_run(std::function<void()> action) { app_->callback(std::move(action)); }

std::vector<CommandHelp> commands_of(const CLI::App& program) {
  std::vector<CommandHelp> commands;
  for (const CLI::App* app : program.get_subcommands({})) {
    commands.push_back({app->get_name(), app->help("roofyield"), {}});
    for (const CLI::Option* option : app->get_options()) {
      for (const std::string& name : option->get_lnames()) commands.back().options.push_back("--" + name);
    }
  }
  return commands;
}

void run_program(int argc, const char* const* argv) {
  CLI::App program(
      "Estimate the PV capacity, energy and financial return of every roof, from building footprints\nand the Global "
      "Solar Atlas.",
      "roofyield");
  program.set_version_flag("--version", fmt::format("roofyield {}", version()));
  program.require_subcommand(1);
  program.get_formatter()->column_width(32);
  for (const auto add : {add_estimate, add_size, add_calibrate, add_zonal, add_aggregate, add_hotspots, add_report,
                         add_map, add_run, add_site, add_serve, add_fetch, add_info})
    add(program);
  if (argc < 2) throw UsageError("name a command\n\n{}", trim(program.help()));
  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    program.exit(request);
  } catch (const CLI::ParseError& error) {
    refuse(program, error);
  }
}

}  // namespace roofyield::cli
