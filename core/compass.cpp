#include "core/compass.hpp"

#include <algorithm>
#include <array>

#include "core/text.hpp"
#include "core/units.hpp"

namespace roofyield {

double compass_point_deg(std::string_view text) {
  if (text.empty()) return missing;
  std::string letters = lower(text);
  std::erase_if(letters, [](char letter) { return letter == ' ' || letter == '-'; });
  for (const std::string_view word : {"north", "east", "south", "west"}) {
    for (std::size_t at = letters.find(word); at != std::string::npos; at = letters.find(word))
      letters.erase(at + 1, word.size() - 1);
  }
  constexpr std::array<std::string_view, 16> points{"n", "nne", "ne", "ene", "e", "ese", "se", "sse",
                                                    "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"};
  const auto* point = std::ranges::find(points, letters);
  return point == points.end() ? missing : 22.5 * static_cast<double>(point - points.begin());
}

}  // namespace roofyield
