#include "energy/climate/plane_year.hpp"

#include <algorithm>

#include "core/vector_math.hpp"

namespace roofyield {

ROOFYIELD_VECTORISED float peak_of(std::span<const float> kw_kwp) {
  float peak = 0;
#pragma omp simd reduction(max : peak)
  for (std::size_t i = 0; i < kw_kwp.size(); ++i) peak = most(peak, kw_kwp[i]);
  return peak;
}

bool may_exceed(std::span<const PowerShare> parts, std::size_t block, float limit) {
  float peak = 0;
  for (const PowerShare& part : parts) peak += part.share * part.power->peaks[block];
  return peak > limit;
}

ROOFYIELD_VECTORISED void add_powers(std::span<const PowerShare> parts, std::size_t first, std::span<float> sum) {
  std::ranges::fill(sum, 0.0F);
  for (const PowerShare& part : parts) {
    const float* power = &part.power->kw_kwp[first];
    const float share = part.share;
#pragma omp simd
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += share * power[i];
  }
}

}  // namespace roofyield
