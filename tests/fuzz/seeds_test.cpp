#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "core/error.hpp"
#include "tests/fuzz/targets.hpp"

namespace roofyield {
namespace {

TEST(FuzzSeeds, ThoseNamedBadAreRefusedAndTheRestAreRead) {
  for (const auto& [name, target] : fuzz::targets()) {
    for (const auto& seed : std::filesystem::directory_iterator(TESTS_FOLDER "/fuzz/seeds/" + name)) {
      SCOPED_TRACE(seed.path().string());
      std::ifstream file(seed.path(), std::ios::binary);
      const std::string bytes(std::istreambuf_iterator<char>(file), {});
      if (seed.path().filename().string().starts_with("bad-")) {
        EXPECT_THROW(target(bytes), Error);
      } else {
        EXPECT_NO_THROW(target(bytes));
      }
    }
  }
}

}  // namespace
}  // namespace roofyield
