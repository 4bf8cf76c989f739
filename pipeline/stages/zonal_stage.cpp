#include "pipeline/stages/zonal_stage.hpp"

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "raster/raster_sources.hpp"
#include "study/result_fields.hpp"

namespace roofyield {
namespace {

constexpr std::size_t most_classes = 256;

PixelRule parse_pixel_rule(const std::string& name) {
  if (name == "fractional") return PixelRule::fractional;
  if (name == "center" || name == "centre") return PixelRule::center;
  if (name == "all-touched") return PixelRule::all_touched;
  throw UsageError("--pixels cannot be {}; choose fractional, center or all-touched", quote(name));
}

std::vector<Statistic> statistics_for(const Layer& layer, const std::vector<Statistic>& asked) {
  std::vector<Statistic> all;
  const auto add = [&](const Statistic& statistic) {
    if (std::ranges::count(all, statistic.name, &Statistic::name) == 0) all.push_back(statistic);
  };
  for (const Statistic& statistic : asked) {
    if (statistic.kind != Statistic::Kind::every_share) {
      add(statistic);
      continue;
    }
    const std::vector<double> classes = distinct_values(layer, most_classes);
    if (classes.size() > most_classes) {
      throw UsageError(
          "--stat shares: {} has more than {} distinct values. Name the classes that you want, such as "
          "share_10,share_20",
          layer.path(), most_classes);
    }
    for (const double value : classes) add(Statistic::share_of(value));
  }
  return all;
}

/// pvout_01_mean is pv01_mean in a Shapefile, and ghi_weighted_mean is ghi_wmean.
std::string short_name(std::string layer, const Statistic& statistic) {
  static const std::map<std::string, std::string> brief{
      {"count", "n"},           {"stdev", "sd"},           {"variance", "var"},      {"median", "med"},
      {"majority", "maj"},      {"minority", "mino"},      {"variety", "nval"},      {"valid_share", "ok"},
      {"weighted_sum", "wsum"}, {"weighted_mean", "wavg"}, {"weighted_stdev", "wsd"}};
  if (layer.starts_with("pvout_")) layer = "pv" + layer.substr(6);
  if (statistic.kind == Statistic::Kind::share) return layer + "_s" + statistic.name.substr(6);
  return layer + '_' + (brief.contains(statistic.name) ? brief.at(statistic.name) : statistic.name);
}

/// No other statistic can be totalled from its own column. A weighted_mean would need its weights.
Total total_of(const std::string& layer, const Statistic& statistic) {
  if (statistic.is_amount()) return {Total::Rule::sum};
  return statistic.kind == Statistic::Kind::mean ? ground_mean_of(layer) : Total();
}

std::vector<Layer> chosen_layers(const ZonalSpec& spec, const Plan& plan) {
  std::vector<std::string> offered;
  std::vector<Layer> layers =
      open_sources(spec.sources, RasterUse::own_values, plan.run.cache, [&](const std::string& name) {
        if (std::ranges::count(offered, name) == 0) offered.push_back(name);
        return spec.only.empty() || std::ranges::any_of(spec.only, [&](const std::string& wanted) {
                 return same_ignoring_case(wanted, name);
               });
      });
  for (const std::string& wanted : spec.only) {
    if (std::ranges::none_of(layers, [&](const Layer& layer) { return same_ignoring_case(layer.name, wanted); })) {
      throw UsageError("--only {}: there is no such layer; the layers are: {}", quote(wanted), join(offered));
    }
  }
  return layers;
}

enum Found : std::uint8_t { some_data = 1, some_gap = 2 };

}  // namespace

struct ZonalStage::State {
  std::vector<Sampler> samplers;
  std::vector<ZonePlacer> placers;
  std::vector<Footprints::Frame> frames;
  std::vector<std::uint8_t> found;
};

ZonalStage::ZonalStage(Plan& plan, const std::vector<Layer>& layers)
    : input_name_(plan.input_name), input_crs_(plan.crs), must_meet_(plan.is_whole_input), statistics_(1) {
  for (const Layer& layer : layers) {
    Group& group = add_layer(plan, layer);
    group.outputs.push_back({group.layers.size() - 1, statistics_[0], plan.schema.add_internal(layer.name)});
  }
}

ZonalStage::ZonalStage(Plan& plan, const ZonalSpec& spec) : ZonalStage(plan, std::vector<Layer>()) {
  if (spec.sources.atlases.empty() && spec.sources.rasters.empty())
    throw UsageError("zonal needs --atlas PATH or --raster NAME=PATH");
  statistics_.clear();
  for (const std::string& name : spec.statistics) statistics_.push_back(Statistic::parse(name));
  rules_ = {.pixels = parse_pixel_rule(spec.pixels), .by_cell_area = spec.by_cell_area};
  const bool weighted = std::ranges::any_of(statistics_, &Statistic::needs_weights);
  if (weighted && spec.weights.empty()) throw UsageError("weighted statistics need --weights PATH");
  if (!weighted && !spec.weights.empty())
    warn("--weights only changes weighted_sum, weighted_mean and weighted_stdev, and --stat names none of them");
  if (weighted) {
    const std::vector<Layer> bands =
        open_layers(weights_layer, spec.weights, plan.run.cache, nodata_for(spec.sources, weights_layer));
    if (bands.size() > 1)
      warn(fmt::format("{} has {} bands; only the first is used for the weights", spec.weights, bands.size()));
    rules_.weights = bands[0];
    plan.run.sources.push_back(spec.weights);
  }

  for (const Layer& layer : chosen_layers(spec, plan)) {
    Group& group = add_layer(plan, layer);
    for (const Statistic& statistic : statistics_for(layer, statistics_)) {
      const std::size_t column =
          plan.schema.add_result({.name = lower(layer.name) + '_' + statistic.name,
                                  .made_by = Maker::zonal,
                                  .total = total_of(lower(layer.name), statistic),
                                  .unit = statistic.kind == Statistic::Kind::mean ? layer.unit : "",
                                  .short_name = short_name(lower(layer.name), statistic)});
      group.outputs.push_back({group.layers.size() - 1, statistic, column});
    }
  }
  if (rules_.weights && !rules_.weights->grid().crs().known()) assume_crs_of(*rules_.weights);
}

void ZonalStage::assume_crs_of(Layer& weights) const {
  const auto overlaid = std::ranges::find_if(
      groups_, [&](const Group& group) { return group.layers[0].grid().extent().touches(weights.grid().extent()); });
  const Crs& crs = overlaid != groups_.end() ? overlaid->layers[0].grid().crs() : input_crs_;
  if (crs.known()) warn(fmt::format("{} names no CRS, so it is assumed to be in {}", weights.path(), crs.name()));
  weights.assume_crs(crs);
}

ZonalStage::Group& ZonalStage::add_layer(Plan& plan, Layer layer) {
  if (!plan.schema.has_geometry) {
    throw DataError("{} has no geometry. A table needs a WKT column, or columns named longitude and latitude",
                    input_name_);
  }
  if (!input_crs_.known() && layer.grid().crs().known()) {
    throw DataError(
        "{} names no CRS, and its coordinates are not longitude and latitude. Give one, such as --input-crs EPSG:32633",
        input_name_);
  }
  plan.run.sources.insert(plan.run.sources.end(), layer.paths.begin(), layer.paths.end());
  if (!layer.credit.empty() && std::ranges::count(plan.run.credits, layer.credit) == 0)
    plan.run.credits.push_back(layer.credit);
  log_detail(fmt::format("{}: {}{}", layer.name, join(layer.paths),
                         layer.stored_unit.empty() ? "" : ", converted from " + layer.stored_unit));

  const bool names_crs = layer.cells->grid().crs().known();
  layer.assume_crs(input_crs_);
  for (Group& group : groups_) {
    if (group.layers[0].grid() != layer.grid()) continue;
    group.layers.push_back(layer);
    return group;
  }
  if (!names_crs) warn(fmt::format("{} names no CRS, so it is assumed to be in the input's CRS", layer.path()));
  return groups_.emplace_back(Group{{layer}});
}

std::size_t ZonalStage::mean_column(std::string_view layer) const {
  for (const Group& group : groups_) {
    for (const Output& output : group.outputs) {
      if (group.layers[output.layer].name == layer) return output.column;
    }
  }
  throw std::logic_error("not a layer of this stage");
}

Stage::Step ZonalStage::step(Work& work) {
  auto state = std::make_shared<State>();
  for (const Group& group : groups_) {
    state->samplers.emplace_back(group.layers, rules_, statistics_);
    state->placers.emplace_back(input_crs_, group.layers[0].grid());
    state->frames.push_back(work.footprints.frame(group.layers[0].grid().crs()));
  }
  return [this, state](Work& own) { run(own, *state); };
}

void ZonalStage::sample_group(Work& work, std::size_t index, State& state) {
  const Group& group = groups_[index];
  Sampler& sampler = state.samplers[index];
  ZonePlacer& placer = state.placers[index];
  const std::span<const Shape> shapes = work.footprints.in(state.frames[index]);
  std::vector<std::span<double>> values;
  values.reserve(group.outputs.size());
  for (const Output& output : group.outputs) values.push_back(work.batch.fill(output.column));

  // The mean within one cell is that cell's value, and most roofs lie within one.
  const auto is_mean = [](const Statistic& statistic) { return statistic.kind == Statistic::Kind::mean; };
  const bool wants_only_means = std::ranges::all_of(statistics_, is_mean) && !rules_.by_cell_area;
  const std::span<const Shape> given = work.footprints.as_given();
  bool meets = false;
  for (std::size_t row = 0; row < shapes.size(); ++row) {
    if (given[row].empty()) continue;
    const PlacedZone zone = placer.place(given[row], shapes[row]);
    const Coverage& coverage = sampler.cover(zone);
    meets |= coverage.meets;
    if (wants_only_means && coverage.is_one_cell()) {
      unsigned found_in_cell = 0;
      for (std::size_t i = 0; i < values.size(); ++i) {
        const double value = sampler.value_in(group.outputs[i].layer, coverage.runs[0]);
        values[i][row] = exists(value) ? value : missing;
        found_in_cell |= exists(value) ? some_data : some_gap;
      }
      state.found[row] |= found_in_cell;
      continue;
    }
    sampler.summarise(zone.shape, coverage);
    unsigned found = sampler.lacks_weights() ? some_gap : 0;
    for (std::size_t layer = 0; layer < group.layers.size(); ++layer) {
      const Summary& summary = sampler.summary(layer);
      found |= (summary.count > 0 ? some_data : some_gap) | (summary.lacking > 0 ? some_gap : 0);
    }
    state.found[row] |= found;
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i][row] = sampler.summary(group.outputs[i].layer).value_of(group.outputs[i].statistic);
  }
  if (meets) any_meets_ = true;
}

void ZonalStage::run(Work& work, State& state) {
  Batch& batch = work.batch;
  state.found.assign(batch.size(), 0);
  for (std::size_t i = 0; i < groups_.size(); ++i) sample_group(work, i, state);

  bool any_data = false;
  for (std::size_t row = 0; row < batch.size(); ++row) {
    const bool has_data = (state.found[row] & some_data) != 0;
    any_data |= has_data;
    if ((state.found[row] & some_gap) != 0) worsen(batch.status[row], has_data ? Status::partial : Status::no_data);
  }
  if (batch.size() > 0) any_row_ = true;
  if (any_data) any_data_ = true;
  if (any_meets_) return;
  const std::lock_guard lock(extent_mutex_);
  for (const Shape& shape : work.footprints.as_given()) extent_.add(shape.box);
}

std::string ZonalStage::describe_extents() const {
  std::string text = fmt::format("\n  features: {}, in {}", describe(extent_), input_crs_.name());
  bool swapped = input_crs_.full_turn() == 360 && std::max(-extent_.min_y, extent_.max_y) > 90 &&
                 std::max(-extent_.min_y, extent_.max_y) <= 180 && std::max(-extent_.min_x, extent_.max_x) <= 90;
  for (const Group& group : groups_) {
    const Grid& grid = group.layers[0].grid();
    text += fmt::format("\n  {}: {}, in {}", group.layers[0].name, describe(grid.extent()), grid.crs().name());
    swapped |=
        grid.crs() == input_crs_ && grid.extent().touches({extent_.min_y, extent_.min_x, extent_.max_y, extent_.max_x});
  }
  if (extent_.empty()) return text + "\nNo feature has a usable polygon or point";
  return text + (swapped
                     ? "\nLatitude and longitude look swapped: x must be longitude"
                     : "\nCheck that the rasters are for this region; if the input's CRS is wrong, give --input-crs");
}

void ZonalStage::finish() {
  if (!any_row_ || any_data_ || !must_meet_) return;
  if (!any_meets_) throw DataError("no feature of {} overlaps the rasters{}", input_name_, describe_extents());
  warn(rules_.pixels == PixelRule::center ? "no feature contains the centre of a valid cell; use --pixels fractional "
                                            "for features that are smaller than a cell"
                                          : "every feature lies on nodata cells or outside the rasters");
}

}  // namespace roofyield
