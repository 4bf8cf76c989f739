#include "core/number_text.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

namespace roofyield {
namespace {

// Writing numbers is a large part of writing a table. Those of ordinary size need only one exact 128-bit product, and
// so are quicker than by a general method. A property test holds them to fmt's text.

__extension__ using Wide = unsigned __int128;

constexpr double least_ordinary = 1e-4, most_ordinary = 1e15;
constexpr int fraction_bits = 52;
constexpr std::uint64_t hidden_bit = std::uint64_t{1} << fraction_bits;

constexpr auto powers_of_five = [] {
  std::array<std::uint64_t, 22> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 5 * powers[i - 1];
  return powers;
}();

/// `digits` / 10^`decimals`, with 16 or 17 digits of which the last may be zeros.
struct Decimal {
  std::uint64_t digits;
  int decimals;
};

/// For significand / 2^`halvings`. The decimals are so many that the numbers which round to this double span 1 to 10
/// units of the last one. A multiple of ten among them is the only shorter choice; otherwise the nearest is best.
Decimal shortest_decimal(std::uint64_t significand, int halvings) {
  const int decimals = (halvings * 78913 >> 18) + 1;  // The factor is log10(2).
  const std::uint64_t half_span = powers_of_five[decimals];
  const Wide scaled = Wide{2 * significand} * half_span;
  const int shift = (halvings - decimals + 1) & 63;
  const auto lowest = static_cast<std::uint64_t>((scaled - half_span) >> shift) + 1;
  const auto highest = static_cast<std::uint64_t>((scaled + half_span) >> shift);
  const std::uint64_t shorter = highest / 10 * 10;

  const auto below = static_cast<std::uint64_t>(scaled >> shift);
  const std::uint64_t just_under_half = (std::uint64_t{1} << (shift - 1)) - 1;
  const auto nearest = static_cast<std::uint64_t>((scaled + just_under_half + (below & 1)) >> shift);  // Ties to even.
  return {shorter >= lowest ? shorter : nearest, decimals};
}

/// The eight digits of a number under 10^8, one to a byte and the first in the lowest. Each step splits every part.
inline std::uint64_t eight_digits(std::uint64_t number) {
  const std::uint64_t fours = number / 10000 | number % 10000 << 32;
  const std::uint64_t hundreds = fours * 10486 >> 20 & 0x0000007F0000007F;
  const std::uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
  const std::uint64_t tens = pairs * 103 >> 10 & 0x000F000F000F000F;
  return tens | (pairs - 10 * tens) << 8;
}

/// The digits stay in registers until they are in place, since reading them back from memory would stall.
char* write_decimal(char* out, Decimal decimal) {
  constexpr std::uint64_t eight_places = 100'000'000;
  constexpr std::uint64_t zero_characters = 0x3030303030303030;
  const bool is_short = decimal.digits < eight_places * eight_places;
  const std::uint64_t seventeen_digits = is_short ? 10 * decimal.digits : decimal.digits;
  const int whole_digits = (is_short ? 16 : 17) - decimal.decimals;

  const std::uint64_t upper = seventeen_digits / eight_places;
  const auto first = static_cast<char>('0' + upper / eight_places);
  const std::uint64_t middle = eight_digits(upper % eight_places);
  const std::uint64_t last = eight_digits(seventeen_digits % eight_places);
  const int length = 17 - (last != 0 ? std::countl_zero(last) : 64 + std::countl_zero(middle)) / 8;
  const Wide rest = Wide{last + zero_characters} << 64 | (middle + zero_characters);

  if (whole_digits <= 0) {
    std::ranges::copy(std::string_view("0.000"), out);
    out += 2 - whole_digits;
  }
  out[0] = first;
  std::memcpy(out + 1, &rest, sizeof rest);
  if (whole_digits <= 0) return out + length;
  const Wide decimals = rest >> (8 * (whole_digits - 1));
  out[whole_digits] = '.';
  std::memcpy(out + whole_digits + 1, &decimals, sizeof decimals);
  return out + (length > whole_digits ? length + 1 : whole_digits);
}

}  // namespace

char* write_number(char* out, double value) {
  const double size = std::abs(value);
  const auto bits = std::bit_cast<std::uint64_t>(size);
  const std::uint64_t fraction = bits & (hidden_bit - 1);
  // At a power of two, the double below is nearer than the one above.
  if (!(size >= least_ordinary && size < most_ordinary) || fraction == 0)
    return fmt::format_to(out, FMT_COMPILE("{}"), value);
  *out = '-';
  const int halvings = 1023 + fraction_bits - static_cast<int>(bits >> fraction_bits);
  return write_decimal(value < 0 ? out + 1 : out, shortest_decimal(hidden_bit | fraction, halvings));
}

char* write_number(char* out, std::int64_t value) { return fmt::format_to(out, FMT_COMPILE("{}"), value); }

}  // namespace roofyield
