#include <expat.h>

#include <array>
#include <deque>
#include <exception>
#include <utility>

#include "core/interrupt.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "vector/city/citygml_building.hpp"

namespace roofyield::city {
namespace {

constexpr std::size_t xml_read_size = 1 << 16;
constexpr std::size_t deepest_xml = 100;
constexpr std::size_t most_elements = 2'000'000;
constexpr std::size_t longest_xml_name = 256;

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

/// Empty for UTF-8 and UTF-16, which a TextFile finds by itself.
std::string declared_encoding(std::string_view head) {
  head = trim(head.substr(0, head.find("?>")));
  const std::size_t key = head.starts_with("<?xml") ? head.find("encoding") : std::string_view::npos;
  const std::size_t start = head.find_first_of("\"'", key);
  if (start == std::string_view::npos) return {};
  const std::string name = upper(head.substr(start + 1, head.find(head[start], start + 1) - start - 1));
  return name.starts_with("UTF") ? std::string() : name;
}

/// A WFS declares namespaces that its reply does not use, and other schemas have a Building too.
bool has_city_building(std::string_view head) {
  const std::size_t space = head.find("/citygml/building/");
  const std::size_t declaration = space == std::string_view::npos ? space : head.rfind("xmlns", space);
  if (declaration == std::string_view::npos) return false;
  std::string_view prefix = head.substr(declaration, head.find('=', declaration) - declaration);
  prefix = trim(prefix.substr(std::min(prefix.find(':'), prefix.size() - 1) + 1));
  return head.find(fmt::format("<{}{}Building", prefix, prefix.empty() ? "" : ":")) != std::string_view::npos;
}

/// What a building may hold besides its outer shape and attributes.
bool is_unused(std::string_view name) {
  static constexpr auto names = std::to_array<std::string_view>(
      {"appearance", "appearanceMember", "outerBuildingInstallation", "interiorBuildingInstallation", "interiorRoom",
       "buildingInstallation", "buildingRoom", "buildingFurniture", "buildingSubdivision",
       "buildingConstructiveElement", "pointCloud"});
  if (level_in_name(name)) return name.find("TerrainIntersection") == 4 || name.ends_with("MultiCurve");
  return std::ranges::find(names, name) != names.end();
}

bool has_coordinates(const XmlElement& element) {
  return holds_coordinates(element.name) || std::ranges::any_of(element.children, has_coordinates);
}

/// One reading of a file with expat.
class GmlStream final : public CitySource {
 public:
  GmlStream(const TextSource& source, bool with_coordinates)
      : source_(source),
        file_(source),
        parser_(XML_ParserCreate("UTF-8"), XML_ParserFree),
        with_coordinates_(with_coordinates) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), guarded<&GmlStream::open, const char*, const char**>,
                          guarded<&GmlStream::close, const char*>);
    XML_SetCharacterDataHandler(parser_.get(), guarded<&GmlStream::add_text, const char*, int>);
    XML_SetStartDoctypeDeclHandler(parser_.get(),
                                   guarded<&GmlStream::check_doctype, const char*, const char*, const char*, int>);
  }
  GmlStream(const GmlStream&) = delete;
  GmlStream& operator=(const GmlStream&) = delete;

  std::shared_ptr<const CityBuilding> next() override {
    while (ready_.empty() && !ended_) feed();
    if (ready_.empty()) return nullptr;
    auto building = std::move(ready_.front());
    ready_.pop_front();
    return building;
  }

  CitySurvey survey() const override {
    CitySurvey whole = survey_;
    if (whole.crs_names.empty()) whole.note_crs(model_crs_);
    return whole;
  }

  std::unique_ptr<CitySource> again() const override { return std::make_unique<GmlStream>(source_, true); }

 private:
  /// No exception may pass through expat.
  template <auto handler, class... Arguments>
  static void guarded(void* data, Arguments... arguments) {
    GmlStream& stream = *static_cast<GmlStream*>(data);
    if (stream.failure_) return;
    try {
      (stream.*handler)(arguments...);
    } catch (...) {
      stream.failure_ = std::current_exception();
      XML_StopParser(stream.parser_.get(), XML_FALSE);
    }
  }

  void feed() {
    throw_if_interrupted();
    std::string text;
    ended_ = !file_.read(text, xml_read_size);
    if (bytes_fed_ == 0) text.erase(0, text.find_first_not_of(" \t\r\n"));
    bytes_fed_ += text.size();
    const XML_Status status = XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), ended_ ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK && ended_) {
      throw DataError("{} is truncated: the XML breaks off at line {}. Get the file again", file_.name(), line());
    }
    if (status != XML_STATUS_OK) {
      throw DataError("{}, line {}: malformed XML ({}). It is damaged, or not in the encoding that it declares",
                      file_.name(), line(), XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }
    if (bytes_fed_ - object_start_ > largest_object_bytes)
      over_limit(fmt::format("{} MB for one object", largest_object_bytes >> 20));
  }

  std::size_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }
  std::size_t position() const { return XML_GetCurrentByteIndex(parser_.get()); }

  [[noreturn]] void over_limit(const std::string& limit) const {
    throw DataError("{}, line {}: over the limit of {}", file_.name(), line(), limit);
  }

  void check_doctype(const char* /*name*/, const char* /*system*/, const char* /*public_id*/, int has_subset) {
    if (has_subset != 0)
      throw DataError("{} declares XML entities, which are not read; remove its DOCTYPE", file_.name());
  }

  void open(const char* full_name, const char** attributes) {
    const std::string_view name = without_prefix(full_name);
    if (++depth_ > deepest_xml) over_limit(fmt::format("{} levels of nesting", deepest_xml));
    if (name.size() > longest_xml_name) over_limit(fmt::format("{} bytes in an element's name", longest_xml_name));
    if (!building_) object_start_ = position();
    if (unused_depth_ == 0 && is_unused(name)) unused_depth_ = depth_;
    if (unused_depth_ != 0) return;

    XmlElement element{std::string(name)};
    for (; *attributes != nullptr; attributes += 2)
      element.attributes.emplace_back(without_prefix(attributes[0]), attributes[1]);
    note_crs(element);
    if (building_) {
      if (++elements_ > most_elements) over_limit(grouped(most_elements) + " elements in one building");
      open_.push_back(&open_.back()->children.emplace_back(std::move(element)));
    } else if (name == "Building" || name == "BuildingPart") {
      building_ = std::make_shared<CityGmlBuilding>();
      building_->root = std::move(element);
      open_ = {&building_->root};
      elements_ = 0;
      building_crs_.clear();
      polygons_name_crs_ = false;
    } else if (depth_ == 1) {
      warn_of_further_pages(element);
    } else if (depth_ == 2) {
      is_in_member_ = name == "cityObjectMember" || name == "member" || name.starts_with("featureMember");
    } else if (depth_ == 3 && is_in_member_ && name != "FeatureCollection") {
      survey_.count_other(name);
    }
  }

  void warn_of_further_pages(const XmlElement& root) const {
    const auto matched = parse_integer(root.attribute("numberMatched"));
    const auto returned = parse_integer(root.attribute("numberReturned"));
    if (root.attribute("next").empty() && !(matched && returned && *matched > *returned)) return;
    warn(fmt::format("{} is only one page of a WFS's reply; the other buildings are in further pages", file_.name()));
  }

  void note_crs(const XmlElement& element) {
    const std::string_view crs = element.attribute("srsName");
    if (crs.empty()) return;
    if (element.name != "Envelope") {
      if (std::ranges::none_of(open_, [](const XmlElement* outer) { return level_in_name(outer->name).has_value(); }))
        return;
      survey_.note_crs(crs);
      polygons_name_crs_ = true;
    } else if (building_) {
      building_crs_.emplace(crs);
    } else if (model_crs_.empty() || !is_in_member_) {
      model_crs_ = crs;
    }
  }

  /// A building is in the CRS of its polygons, or else of its own envelopes, or else of the model's.
  void note_inherited_crs() {
    if (polygons_name_crs_) return;
    for (const std::string& crs : building_crs_) survey_.note_crs(crs);
    if (building_crs_.empty() && has_coordinates(building_->root)) survey_.note_crs(model_crs_);
  }

  void close(const char* /*name*/) {
    if (unused_depth_ == depth_) {
      unused_depth_ = 0;
    } else if (unused_depth_ == 0 && building_) {
      open_.pop_back();
      if (open_.empty()) {
        note_inherited_crs();
        building_->size = position() - object_start_;
        ready_.push_back(std::exchange(building_, nullptr));
      }
    }
    --depth_;
  }

  void add_text(const char* text, int length) {
    if (!building_ || unused_depth_ != 0) return;
    XmlElement& element = *open_.back();
    if (element.children.empty() && (with_coordinates_ || !holds_coordinates(element.name)))
      element.text.append(text, length);
  }

  TextSource source_;
  TextFile file_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  bool with_coordinates_;
  std::exception_ptr failure_;
  bool ended_ = false;
  std::size_t bytes_fed_ = 0;
  std::size_t object_start_ = 0;
  std::size_t depth_ = 0;
  std::size_t unused_depth_ = 0;  ///< Of the element that is being passed over, or 0.
  bool is_in_member_ = false;

  std::shared_ptr<CityGmlBuilding> building_;  ///< The one that is being read.
  std::vector<XmlElement*> open_;
  std::size_t elements_ = 0;
  std::deque<std::shared_ptr<const CityBuilding>> ready_;
  CitySurvey survey_;
  std::string model_crs_;
  std::set<std::string> building_crs_;
  bool polygons_name_crs_ = false;
};

}  // namespace

bool starts_like_citygml(const TextSource& source) {
  const std::string head = head_of(source);
  for (std::size_t at = head.find('<'); at != std::string::npos; at = head.find('<', at + 1)) {
    const std::string_view tag = std::string_view(head).substr(at + 1);
    if (tag.starts_with("!--")) at = std::min(head.find("-->", at), head.size());
    if (tag.starts_with('!') || tag.starts_with('?')) continue;
    const std::string_view root = without_prefix(tag.substr(0, tag.find_first_of(" \t\r\n/>")));
    return root == "CityModel" || (root == "FeatureCollection" && has_city_building(head));
  }
  return false;
}

std::unique_ptr<CitySource> citygml_source(TextSource source) {
  if (source.encoding.empty()) source.encoding = declared_encoding(head_of(source));
  return std::make_unique<GmlStream>(source, false);
}

}  // namespace roofyield::city
