#include "zonal/sampler.hpp"

namespace roofyield {

Sampler::Sampler(std::span<const Layer> layers, const SamplingRules& rules, std::span<const Statistic> statistics)
    : rules_(rules),
      needs_histogram_(std::ranges::any_of(statistics, &Statistic::needs_histogram)),
      coverer_(layers[0].grid(), rules.pixels),
      summaries_(layers.size()) {
  for (const Layer& layer : layers) readers_.push_back(layer.reader());
  if (rules.by_cell_area || std::ranges::count(statistics, Statistic::Kind::area, &Statistic::kind) > 0)
    areas_.emplace(layers[0].grid());
  if (rules.weights && std::ranges::any_of(statistics, &Statistic::needs_weights))
    weights_.emplace(layers[0].grid(), *rules.weights);
}

void Sampler::summarise(const Shape& shape, const Coverage& coverage) {
  for (Summary& summary : summaries_) {
    summary.count = summary.sum = summary.weighted_sum = summary.area_m2 = 0;
    summary.lacking = coverage.outside;
    summary.plain = summary.weighted = {};
    summary.has_weights = false;
    if (needs_histogram_) summary.histogram.clear();
  }
  lacks_weights_ = false;
  if (weights_) {
    add_weighted(shape, coverage);
  } else {
    add_runs(coverage);
  }
  if (needs_histogram_) {
    for (Summary& summary : summaries_) summary.histogram.finish();
  }
}

inline void Sampler::add(Summary& summary, double value, double share, double area_m2) const {
  if (!exists(value)) {
    summary.lacking += share;
    return;
  }
  summary.min = summary.count == 0 ? value : std::min(summary.min, value);
  summary.max = summary.count == 0 ? value : std::max(summary.max, value);
  summary.count += share;
  summary.sum += share * value;
  summary.area_m2 += share * area_m2;
  const double weight = rules_.by_cell_area ? share * area_m2 : share;
  summary.plain.add(value, weight);
  if (needs_histogram_) summary.histogram.add(value, weight);
}

void Sampler::add_runs(const Coverage& coverage) {
  for (const CellRun& run : coverage.runs) {
    for (int column = run.column; column < run.column + run.count; ++column) {
      const double area_m2 = areas_ ? areas_->area_m2(column, run.row) : 0;
      for (std::size_t i = 0; i < readers_.size(); ++i)
        add(summaries_[i], readers_[i].at(column, run.row), run.share, area_m2);
    }
  }
}

void Sampler::add_weighted(const Shape& shape, const Coverage& coverage) {
  const bool whole_cells = rules_.pixels != PixelRule::fractional && shape.is_polygonal();
  weights_->visit(coverage.runs, whole_cells ? nullptr : &coverer_.place(shape),
                  [&](int column, int row, double share, double weight, bool complete) {
                    const double area_m2 = areas_ ? areas_->area_m2(column, row) : 0;
                    for (std::size_t i = 0; i < readers_.size(); ++i) {
                      const double value = readers_[i].at(column, row);
                      add(summaries_[i], value, share, area_m2);
                      lacks_weights_ |= exists(value) && !complete;
                      if (!exists(value) || !exists(weight)) continue;
                      summaries_[i].has_weights = true;
                      summaries_[i].weighted_sum += value * weight;
                      summaries_[i].weighted.add(value, rules_.by_cell_area ? weight * area_m2 : weight);
                    }
                  });
}

}  // namespace roofyield
