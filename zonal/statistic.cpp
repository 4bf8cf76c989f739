#include "zonal/statistic.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/error.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

const std::vector<Statistic>& plain_statistics() {
  static const std::vector<Statistic> all{{Statistic::Kind::count, "count"},
                                          {Statistic::Kind::sum, "sum"},
                                          {Statistic::Kind::mean, "mean"},
                                          {Statistic::Kind::min, "min"},
                                          {Statistic::Kind::max, "max"},
                                          {Statistic::Kind::stdev, "stdev"},
                                          {Statistic::Kind::variance, "variance"},
                                          {Statistic::Kind::quantile, "median", 0.5},
                                          {Statistic::Kind::majority, "majority"},
                                          {Statistic::Kind::minority, "minority"},
                                          {Statistic::Kind::variety, "variety"},
                                          {Statistic::Kind::every_share, "shares"},
                                          {Statistic::Kind::valid_share, "valid_share"},
                                          {Statistic::Kind::area, "area"},
                                          {Statistic::Kind::weighted_sum, "weighted_sum"},
                                          {Statistic::Kind::weighted_mean, "weighted_mean"},
                                          {Statistic::Kind::weighted_stdev, "weighted_stdev"}};
  return all;
}

std::vector<std::string> plain_names() {
  std::vector<std::string> names;
  for (const Statistic& statistic : plain_statistics()) names.push_back(statistic.name);
  return names;
}

/// A number as part of a column's name: -2.5 is m2_5.
std::string name_part(double value) {
  const bool is_short = std::abs(value) < 1e7 && static_cast<float>(value) == value;
  std::string text = is_short ? fmt::format("{}", static_cast<float>(value + 0.0)) : fmt::format("{:.15g}", value);
  std::ranges::replace(text, '.', '_');
  std::ranges::replace(text, '-', 'm');
  std::erase(text, '+');
  return text;
}

}  // namespace

Statistic Statistic::share_of(double value) { return {Statistic::Kind::share, "share_" + name_part(value), value}; }

Statistic Statistic::parse(std::string_view text) {
  const std::string name = lower(trim(text));
  const auto found = std::ranges::find(plain_statistics(), name, &Statistic::name);
  if (found != plain_statistics().end()) return *found;
  if (const auto percent = name.starts_with('q') ? parse_number(name.substr(1)) : std::nullopt) {
    if (*percent < 0 || *percent > 100) throw UsageError("the quantile {} is outside q0 to q100", quote(text));
    return {Statistic::Kind::quantile, "q" + name_part(*percent), *percent / 100};
  }
  if (const auto value = name.starts_with("share_") ? parse_number(name.substr(6)) : std::nullopt)
    return share_of(*value);
  const std::string meant = name.starts_with("quant") || name.starts_with('p') ? "q25"
                            : name.starts_with("frac")                         ? "shares"
                                                                               : nearest(name, plain_names());
  throw UsageError("{} is not a statistic; did you mean {}? There are: {}", quote(text), quote(meant),
                   statistic_names());
}

std::string statistic_names() { return join(plain_names()) + ", qPERCENT (such as q90), share_VALUE"; }

}  // namespace roofyield
