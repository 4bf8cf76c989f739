// Columns have the names that GDAL's GML driver gives: that of the innermost element, or else its path with bars.

#include <unordered_map>

#include "core/text.hpp"
#include "core/unicode.hpp"
#include "vector/city/city_columns.hpp"
#include "vector/city/citygml_building.hpp"

namespace roofyield::city {
namespace {

/// A code with a leading zero stays text.
Type type_of_text(std::string_view text) {
  if (text == "true" || text == "false") return Type::boolean;
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  if (digits.empty() || digits[0] < '0' || digits[0] > '9') return Type::text;
  if (digits.size() > 1 && digits[0] == '0' && digits[1] != '.') return Type::text;
  if (const auto whole = parse_integer(text)) return integer_type(*whole);
  return digits.find('.') != std::string_view::npos && parse_number(text) ? Type::real : Type::text;
}

void append_as_json(std::string& out, const Attribute& value) {
  if (value.type == Type::text) return append_json_string(out, value.text);
  if (value.type == Type::real) return append_number(out, *parse_number(value.text));
  out += value.text;
}

const XmlElement* child_named(const XmlElement& element, std::string_view name) {
  const auto found = std::ranges::find(element.children, name, &XmlElement::name);
  return found == element.children.end() ? nullptr : &*found;
}

/// The attributes of one Building or BuildingPart. One that is repeated becomes a list.
class AttributeList {
 public:
  explicit AttributeList(std::vector<Attribute>& all) : all_(all) {}

  void read(const XmlElement& element, const std::string& path) {
    if (is_part_property(element.name) || is_boundary_property(element.name) || element.name == "multiPoint") return;
    if (level_in_name(element.name) && !element.children.empty()) return;
    if (read_generic(element)) return;
    if (element.children.empty()) add_leaf(element, path, element.name);
    for (const XmlElement& child : element.children) read(child, path + '|' + child.name);
  }

 private:
  /// Its name is an XML attribute up to CityGML 2.0, and an element since.
  bool read_generic(const XmlElement& element) {
    const XmlElement* value = child_named(element, "value");
    if (value == nullptr || !element.name.ends_with("Attribute")) return false;
    const XmlElement* name_element = child_named(element, "name");
    const std::string name(trim(name_element != nullptr ? name_element->text : element.attribute("name")));
    if (!name.empty()) add_leaf(*value, "generic|" + name, name);
    return !name.empty();
  }

  void add_leaf(const XmlElement& leaf, const std::string& path, const std::string& name) {
    add(path, name, trim(leaf.text));
    add(path + "_uom", name + "_uom", leaf.attribute("uom"));
  }

  void add(const std::string& path, const std::string& name, std::string_view text) {
    if (text.empty()) return;
    Attribute value{path, name, type_of_text(text), std::string(text)};
    const auto [entry, is_new] = by_path_.try_emplace(path, all_.size());
    if (is_new) return all_.push_back(std::move(value));
    Attribute& list = all_[entry->second];
    if (list.type != Type::json) {
      std::string first = "[";
      append_as_json(first, list);
      list.text = first + ']';
      list.type = Type::json;
    }
    list.text.back() = ',';
    append_as_json(list.text, value);
    list.text += ']';
  }

  std::vector<Attribute>& all_;
  std::unordered_map<std::string, std::size_t> by_path_;
};

}  // namespace

std::vector<Attribute> CityGmlBuilding::attributes() const {
  const std::string_view id = root.attribute("id");
  std::vector<Attribute> all{{"@id", "gml_id", id.empty() ? std::nullopt : std::optional(Type::text), std::string(id)}};
  for (const XmlElement* member : family()) {
    AttributeList list(all);
    for (const XmlElement& property : member->children) list.read(property, property.name);
  }
  return all;
}

}  // namespace roofyield::city
