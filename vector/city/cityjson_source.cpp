#include <unordered_map>
#include <utility>

#include "core/text.hpp"
#include "vector/city/cityjson_building.hpp"
#include "vector/json_cutter.hpp"

namespace roofyield::city {
namespace {

namespace dom = simdjson::dom;

constexpr std::size_t largest_cityjson_bytes = std::size_t{1} << 30;
constexpr JsonCutter::Wording object_wording{
    "{file} is truncated: it breaks off in JSON object {next}. Get the file again",
    "{file}: JSON object {next} is over the limit of {mb} MB; convert the model to CityJSONSeq, or split it"};

/// Empty when the member is absent or not text.
std::string_view text_member(dom::element object, std::string_view key) {
  std::string_view text;
  return object[key].get(text) == simdjson::SUCCESS ? text : std::string_view();
}

/// The objects of one document, and which of them belong together.
class Families {
 public:
  explicit Families(dom::object objects) {
    for (const auto [id, json] : objects) {
      by_id_.emplace(id, members_.size());
      members_.push_back({id, text_member(json, "type"), json});
    }
    for (std::size_t i = 0; i < members_.size(); ++i) {
      for (const auto child : linked(i, "children")) {
        if (child) members_[i].children.push_back(*child);
        members_[i].lacks_a_child |= !child;
      }
    }
    for (std::size_t i = 0; i < members_.size(); ++i) {
      for (const auto parent : linked(i, "parents")) {
        if (parent) members_[*parent].children.push_back(i);
      }
    }
  }

  std::size_t size() const { return members_.size(); }

  /// Each Building, and then each BuildingPart whose building is not in the file.
  std::vector<std::shared_ptr<const CityBuilding>> buildings(const std::shared_ptr<const CityJsonDocument>& document) {
    std::vector<std::shared_ptr<const CityBuilding>> all;
    for (const std::string_view type : {"Building", "BuildingPart"}) {
      for (std::size_t i = 0; i < members_.size(); ++i) {
        if (members_[i].type == type && !members_[i].is_taken) all.push_back(take(i, document));
      }
    }
    return all;
  }

  /// Installations, rooms and the like belong to a building, and are not counted.
  void count_others(CitySurvey& survey) const {
    static constexpr auto of_buildings = std::to_array<std::string_view>(
        {"Building", "BuildingPart", "BuildingInstallation", "BuildingConstructiveElement", "BuildingFurniture",
         "BuildingStorey", "BuildingRoom", "BuildingUnit"});
    for (const Member& member : members_) {
      if (std::ranges::count(of_buildings, member.type) == 0)
        survey.count_other(member.type.empty() ? "untyped" : member.type);
    }
  }

 private:
  struct Member {
    std::string_view id, type;
    dom::element json;
    std::vector<std::size_t> children{};
    bool lacks_a_child = false;
    bool is_taken = false;
  };

  /// Nothing for an id that no object has.
  std::vector<std::optional<std::size_t>> linked(std::size_t index, std::string_view key) const {
    std::vector<std::optional<std::size_t>> found;
    dom::array ids;
    if (members_[index].json[key].get(ids) != simdjson::SUCCESS) return found;
    for (const dom::element id : ids) {
      const auto entry = id.is_string() ? by_id_.find(std::string_view(id)) : by_id_.end();
      found.push_back(entry == by_id_.end() ? std::nullopt : std::optional(entry->second));
    }
    return found;
  }

  std::shared_ptr<const CityBuilding> take(std::size_t root, const std::shared_ptr<const CityJsonDocument>& document) {
    auto building = std::make_shared<CityJsonBuilding>();
    building->document = document;
    building->id = members_[root].id;
    members_[root].is_taken = true;
    std::vector<std::size_t> family{root};
    for (std::size_t i = 0; i < family.size(); ++i) {
      const Member& member = members_[family[i]];
      building->objects.push_back(member.json);
      building->lacks_a_child |= member.lacks_a_child;
      for (const std::size_t child : member.children) {
        if (members_[child].type == "BuildingPart" && !std::exchange(members_[child].is_taken, true))
          family.push_back(child);
      }
    }
    return building;
  }

  std::vector<Member> members_;
  std::unordered_map<std::string_view, std::size_t> by_id_;
};

class CityJsonSource final : public CitySource {
 public:
  explicit CityJsonSource(TextSource source) : source_(std::move(source)), json_(source_, object_wording) {}

  std::shared_ptr<const CityBuilding> next() override {
    while (index_ == buildings_.size()) {
      const char first = is_in_memory_ ? '\0' : json_.skip_blanks();
      if (first == 0) return nullptr;
      if (first != '{') {
        throw DataError("{} is damaged: the text after JSON object {} is not a JSON object. Get the file again",
                        source_.name, json_.objects());
      }
      json_.most_bytes = json_.objects() == 0 ? largest_cityjson_bytes : largest_object_bytes;
      read_document(json_.take_object());
    }
    return buildings_[index_++];
  }

  CitySurvey survey() const override { return survey_; }

  std::unique_ptr<CitySource> again() const override {
    auto again = std::make_unique<CityJsonSource>(source_);
    again->is_in_memory_ = json_.objects() == 1;
    if (again->is_in_memory_) again->buildings_ = buildings_;
    return again;
  }

 private:
  [[noreturn]] void refuse(std::string_view reason) const {
    throw DataError("{} is not valid CityJSON: JSON object {} {}", source_.name, json_.objects(), reason);
  }

  void read_document(std::string_view text) {
    const auto document = std::make_shared<CityJsonDocument>();
    dom::element root;
    if (const auto error = parser_.parse_into_document(document->json, text.data(), text.size()).get(root))
      refuse(fmt::format("is malformed ({})", simdjson::error_message(error)));
    const std::string_view type = text_member(root, "type");
    if (type == "CityJSON") {
      read_header(root);
    } else if (json_.objects() == 1) {
      refuse(
          "must have the type CityJSON. In a CityJSONSeq file, the first line must be the header that holds the "
          "transform");
    } else if (type != "CityJSONFeature") {
      refuse("must have the type CityJSONFeature");
    }
    dom::object objects;
    dom::array vertices;
    if (root["CityObjects"].get(objects) != simdjson::SUCCESS) refuse("has no CityObjects");
    if (root["vertices"].get(vertices) != simdjson::SUCCESS && objects.size() > 0) refuse("has no vertices");

    Families families(objects);
    if (families.size() > 0) {
      for (const dom::element vertex : vertices) document->vertices.push_back(vertex);
      document->bytes_per_object = text.size() / families.size();
    }
    document->transform = transform_;
    families.count_others(survey_);
    buildings_ = families.buildings(document);
    index_ = 0;
  }

  /// Sequences that were joined end to end have a header each.
  void read_header(dom::element root) {
    const std::string_view version = text_member(root, "version");
    if (!version.empty() && !version.starts_with("1.") && !version.starts_with("2."))
      throw DataError("{} is CityJSON {}; convert it to version 1.0, 1.1 or 2.0", source_.name, quote(version));
    if (std::string_view name; root["metadata"]["referenceSystem"].get(name) == simdjson::SUCCESS)
      survey_.note_crs(name);
    transform_ = {};
    dom::element transform;
    if (root["transform"].get(transform) != simdjson::SUCCESS) return;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (transform["scale"].at(axis).get(transform_.scale[axis]) != simdjson::SUCCESS ||
          transform["translate"].at(axis).get(transform_.translate[axis]) != simdjson::SUCCESS) {
        refuse("has a transform without three numbers in each of scale and translate");
      }
    }
  }

  TextSource source_;
  JsonCutter json_;
  bool is_in_memory_ = false;  ///< The file is one document, which an earlier reading parsed.
  dom::parser parser_;
  VertexTransform transform_;
  CitySurvey survey_;
  std::vector<std::shared_ptr<const CityBuilding>> buildings_;  ///< Of the last document.
  std::size_t index_ = 0;
};

}  // namespace

bool starts_like_cityjson(const TextSource& source) {
  JsonCutter json(source, object_wording);
  json.most_bytes = largest_cityjson_bytes;
  if (json.skip_blanks() != '{') return false;
  json.take(1);
  std::string word;
  std::string key;
  while (key != R"("CityObjects")" && key != R"("features")") {
    json.take(json.find(0, "{}\":,"));
    const char c = json.text()[0];
    if (c == '}') return false;
    if (c == '"') {
      word = json.take(json.end_of_string(0));
      if (key == R"("type")") return word.starts_with("\"CityJSON");
    } else {
      json.take(c == '{' ? json.end_of_object() : 1);
      key = c == ':' ? word : "";
    }
  }
  return key == R"("CityObjects")";
}

std::unique_ptr<CitySource> cityjson_source(const TextSource& source) {
  return std::make_unique<CityJsonSource>(source);
}

}  // namespace roofyield::city
