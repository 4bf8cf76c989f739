#pragma once

namespace roofyield::cli {

/// The whole command, for the binary and for the Python package. It takes over the process's signals, reports any error
/// on stderr, and returns the exit status.
int run_main(int argc, const char* const* argv);

}  // namespace roofyield::cli
