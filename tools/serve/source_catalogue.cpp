#include "tools/serve/source_catalogue.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/embedded.hpp"
#include "core/text.hpp"
#include "formats/yield_file.hpp"

namespace roofyield::serve {
namespace {

const std::vector<std::string>& source_names() {
  static const std::vector<std::string> names{"atlas", "pvgis", "open-meteo", "table", "given"};
  return names;
}

constexpr std::string_view ways_to_give_a_source =
    "Give pvgis, open-meteo or table as the request's source, or start the server with --source and one of those, "
    "--atlas PATH, --raster NAME=PATH, --set energy.table=thailand or vietnam, --set energy.ghi_kwh_m2_day=N or --set "
    "energy.yield_kwh_kwp=N";

std::optional<YieldBasis> given_basis(const Settings& settings) {
  const bool has_yield = settings.is_set("energy.yield_kwh_kwp");
  const bool prefers_ghi = !has_yield || settings.parameters().energy.method == Method::simple;
  if (prefers_ghi && settings.is_set("energy.ghi_kwh_m2_day")) return YieldBasis{Method::simple};
  if (has_yield) return YieldBasis{Method::given};
  return std::nullopt;
}

std::vector<std::string> region_names(const YieldTable& table) {
  std::vector<std::string> names;
  for (const YieldTable::Region& region : table.regions()) names.push_back(region.entry.name);
  return names;
}

}  // namespace

SourceCatalogue::SourceCatalogue(const std::string& usual, bool has_atlas, const Settings& settings)
    : has_atlas_(has_atlas), given_(given_basis(settings)), usual_source_(usual) {
  const EnergyOptions energy = settings.parameters().energy;
  const char* built_in = energy.region.empty() ? "thailand" : "vietnam";
  const std::string own_table = energy.table.empty() ? built_in : energy.table;
  usual_table_ = std::filesystem::path(own_table).filename().string();
  tables_.emplace(usual_table_, YieldBasis{.method = Method::table, .table = read_yield_table(own_table)});
  for (const std::string& name : embedded_names("yields"))
    tables_.try_emplace(name, YieldBasis{.method = Method::table, .table = read_yield_table(name)});
  for (const auto& named : tables_) table_names_.push_back(named.first);

  const bool asks_for_table = energy.method == Method::table;
  if (!usual.empty()) {
    if (std::ranges::count(source_names(), usual) == 0)
      throw UsageError("--source cannot be {}; choose one of: {}", quote(usual), join(source_names()));
    if (!offers(usual)) {
      throw UsageError("--source {} needs {}", usual,
                       usual == "atlas" ? "--atlas PATH or --raster NAME=PATH"
                                        : "--set energy.yield_kwh_kwp=N or --set energy.ghi_kwh_m2_day=N");
    }
  } else if (has_atlas && !settings.is_set("energy.ghi_kwh_m2_day")) {
    usual_source_ = "atlas";
  } else if (given_ && !asks_for_table) {
    usual_source_ = "given";
  } else if (asks_for_table || !energy.table.empty() || !energy.region.empty()) {
    usual_source_ = "table";
  }

  if (energy.region.empty()) return;
  const YieldTable& table = *tables_.at(usual_table_).table;
  if (const YieldTable::Entry* region = table.region(energy.region)) {
    usual_region_ = region->name;
  } else if (usual_source_ == "table") {
    throw UsageError("{}", table.complaint(energy.region));
  }
}

bool SourceCatalogue::offers(const std::string& source) const {
  if (source == "atlas") return has_atlas_;
  return source != "given" || given_.has_value();
}

void SourceCatalogue::choose(const Fields& body, SiteQuestion& question, Settings& settings) const {
  std::string source = body.has("table") ? "table" : usual_source_;
  if (body.has("source")) source = source_names()[body.choice_or("source", source_names(), 0)];
  if (source.empty()) throw BadRequest("source", fmt::format("is needed. {}", ways_to_give_a_source));
  if (!offers(source))
    throw BadRequest("source", fmt::format("cannot be {} on this server. {}", source, ways_to_give_a_source));
  if (source != "table" && body.has("table")) throw BadRequest("table", "can be given only when the source is table");

  if (source == "pvgis") question.source = Source::pvgis;
  if (source == "open-meteo") question.source = Source::open_meteo;
  if (source == "table") question.basis = &choose_table(body, settings);
  if (source == "given") question.basis = &*given_;
}

const YieldBasis& SourceCatalogue::choose_table(const Fields& body, Settings& settings) const {
  body.allow_only("table", {"name", "region"});
  const std::string& name =
      body.has("table.name") ? table_names_[body.choice_or("table.name", table_names_, 0)] : usual_table_;
  if (name != usual_table_) {
    // These go with the server's own table.
    for (const char* key : {"energy.region", "site.latitude", "site.longitude"}) settings.reset(key);
    if (settings.entry("energy.apply_losses").by_preset) settings.reset("energy.apply_losses");
  }
  const YieldBasis& basis = tables_.at(name);
  if (!body.has("table.region")) return basis;

  const std::string wanted = body.text("table.region", 200);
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
