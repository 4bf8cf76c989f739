#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "apps/cli/manual.hpp"

namespace CLI {
class App;
}

namespace roofyield::cli {

/// Declares one subcommand. It keeps CLI11, which is slow to compile, in one file.
/// Every target must live until the command has run.
class Command {
 public:
  Command(CLI::App& program, const std::string& name, const std::string& summary, const std::string& examples);

  /// The heading under which later options are listed.
  void group(std::string heading) { group_ = std::move(heading); }

  void argument(const std::string& name, std::string& target, const std::string& help, bool required = true);
  void flag(const std::string& names, bool& target, const std::string& help);
  void option(const std::string& names, const std::string& value, std::string& target, const std::string& help);
  void option(const std::string& names, const std::string& value, double& target, const std::string& help);
  void option(const std::string& names, const std::string& value, int& target, const std::string& help);
  /// May be given many times, with one value each time.
  void repeated(const std::string& names, const std::string& value, std::vector<std::string>& target,
                const std::string& help);
  /// The same, and commas also part values.
  void list(const std::string& names, const std::string& value, std::vector<std::string>& target,
            const std::string& help);

  void on_run(std::function<void()> action);

 private:
  CLI::App* app_;
  std::string group_ = "Options";
};

void add_zonal(CLI::App& program);
void add_estimate(CLI::App& program);
void add_size(CLI::App& program);
void add_aggregate(CLI::App& program);
void add_calibrate(CLI::App& program);
void add_hotspots(CLI::App& program);
void add_report(CLI::App& program);
void add_map(CLI::App& program);
void add_run(CLI::App& program);
void add_site(CLI::App& program);
void add_serve(CLI::App& program);
void add_fetch(CLI::App& program);
void add_info(CLI::App& program);

std::vector<CommandHelp> commands_of(const CLI::App& program);

/// Parses the arguments and runs the command. Bad usage is a UsageError.
void run_program(int argc, const char* const* argv);

}  // namespace roofyield::cli
