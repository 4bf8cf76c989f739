#pragma once

#include <bit>
#include <cstdint>

/// Compiles a function for several instruction sets and picks one when the program starts. Loops in such functions
/// never reorder a sum, so every choice gives the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define ROOFYIELD_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#else
#define ROOFYIELD_VECTORISED
#endif

namespace roofyield {

// These stand in for the C library's functions, whose calls keep loops from being vectorised.

inline float least(float a, float b) { return a < b ? a : b; }
inline float most(float a, float b) { return a > b ? a : b; }

/// e^x to 3 parts in ten million, for x from -80 to 80.
inline float fast_exp(float x) {
  const int whole = static_cast<int>(x * 1.44269504F + 127.5F);
  const auto power = static_cast<float>(whole - 127);
  const float r = x - power * 0.693359375F + power * 2.12194440e-4F;
  const float series = 1 + r * (1 + r * (1 / 2.F + r * (1 / 6.F + r * (1 / 24.F + r * (1 / 120.F + r * (1 / 720.F))))));
  return series * std::bit_cast<float>(whole << 23);
}

/// ln x to a millionth, for positive x.
inline float fast_log(float x) {
  constexpr std::int32_t root_half = 0x3F3504F3;
  const std::int32_t bits = std::bit_cast<std::int32_t>(x) - root_half;
  const auto mantissa = std::bit_cast<float>((bits & 0x7FFFFF) + root_half);
  const float s = (mantissa - 1) / (mantissa + 1);
  const float s2 = s * s;
  return static_cast<float>(bits >> 23) * 0.69314718F + s * (2 + s2 * (2 / 3.F + s2 * (2 / 5.F + s2 * (2 / 7.F))));
}

}  // namespace roofyield
