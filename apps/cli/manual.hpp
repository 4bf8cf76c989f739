#pragma once

#include <string>
#include <vector>

namespace roofyield::cli {

/// A command as it was declared.
struct CommandHelp {
  std::string name, help;
  std::vector<std::string> options;
};

/// In roff.
std::string manual_page(const std::vector<CommandHelp>& commands);
std::string bash_completion(const std::vector<CommandHelp>& commands);

}  // namespace roofyield::cli
