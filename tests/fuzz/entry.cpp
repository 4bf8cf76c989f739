// libFuzzer's way in. FUZZ_TARGET names the target.

#include <cstdint>
#include <cstdlib>
#include <random>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "tests/fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const roofyield::fuzz::Target target = [] {
    roofyield::set_log_sink([](roofyield::LogLevel, std::string_view) {});
    const char* name = std::getenv("FUZZ_TARGET");
    return roofyield::fuzz::targets().at(name != nullptr ? name : "");
  }();
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  // The choice goes by the bytes, so that a finding can be replayed.
  roofyield::fuzz::is_thorough = std::hash<std::string_view>()(bytes) % 8 == 0;
  try {
    target(bytes);
  } catch (const roofyield::Error&) {  // A clear refusal is a right answer.
  }
  return 0;
}

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

/// Half the time, puts an awkward value in place of a whole number, word or list, which keeps JSON and CSV well-formed.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t room, unsigned seed) {
  static const std::vector<std::string> values = roofyield::split(
      R"(0 -0 1 -1 0.5 13 24 60 90 -90 180 360 366 9999 1e6 1e15 1e308 -1e308 1e-300 2147483648 9223372036854775808 )"
      R"(null true [] {} [[]] [0] [null] [{}] "" "1" "@a" "auto" "\u0000" nan)",
      ' ');
  std::minstd_rand random(seed);
  std::string text(reinterpret_cast<const char*>(data), size);
  if (size == 0 || random() % 2 == 0) return LLVMFuzzerMutate(data, size, room);
  const std::size_t start = text.find_last_of(",:;[\n=", random() % size) + 1;
  std::size_t end = start;
  for (int depth = 0; end < size; ++end) {
    if (depth == 0 && std::string_view(",;]}\n").find(text[end]) != std::string_view::npos) break;
    depth += text[end] == '[' || text[end] == '{' ? 1 : text[end] == ']' || text[end] == '}' ? -1 : 0;
  }
  text.replace(start, end - start, values[random() % values.size()]);
  return text.copy(reinterpret_cast<char*>(data), room);
}
