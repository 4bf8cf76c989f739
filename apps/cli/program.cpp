#include "apps/cli/program.hpp"

#include <fmt/core.h>

#include <csignal>
#include <cstdio>
#include <new>

#include "apps/cli/command.hpp"
#include "core/interrupt.hpp"

namespace roofyield::cli {
namespace {

void handle_signals() {
  struct sigaction stop {};
  stop.sa_handler = [](int number) { stop_signal = number; };
  stop.sa_flags = static_cast<int>(SA_RESETHAND);  // A second Ctrl-C ends the process at once.
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction before {};
    // nohup and background jobs ask for a signal to be ignored.
    if (sigaction(number, nullptr, &before) == 0 && before.sa_handler != SIG_IGN) sigaction(number, &stop, nullptr);
  }
  // These become errors of write(), which are reported and cleaned up after.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

int report_failure(int status, const char* message) {
  std::fprintf(stderr, "roofyield: error: %s\n", message);
  return status;
}

}  // namespace

int run_main(int argc, const char* const* argv) {
  handle_signals();
  try {
    run_program(argc, argv);
    return std::fflush(stdout) == 0 && std::ferror(stdout) == 0 ? 0
                                                                : report_failure(1, "cannot write to standard output");
  } catch (const Interrupted&) {
    return report_failure(128 + stop_signal, "interrupted; no output file was changed");
  } catch (const UsageError& error) {
    return report_failure(2, error.what());
  } catch (const std::bad_alloc&) {
    return report_failure(1, "out of memory; use fewer threads (-j) or a smaller run.cache_mb");
  } catch (const std::exception& error) {
    return report_failure(1, error.what());
  }
}

}  // namespace roofyield::cli
