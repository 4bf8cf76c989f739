#include "apps/serve/source_catalogue.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/embedded.hpp"
#include "core/text.hpp"
#include "formats/yield_file.hpp"

namespace roofyield::serve {
namespace {

constexpr std::string_view ways_to_give_a_source =
    "Give pvgis, open-meteo or table as the request's source, or start the server with --source and one of those, "
    "--atlas PATH, --raster NAME=PATH, --weather FILE, --set energy.table=thailand or vietnam, --set "
    "energy.ghi_kwh_m2_day=N or --set "
    "energy.yield_kwh_kwp=N";

std::optional<YieldBasis> given_basis(const Settings& settings) {
  const Method method = settings.parameters().energy.method;
  const bool has_yield = settings.is_set("energy.yield_kwh_kwp");
  const bool prefers_yield = method == Method::given
                                 ? has_yield
                                 : method != Method::simple && best_method(settings, true, true) == Method::given;
  if (!prefers_yield && settings.is_set("energy.ghi_kwh_m2_day")) return YieldBasis{Method::simple};
  if (has_yield) return YieldBasis{Method::given};
  return std::nullopt;
}

/// Empty for `auto`, and for a method whose input the server lacks.
std::string source_of(Method method, const YieldSources& atlas, bool has_weather, const Settings& settings) {
  if (method == Method::hourly && has_weather) return "weather";
  if (method == Method::table) return "table";
  if (method == Method::given && settings.is_set("energy.yield_kwh_kwp")) return "given";
  if (method == Method::simple && settings.is_set("energy.ghi_kwh_m2_day")) return "given";
  return (method == atlas.basis.method || method == Method::atlas) && !atlas.layers.empty() ? "atlas" : "";
}

std::string_view what_method_needs(Method method) {
  if (method == Method::atlas) return "atlas needs --atlas PATH or --raster NAME=PATH";
  if (method == Method::simple) return "simple needs an atlas with GHI, or energy.ghi_kwh_m2_day";
  if (method == Method::given) return "given needs energy.yield_kwh_kwp";
  return "hourly needs --weather FILE";
}

std::string_view what_source_needs(const std::string& source) {
  if (source == "atlas") return "--atlas PATH or --raster NAME=PATH";
  return source == "weather" ? "--weather FILE" : "--set energy.yield_kwh_kwp=N or --set energy.ghi_kwh_m2_day=N";
}

std::vector<std::string> region_names(const YieldTable& table) {
  std::vector<std::string> names;
  for (const YieldTable::Region& region : table.regions()) names.push_back(region.entry.name);
  return names;
}

}  // namespace

const std::vector<std::string>& source_names() {
  static const std::vector<std::string> names{"atlas", "pvgis", "open-meteo", "table", "given", "weather"};
  return names;
}

SourceCatalogue::SourceCatalogue(const std::string& usual, const YieldSources& atlas,
                                 const std::vector<std::string>& weather, const Settings& settings)
    : has_atlas_(!atlas.layers.empty()), given_(given_basis(settings)), usual_source_(usual) {
  const EnergyOptions energy = settings.parameters().energy;
  if (!weather.empty()) weather_ = read_weather(weather, energy);
  const std::string own_table = table_name(settings);
  usual_table_ = std::filesystem::path(own_table).filename().string();
  tables_.emplace(usual_table_, YieldBasis{.method = Method::table, .table = read_yield_table(own_table)});
  for (const std::string& name : embedded_names("yields"))
    tables_.try_emplace(name, YieldBasis{.method = Method::table, .table = read_yield_table(name)});
  for (const auto& named : tables_) table_names_.push_back(named.first);

  if (!usual.empty()) {
    if (std::ranges::count(source_names(), usual) == 0)
      throw UsageError("--source cannot be {}; choose one of: {}", quote(usual), join(source_names()));
    if (!offers(usual)) throw UsageError("--source {} needs {}", usual, what_source_needs(usual));
  }
  const bool is_local = !usual.empty() && usual != "pvgis" && usual != "open-meteo";
  local_source_ = is_local ? usual : source_of(energy.method, atlas, weather_.has_value(), settings);
  if (local_source_.empty()) {
    const Method best = best_method(settings, weather_.has_value(), has_atlas_).value_or(Method::automatic);
    local_source_ = source_of(best, atlas, weather_.has_value(), settings);
    if (energy.method != Method::automatic && usual.empty())
      method_fault_ = fmt::format("The server's energy.method is not used: {}.", what_method_needs(energy.method));
  }
  if (usual.empty()) usual_source_ = local_source_;

  if (energy.region.empty()) return;
  const YieldTable& table = *tables_.at(usual_table_).table;
  if (const YieldTable::Entry* region = table.region(energy.region)) {
    usual_region_ = region->name;
  } else if (usual.empty() && usual_source_ == "table" && has_atlas_) {
    usual_source_ = local_source_ = "atlas";
    method_fault_ = "The server's energy.method is not used: its yield table lacks its energy.region.";
  } else if (usual_source_ == "table") {
    throw UsageError("{}", table.complaint(energy.region));
  }
}

bool SourceCatalogue::offers(const std::string& source) const {
  if (source == "atlas") return has_atlas_;
  if (source == "weather") return weather_.has_value();
  return source != "given" || given_.has_value();
}

void SourceCatalogue::choose(const Fields& body, SiteQuestion& question, Settings& settings) const {
  std::string source = body.has("table") ? "table" : usual_source_;
  if (body.has("source")) source = source_names()[body.choice("source")];
  if (source.empty()) throw BadRequest("source", fmt::format("is needed. {}", ways_to_give_a_source));
  if (!offers(source))
    throw BadRequest("source", fmt::format("cannot be {} on this server. {}", source, ways_to_give_a_source));
  if (source != "table" && body.has("table")) throw BadRequest("table", "can be given only when the source is table");

  if (source == "pvgis") question.source = Source::pvgis;
  if (source == "open-meteo") question.source = Source::open_meteo;
  if (source == "table") question.basis = &choose_table(body, settings);
  if (source == "given") question.basis = &*given_;
  if (source == "weather") question.basis = &*weather_;
}

const YieldBasis* SourceCatalogue::local_basis() const {
  if (local_source_ == "table") return &tables_.at(usual_table_);
  if (local_source_ == "weather") return &*weather_;
  return local_source_ == "given" ? &*given_ : nullptr;
}

void SourceCatalogue::warn_of_method(std::vector<SettingWarning>& warnings) const {
  if (!method_fault_.empty()) warnings.push_back({"energy.method", method_fault_});
}

const YieldBasis& SourceCatalogue::choose_table(const Fields& body, Settings& settings) const {
  const std::string& name =
      body.has("table.name") ? table_names_[body.choice("table.name", table_names_)] : usual_table_;
  if (name != usual_table_) {
    // These go with the server's own table.
    for (const char* key : {"energy.region", "site.latitude", "site.longitude"}) settings.reset(key);
    if (settings.entry("energy.apply_losses").by_preset) settings.reset("energy.apply_losses");
  }
  const YieldBasis& basis = tables_.at(name);
  if (!body.has("table.region")) return basis;

  const std::string wanted = body.text("table.region");
  if (wanted.empty()) {
    settings.reset("energy.region");
  } else if (const YieldTable::Entry* region = basis.table->region(wanted)) {
    settings.set("energy.region", region->name);
  } else {
    throw BadRequest("table.region",
                     fmt::format("is not in the table {}, which has: {}", name, join(region_names(*basis.table))));
  }
  return basis;
}

void SourceCatalogue::describe(Json& json) const {
  for (const std::string& source : source_names()) {
    if (offers(source)) json["sources"].push_back(source);
  }
  for (const auto& [name, basis] : tables_)
    json["tables"].push_back({{"name", name}, {"regions", region_names(*basis.table)}});
  json["defaults"]["source"] = usual_source_.empty() ? Json() : Json(usual_source_);
  json["defaults"]["table"] = {{"name", usual_table_},
                               {"region", usual_region_.empty() ? Json() : Json(usual_region_)}};
}

}  // namespace roofyield::serve
