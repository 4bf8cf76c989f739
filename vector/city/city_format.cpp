#include "vector/city/city_format.hpp"

#include "core/log.hpp"
#include "core/text.hpp"
#include "vector/city/city_reader.hpp"
#include "vector/where_filter.hpp"

namespace roofyield {
namespace {

/// A file that cannot be opened as text may still be one that GDAL opens, such as a URL.
bool passes_test(bool (*test)(const TextSource&), const TextSource& source) {
  try {
    return test(source);
  } catch (const DataError&) {
    return false;
  }
}

/// Nothing when an open option is not one of ours.
std::optional<city::CityOptions> city_options(const InputFile& file) {
  city::CityOptions options{file.source.name, file.options.other_objects};
  for (const std::string& option : file.options.open_options) {
    const std::string text = upper(option);
    if (text != "SWAP_COORDINATES=YES" && text != "SWAP_COORDINATES=NO") return std::nullopt;
    options.swaps_axes = text.ends_with("YES");
  }
  return options;
}

bool wants_buildings(const InputFile& file) {
  return file.options.layer.empty() || same_ignoring_case(file.options.layer, city::building_layer);
}

}  // namespace

bool is_cityjson(const std::string& path) { return passes_test(city::starts_like_cityjson, text_source(path)); }

bool is_citygml(const std::string& path) { return passes_test(city::starts_like_citygml, text_source(path)); }

std::unique_ptr<Reader> read_cityjson(const InputFile& file) {
  const std::string& name = file.source.name;
  if (!passes_test(city::starts_like_cityjson, file.source)) {
    if (!file.extension.starts_with("city") && !lower(file.stem).ends_with(".city")) return nullptr;
    if (std::string head; !TextFile(file.source).read(head, 1))
      throw DataError("{} is empty. It may have been cut short; get it again", name);
    if (!file.extension.starts_with("city")) return nullptr;
    throw DataError("{} is not CityJSON: it does not start with a JSON object whose type is CityJSON", name);
  }
  if (!wants_buildings(file))
    throw UsageError("{} has no layer {}; its layers are: {}", name, quote(file.options.layer), city::building_layer);
  const auto options = city_options(file);
  if (!options)
    throw UsageError("{} is CityJSON, whose only open options are ENCODING and SWAP_COORDINATES=YES or NO", name);
  return filtered(city::open_city_reader(city::cityjson_source(file.source), *options), file.options.where, name);
}

std::unique_ptr<Reader> read_citygml(const InputFile& file) {
  auto options = city_options(file);
  if (!wants_buildings(file) || !passes_test(city::starts_like_citygml, file.source)) return nullptr;
  if (!options) {
    warn(fmt::format(
        "with that --oo option GDAL reads {}, so its buildings have GDAL's columns and no labelled roof surfaces",
        file.source.name));
    return nullptr;
  }
  options->follows_axis_order = true;
  options->needs_a_building = !file.options.is_city_tile;  // GDAL reads the other layers, such as land use.
  auto reader = city::open_city_reader(city::citygml_source(file.source), *options);
  try {
    return reader ? filtered(std::move(reader), file.options.where, file.source.name) : nullptr;
  } catch (const UsageError& error) {
    // A condition that was written for release 0.1 names GDAL's columns.
    warn(fmt::format("{}. GDAL reads the file instead, with its own columns and without labelled roof surfaces",
                     error.what()));
    return nullptr;
  }
}

}  // namespace roofyield
