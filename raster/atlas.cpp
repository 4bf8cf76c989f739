#include "raster/atlas.hpp"

#include <algorithm>
#include <bit>

#include "core/calendar.hpp"
#include "core/error.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace roofyield {
namespace {

// No place on Earth averages more than this in a day, in kWh/m2 or kWh/kWp, or has a year outside these totals.
constexpr double most_per_day = 13;
constexpr double least_per_year = 60;
constexpr double most_per_year = 4500;

/// The median of the first row found to hold positive values, looking in the middle first; `missing` if none does.
double typical_value(const Layer& layer) {
  CellReader reader = layer.reader();
  const auto height = static_cast<unsigned>(layer.grid().height());
  std::vector<double> values;
  for (unsigned step = std::bit_floor(height); step > 0; step /= 2) {
    for (unsigned row = step; row <= height; row += 2 * step) {
      for (int column = 0; column < layer.grid().width(); ++column) {
        const double value = reader.at(column, static_cast<int>((row - 1 + height / 2) % height));
        if (value > 0) values.push_back(value);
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
void set_monthly_units(const std::vector<Layer*>& months) {
  const bool daily =
      std::ranges::none_of(months, [](const Layer* layer) { return typical_value(*layer) > most_per_day; });
  for (Layer* layer : months) {
    const int month = std::stoi(layer->name.substr(layer->name.size() - 2)) - 1;
    set_units(*layer, "kWh/kWp/month", daily ? days_in_mean_month(month) : 1, "kWh/kWp/day");
  }
}

std::string credit_for(const RasterFile& file) {
  if (lower(file.description()).starts_with("synthetic")) return file.description();
  if (file.copyright().find("2017") != std::string::npos)
    return "Global Solar Atlas, (c) 2017 The World Bank, by Solargis. CC BY 3.0 IGO";
  return "Global Solar Atlas 2.0, by Solargis for the World Bank Group with ESMAP funding (globalsolaratlas.info). CC "
         "BY 4.0";
}

}  // namespace

std::vector<Layer> open_atlas(const std::vector<AtlasFile>& files, const std::shared_ptr<CacheBudget>& budget) {
  std::vector<Layer> layers;
  for (const AtlasFile& file : files) {
    std::vector<Layer> bands = open_layers(file.layer, file.path, budget, file.more_nodata);
    if (bands.size() > 1 && bands[0].cells->info().has_mask && bands.size() == 2) bands.pop_back();  // An alpha band.
    if (bands.size() > 1) {
      throw DataError("{} has {} bands, and the layer {} needs one; extract it with gdal_translate -b", file.path,
                      bands.size(), file.layer);
    }
    bands[0].name = file.layer;
    bands[0].credit = credit_for(bands[0].cells->file());
    layers.push_back(std::move(bands[0]));
  }

  std::vector<Layer*> months;
  for (Layer& layer : layers) {
    if (layer.name == "OPTA") {
      layer.unit = "degrees";
    } else if (layer.name == "TEMP") {
      layer.unit = "Celsius";
    } else if (layer.name.starts_with("PVOUT_")) {
      months.push_back(&layer);
    } else if (layer.name == "PVOUT") {
      set_units(layer, "kWh/kWp/year", holds_daily_values(layer) ? days_per_mean_year : 1, "kWh/kWp/day");
    } else {
      set_units(layer, "kWh/m2/day", holds_daily_values(layer) ? 1 : 1 / days_per_mean_year, "kWh/m2/year");
    }
  }
  set_monthly_units(months);
  return layers;
}

}  // namespace roofyield
