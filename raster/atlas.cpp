#include "raster/atlas.hpp"

#include <algorithm>
#include <bit>
#include <filesystem>
#include <map>

#include "core/calendar.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "raster/clip_fill.hpp"
#include "raster/segments.hpp"

namespace roofyield {
namespace {

// No place on Earth averages more than this in a day, in kWh/m2 or kWh/kWp, or has a year outside these totals.
constexpr double most_per_day = 13;
constexpr double least_per_year = 60;
constexpr double most_per_year = 4500;
/// Lower than any tilt in degrees, and than any temperature in Celsius.
constexpr double least_tilt_or_temperature = -90;
/// The world's own number. With more segments than this, their files are closed between reads.
constexpr std::size_t most_open_segments = 8;

/// One file of a layer.
struct Segment {
  Layer stored;                ///< With its fill.
  Layer clean;                 ///< Without it.
  bool exceeds_a_day = false;  ///< For a month: its values are too large to be daily.
};
using SegmentsByLayer = std::map<std::string, std::vector<Segment>>;

bool is_month(const std::string& layer) { return layer.starts_with("PVOUT_"); }
bool is_sunlight(const std::string& layer) { return layer != "OPTA" && layer != "TEMP"; }

/// Of another layer's segments, the one that is for the same ground as `layer`.
const Segment& companion(const Layer& layer, const std::vector<Segment>& others) {
  return *std::ranges::max_element(
      others, {}, [&](const Segment& other) { return likeness(layer.grid().extent(), other.stored.grid().extent()); });
}

/// The median of the first row found to hold positive values, looking in the middle first; `missing` if none does.
double typical_value(const Layer& layer) {
  CellReader reader = layer.reader();
  const auto height = static_cast<unsigned>(layer.grid().height());
  std::vector<double> values;
  for (unsigned step = std::bit_floor(height); step > 0; step /= 2) {
    for (unsigned row = step; row <= height; row += 2 * step) {
      for (int column = 0; column < layer.grid().width(); ++column) {
        const double value = reader.at(column, static_cast<int>((row - 1 + height / 2) % height));
        if (value >= nearly_zero) values.push_back(value);
      }
      if (values.empty()) continue;
      const auto middle = values.begin() + std::ssize(values) / 2;
      std::ranges::nth_element(values, middle);
      return *middle;
    }
  }
  return missing;
}

bool holds_daily_values(const Layer& layer) {
  const double typical = typical_value(layer);
  if (!exists(typical) || typical <= most_per_day) return true;
  if (typical >= least_per_year && typical <= most_per_year) return false;
  throw DataError(
      "{} holds values near {:.4g}, which are plausible for the layer {} neither per day (up to {}) nor per year ({} "
      "to {}). Convert the raster to kWh, or read its values unchanged with zonal --raster",
      layer.path(), typical, layer.name, most_per_day, least_per_year, most_per_year);
}

void set_units(Layer& layer, std::string unit, double factor, std::string stored_unit) {
  layer.unit = std::move(unit);
  layer.factor = factor;
  if (factor != 1) layer.stored_unit = std::move(stored_unit);
}

/// The months are judged together: a northern December's total is as small as a day's.
bool holds_daily_month(const Layer& month, const SegmentsByLayer& atlas) {
  return std::ranges::none_of(
      atlas, [&](const auto& other) { return is_month(other.first) && companion(month, other.second).exceeds_a_day; });
}

void find_units(Layer& layer, const SegmentsByLayer& atlas) {
  if (layer.name == "OPTA") {
    layer.unit = "degrees";
  } else if (layer.name == "TEMP") {
    layer.unit = "Celsius";
  } else if (is_month(layer.name)) {
    const int month = std::stoi(layer.name.substr(layer.name.size() - 2)) - 1;
    set_units(layer, "kWh/kWp/month", holds_daily_month(layer, atlas) ? days_in_mean_month(month) : 1, "kWh/kWp/day");
  } else if (layer.name == "PVOUT") {
    set_units(layer, "kWh/kWp/year", holds_daily_values(layer) ? days_per_mean_year : 1, "kWh/kWp/day");
  } else {
    set_units(layer, "kWh/m2/day", holds_daily_values(layer) ? 1 : 1 / days_per_mean_year, "kWh/m2/year");
  }
}

std::string credit_for(const RasterFile& file) {
  if (lower(file.description()).starts_with("synthetic")) return file.description();
  if (file.copyright().find("2017") != std::string::npos)
    return "Global Solar Atlas, (c) 2017 The World Bank, by Solargis. CC BY 3.0 IGO";
  return "Global Solar Atlas 2.0, by Solargis for the World Bank Group with ESMAP funding (globalsolaratlas.info). CC "
         "BY 4.0";
}

/// The layers that show whether a 0 in `layer` is fill. A year's sunlight is never 0, and needs none.
std::vector<std::string> guides_of(const std::string& layer, const std::vector<std::string>& present) {
  if (is_sunlight(layer) && !is_month(layer)) return {};
  const auto has = [&](const char* name) { return std::ranges::count(present, name) > 0; };
  for (const char* yearly : {"PVOUT", "GTI", "GHI", "DNI", "DIF"}) {
    if (!is_month(layer) && has(yearly)) return {yearly};
  }
  if (has("PVOUT_06") && has("PVOUT_12")) return {"PVOUT_06", "PVOUT_12"};  // No polar night takes both.
  std::vector<std::string> months;
  std::ranges::copy_if(present, std::back_inserter(months), is_month);
  return months;
}

FillRule fill_rule_of(const Layer& layer, const std::vector<std::string>& present, const SegmentsByLayer& atlas) {
  FillRule rule;
  if (is_month(layer.name)) rule.least = 0;
  if (!is_sunlight(layer.name)) rule.least = least_tilt_or_temperature;
  for (const std::string& guide : guides_of(layer.name, present))
    rule.guides.push_back(companion(layer, atlas.at(guide)).stored);
  return rule;
}

Layer open_segment(const AtlasFile& file, bool keeps_file_open, const std::shared_ptr<CacheBudget>& budget) {
  const auto raster = std::make_shared<const RasterFile>(file.path, file.more_nodata);
  const std::vector<BandInfo>& bands = raster->bands();
  const bool has_alpha = bands.size() == 2 && bands[0].has_mask;
  if (bands.size() > 1 && !has_alpha) {
    throw DataError("{} has {} bands, and the layer {} needs one; extract it with gdal_translate -b", file.path,
                    bands.size(), file.layer);
  }
  return {.name = file.layer,
          .cells = std::make_shared<CellCache>(band_of(raster, 0, keeps_file_open), budget),
          .paths = {file.path},
          .credit = credit_for(*raster)};
}

void check_different_ground(const Layer& a, const Layer& b) {
  if (!is_same_ground(a.grid().extent(), b.grid().extent())) return;
  if (a.path() != b.path() &&
      std::filesystem::path(a.path()).parent_path() == std::filesystem::path(b.path()).parent_path()) {
    throw DataError("both {} and {} look like the layer {} of the same area; name the one to use with --raster {}=PATH",
                    a.path(), b.path(), a.name, a.name);
  }
  throw UsageError("both {} and {} are the layer {} of the same area; give only one", a.path(), b.path(), a.name);
}

std::vector<Segment> open_segments(const std::string& layer, std::vector<AtlasFile> files,
                                   const std::shared_ptr<CacheBudget>& budget) {
  std::erase_if(files, [&](const AtlasFile& file) { return file.layer != layer; });
  std::vector<Segment> segments;
  for (const AtlasFile& file : files) {
    const Layer stored = open_segment(file, files.size() <= most_open_segments, budget);
    for (const Segment& earlier : segments) check_different_ground(earlier.stored, stored);
    segments.push_back({stored, stored});
  }
  return segments;
}

}  // namespace

std::vector<Layer> open_atlas(const std::vector<AtlasFile>& files, const std::shared_ptr<CacheBudget>& budget,
                              const std::function<bool(const std::string&)>& wanted) {
  std::vector<std::string> present;
  for (const AtlasFile& file : files) {
    if (std::ranges::count(present, file.layer) == 0) present.push_back(file.layer);
  }
  std::vector<std::string> chosen;
  std::ranges::copy_if(present, std::back_inserter(chosen), wanted);

  SegmentsByLayer atlas;
  const auto open = [&](const std::string& name) {
    if (!atlas.contains(name)) atlas[name] = open_segments(name, files, budget);
  };
  for (const std::string& name : chosen) {
    open(name);
    std::ranges::for_each(guides_of(name, present), open);
  }
  const bool wants_months = std::ranges::any_of(chosen, is_month);
  for (const std::string& name : present) {
    if (wants_months && is_month(name)) open(name);
  }

  // The cells of a segment are cached only until its unit is known, so they must not use up the run's budget.
  const auto passing_budget = std::make_shared<CacheBudget>(std::size_t{32});
  for (auto& [name, segments] : atlas) {
    for (Segment& segment : segments) {
      const Layer& stored = segment.stored;
      segment.clean.cells =
          std::make_shared<CellCache>(without_fill(stored.cells->source(), fill_rule_of(stored, present, atlas)),
                                      segments.size() == 1 ? budget : passing_budget);
      segment.exceeds_a_day = wants_months && is_month(name) && typical_value(segment.clean) > most_per_day;
    }
  }

  std::vector<Layer> layers;
  for (const std::string& name : chosen) {
    std::vector<Layer> parts;
    for (const Segment& segment : atlas.at(name)) find_units(parts.emplace_back(segment.clean), atlas);
    layers.push_back(join_segments(parts, budget));
  }
  return layers;
}

}  // namespace roofyield
