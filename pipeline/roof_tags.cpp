#include "pipeline/roof_tags.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace roofyield {
namespace {

constexpr std::array<std::string_view, 6> tag_keys{"roof:shape", "roof:direction",  "roof:angle",
                                                   "height",     "building:levels", "other_tags"};
constexpr double level_m = 3;  // An assumption.

double number_within(std::string_view text, double above, double most) {
  const double value = text.empty() ? missing : parse_cell_number(text, {true, true}).value_or(missing);
  return value > above && value <= most ? value : missing;
}

}  // namespace

RoofTags::RoofTags(const Schema& schema) {
  for (std::size_t i = 0; i < tag_keys.size(); ++i) {
    std::string plain(tag_keys[i]);
    std::ranges::replace(plain, ':', '_');
    // Shapefiles cut names to ten letters.
    for (const std::string& name :
         {std::string(tag_keys[i]), plain, std::string(tag_keys[i].substr(0, 10)), plain.substr(0, 10)}) {
      const auto found = schema.find(name);
      if (!columns_[i] && found && schema.fields[*found].role == Role::attribute) columns_[i] = found;
    }
  }
}

std::string RoofTags::text(Tag tag, const Batch& batch, std::size_t row) const {
  std::string value;
  if (const auto column = columns_[tag]) batch.columns[*column].append_text(value, row);
  if (const auto column = columns_[packed]; column && value.empty()) {
    std::string all;
    batch.columns[*column].append_text(all, row);
    const std::string start = '"' + std::string(tag_keys[tag]) + "\"=>\"";
    if (const std::size_t at = all.find(start); at != std::string::npos)
      value = all.substr(at + start.size(), all.find('"', at + start.size()) - at - start.size());
  }
  return value.empty() ? value : lower(trim(value));
}

RoofShape RoofTags::shape(const Batch& batch, std::size_t row) const {
  const std::string name = text(shape_tag, batch, row);
  if (name.empty()) return RoofShape::automatic;
  if (name == "flat") return RoofShape::flat;
  return name == "skillion" && exists(direction_deg(batch, row)) ? RoofShape::plane : RoofShape::gable;
}

double RoofTags::direction_deg(const Batch& batch, std::size_t row) const {
  constexpr std::array<std::string_view, 16> points{"n", "nne", "ne", "ene", "e", "ese", "se", "sse",
                                                    "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"};
  const std::string value = text(direction_tag, batch, row);
  const auto* point = std::ranges::find(points, value);
  return point != points.end() ? 22.5 * static_cast<double>(point - points.begin()) : number_within(value, -1e-9, 360);
}

double RoofTags::angle_deg(const Batch& batch, std::size_t row) const {
  return number_within(text(angle_tag, batch, row), 0, 70);
}

double RoofTags::height_m(const Batch& batch, std::size_t row) const {
  const std::string value = text(height_tag, batch, row);
  const std::size_t unit = value.find_first_of("mf'");
  const double scale = unit == std::string::npos || value[unit] == 'm' ? 1 : 0.3048;
  return value_or(scale * number_within(value.substr(0, unit), 0, 1000 / scale),
                  level_m * number_within(text(levels_tag, batch, row), 0, 200));
}

}  // namespace roofyield
