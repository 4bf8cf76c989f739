#include "energy/physics/module.hpp"

#include <algorithm>

namespace roofyield {
namespace {

struct Coefficients {
  std::array<float, 6> k;
  float free_u0, free_u1, flush_u0, flush_u1;
};

/// In the order of Technology. The last two take crystalline silicon's heat loss.
constexpr std::array<Coefficients, 5> technologies{{
    {{-0.017237F, -0.040465F, -0.004702F, 0.000149F, 0.000170F, 0.000005F}, 26.9F, 6.2F, 20, 3.2F},
    {{-0.006756F, -0.016444F, -0.003015F, -0.000045F, -0.000043F, 0}, 26.9F, 6.2F, 20, 3.2F},
    {{-0.005554F, -0.038724F, -0.003723F, -0.000905F, -0.001256F, 0.000001F}, 22.64F, 3.6F, 20, 2},
    {{-0.046689F, -0.072844F, -0.002262F, 0.000276F, 0.000159F, -0.000006F}, 23.37F, 5.44F, 20, 3.2F},
    {{}, 26.9F, 6.2F, 20, 3.2F},
}};

}  // namespace

Module module_of(Technology technology, Mounting mounting, double temperature_coefficient) {
  const Coefficients& known = technologies[static_cast<std::size_t>(technology)];
  const float flush = mounting == Mounting::flush ? 1 : mounting == Mounting::rack ? 0.5F : 0;
  const float cooling = mounting == Mounting::floating ? 1.2F : 1;
  Module module{known.k, cooling * std::lerp(known.free_u0, known.flush_u0, flush),
                cooling * std::lerp(known.free_u1, known.flush_u1, flush)};
  if (technology == Technology::linear) module.k[2] = static_cast<float>(temperature_coefficient);
  return module;
}

double Losses::factor() const {
  double left = 1;
  for (const double loss :
       {soiling, shading, mismatch, wiring, inverter, availability, other, value_or(temperature, 0)}) {
    left -= combine == Combine::add ? loss : left * loss;
  }
  return std::max(left, 0.0);
}

}  // namespace roofyield
