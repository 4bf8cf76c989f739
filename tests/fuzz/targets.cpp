#include "tests/fuzz/targets.hpp"

#include <cpl_vsi.h>

#include <stdexcept>

#include "apps/serve/routes.hpp"
#include "core/cell_number.hpp"
#include "core/text.hpp"
#include "core/unicode.hpp"
#include "energy/climate/weather_years.hpp"
#include "formats/meter/meter_file.hpp"
#include "formats/meter/meter_year.hpp"
#include "formats/money_files.hpp"
#include "formats/weather/weather_file.hpp"
#include "formats/yield_file.hpp"
#include "pipeline/planner/pipeline_file.hpp"
#include "raster/atlas_files.hpp"
#include "roof/module_area.hpp"
#include "services/open_meteo.hpp"
#include "services/pvgis.hpp"
#include "vector/iso_time.hpp"
#include "zonal/statistic.hpp"

namespace roofyield::fuzz {
namespace {

/// Gives the bytes to each parser, and throws the last refusal only if none accepts them.
template <class... Parsers>
void any_of(const Parsers&... parsers) {
  std::exception_ptr refusal;
  const auto accepts = [&](const auto& parse) {
    try {
      parse();
      return 1;
    } catch (const Error&) {
      refusal = std::current_exception();
      return 0;
    }
  };
  if ((accepts(parsers) + ...) == 0) std::rethrow_exception(refusal);
}

/// Making the defaults anew would take most of each run.
Settings& any_settings() {
  static Settings settings;
  return settings;
}

void words(std::string_view bytes) {
  const std::string text(bytes);
  std::string json;
  append_json_string(json, folded(text));
  require(Json::accept(json), "any bytes make a JSON string");
  if (const auto number = parse_cell_number(text, {true, true})) {
    std::string written;
    append_number(written, *number);
    require(parse_number(written) == number, "a number reads back");
  }
  if (const auto time = parse_iso_time(text)) require(parse_iso_time(to_text(*time)).has_value(), "a time reads back");
  if (const auto stamp = parse_stamp(text)) require(stamp->hour >= 0 && stamp->hour <= 24, "an hour is in its day");
  atlas_layer_of(text);
  const auto shares = [&](std::string RoofOptions::*list) {
    return [&, list] {
      RoofOptions options;
      options.*list = text;
      require(!(ShareClasses(options).share_of("house", 100) > 1), "a share is at most the whole");
    };
  };
  if (!is_thorough) return;
  if (text.size() > 48) throw UsageError("too long for an option, and slow to find the nearest name for");
  any_of([&] { Statistic::parse(text); }, [&] { Shard::parse(text); }, [&] { parse_weekdays(text); },
         [&] { any_settings().apply_assignment(text); }, shares(&RoofOptions::shares_by_use),
         shares(&RoofOptions::shares_by_size));
}

void weather(std::string_view bytes) {
  Weather weather = parse_weather(bytes, "weather");
  // A whole year is too long to fuzz, so the records are repeated to make one.
  const std::vector<WeatherRecord> given = weather.records;
  if (given.size() < 2 || !is_thorough) return;
  const double step = given[1].unix_seconds - given[0].unix_seconds;
  for (std::size_t i = given.size(); i < hours_per_year && std::abs(step) < 1e6; ++i) {
    weather.records.push_back(given[i % given.size()]);
    weather.records[i].unix_seconds = weather.records[i - 1].unix_seconds + step;
  }
  require(WeatherYears(weather, SkyModel{}, false).years() >= 1, "accepted weather has a year");
}

void meter(std::string_view bytes) {
  const std::vector files{
      read_meter({.path = "", .name = "meter", .text = bytes}, {.date_order = DateOrder::day_first})};
  for (const auto& reading : on_standard_time(files, {.time_zone = "Europe/Paris"}).readings)
    require(exists(reading.start_seconds) && reading.length_seconds > 0 && !(reading.kw < 0),
            "a reading has a time and is no export");
  if (!is_thorough) return;
  any_of([&] { make_meter_year(files, {}); }, [] {});  // Less than half a year is refused, and is still worth reading.
}

void catalogue(std::string_view bytes) {
  const std::string path = in_memory("file.json", bytes);
  any_of([&] { read_tariff(path); }, [&] { read_load_shape(path); }, [&] { read_inverters(path); },
         [&] {
           const YieldTable table = read_yield_table(path);
           table.region("north");
           if (table.has_bands()) require(table.at_latitude(10).yield_kwh_kwp >= 0, "a band has a yield");
         });
}

void settings(std::string_view bytes) {
  const Json json = parse_json(bytes, "settings");
  any_of([&] { parse_pipeline(json, "pipeline", "/vsimem/nowhere"); },
         [&] {
           Settings first, second;
           first.apply_json(json, "settings");
           first.parameters();
           try {
             second.apply_json(first.to_json(), "saved");
           } catch (const Error&) {
             require(false, "saved settings open");
           }
           require(second.to_json() == first.to_json(), "saved settings are the same");
         });
}

void reply(std::string_view bytes) {
  any_of([&] { parse_pvcalc(bytes, Tracking::fixed); }, [&] { parse_pvgis_horizon(bytes); },
         [&] { open_meteo_weather(parse_open_meteo(bytes), 7, 80, "reply"); });
}

void request(std::string_view bytes) {
  static const serve::Api api({.sources = {.atlases = {TESTS_FOLDER "/../rasters"}}}, Settings());
  Json json = parse_json(bytes, "body");
  if (json.is_object()) json.erase("source");  // Only the atlas, so nothing leaves this machine.
  const auto route = [&](const char* path) {
    return [&, &found = *std::ranges::find(serve::routes(), path, &serve::Route::path)] {
      try {
        require(Json::accept(found.answer(api, serve::Fields(json, found.request))), "a reply parses");
      } catch (const serve::BadRequest& error) {
        throw UsageError("{}", error.what());
      }
    };
  };
  any_of(route("/api/gis/sample-ghi"), route("/api/gis/compute-pv"), route("/api/roof"), route("/api/simulate"),
         route("/api/size"));
}

}  // namespace

const std::map<std::string, Target>& targets() {
  static const std::map<std::string, Target> all{
      {"csv", csv},         {"geojson", geojson},     {"wkb", wkb},           {"words", words}, {"weather", weather},
      {"meter", meter},     {"catalogue", catalogue}, {"settings", settings}, {"reply", reply}, {"request", request},
      {"citygml", citygml}, {"cityjson", cityjson}};
  return all;
}

void require(bool holds, const char* invariant) {
  if (!holds) throw std::logic_error(invariant);
}

std::string in_memory(const std::string& name, std::string_view bytes) {
  std::string path = "/vsimem/" + name;
  VSILFILE* file = VSIFOpenL(path.c_str(), "wb");
  require(file != nullptr && VSIFWriteL(bytes.data(), 1, bytes.size(), file) == bytes.size() && VSIFCloseL(file) == 0,
          "a file fits in memory");
  return path;
}

}  // namespace roofyield::fuzz
