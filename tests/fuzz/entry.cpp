// libFuzzer's way in. FUZZ_TARGET names the target.

#include <cstdint>
#include <cstdlib>

#include "core/error.hpp"
#include "core/log.hpp"
#include "tests/fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const roofyield::fuzz::Target target = [] {
    roofyield::set_log_sink([](roofyield::LogLevel, std::string_view) {});
    const char* name = std::getenv("FUZZ_TARGET");
    return roofyield::fuzz::targets().at(name != nullptr ? name : "");
  }();
  try {
    target({reinterpret_cast<const char*>(data), size});
  } catch (const roofyield::Error&) {  // A clear refusal is a right answer.
  }
  return 0;
}
