#include "apps/serve/fields.hpp"

#include "core/calendar.hpp"
#include "core/compass.hpp"
#include "core/text.hpp"
#include "geo/footprints.hpp"
#include "geo/simple_ring.hpp"
#include "geo/wkb.hpp"
#include "vector/iso_time.hpp"

namespace roofyield::serve {
namespace {

constexpr std::size_t most_vertices = 10000;
constexpr double widest_deg = 2;
constexpr std::size_t most_warnings = 20;

std::size_t position_in(const Json& value, const std::string& name, const Names& choices) {
  const auto found = std::ranges::find_if(choices, [&](const std::string& choice) {
    return value.is_string() && same_ignoring_case(choice, value.get<std::string>());
  });
  if (found == choices.end()) throw BadRequest(name, "must be one of: " + join(choices));
  return found - choices.begin();
}

Names members_of(const Field& object) {
  Names names;
  for (const auto& member : object.schema.at("properties").items()) names.push_back(member.key());
  return names;
}

void warn_of_unknown(const Json& given, const Names& known, const std::string& prefix, Json& reply) {
  for (const auto& [key, value] : given.items()) {
    if (value.is_null() || std::ranges::count(known, key) > 0) continue;
    Json& warnings = reply["warnings"];
    if (warnings.size() >= most_warnings) return;
    warnings.push_back(fmt::format("{}{} is unknown and was ignored; did you mean {}?", prefix, key.substr(0, 60),
                                   nearest(key, known)));
  }
}

void add_polygon(const Json& rings, const std::string& name, Shape& shape) {
  if (!rings.is_array() || rings.empty()) throw BadRequest(name, "has no rings");
  for (const Json& ring : rings) {
    if (!ring.is_array() || ring.size() < 3) throw BadRequest(name, "has a ring with fewer than three positions");
    for (const Json& position : ring) {
      const bool is_pair =
          position.is_array() && position.size() >= 2 && position[0].is_number() && position[1].is_number();
      const Point point =
          is_pair ? Point{position[0].get<double>(), position[1].get<double>()} : Point{missing, missing};
      if (!(std::abs(point.x) <= 360 && std::abs(point.y) <= 90))
        throw BadRequest(name, "has a position that is not [longitude, latitude] in degrees");
      shape.points.push_back(point);
    }
    if (shape.points.size() > most_vertices)
      throw BadRequest(name, fmt::format("is over the limit of {} vertices", most_vertices));
    shape.end_ring(&ring != &rings[0]);
  }
}

}  // namespace

std::string error_reply(const std::string& message, const std::string& field) {
  return to_text({{"success", false}, {"error", message}, {"field", field.empty() ? Json() : Json(field)}});
}

Fields::Fields(const Json& json, const Field& request, std::string_view bytes)
    : file(bytes), json_(json), request_(request) {
  if (!json.is_object()) throw BadRequest("body", "must be a JSON object");
  for (const Field& field : request.members) {
    if (!field.schema.value("additionalProperties", true)) refuse_others(field.name);
  }
}

const Field& Fields::declared(const std::string& name) const {
  const auto found = std::ranges::find(request_.members, name, &Field::name);
  if (found == request_.members.end()) throw std::logic_error(name + " is not declared for this route");
  return *found;
}

const Json& Fields::at(const std::string& name) const {
  std::string path = '/' + name;
  std::ranges::replace(path, '.', '/');
  return member_at(json_, path);
}

bool Fields::has(const std::string& name) const { return !at(name).is_null(); }

void Fields::refuse_others(const std::string& name) const {
  if (!has(name)) return;
  if (!at(name).is_object()) throw BadRequest(name, "must be an object");
  const Names known = members_of(declared(name));
  for (const auto& [key, value] : at(name).items()) {
    if (std::ranges::count(known, key) == 0)
      throw BadRequest(name + '.' + key.substr(0, 60), "is unknown; did you mean " + nearest(key, known) + '?');
  }
}

void Fields::warn_of_others(Json& reply) const {
  warn_of_unknown(json_, members_of(request_), "", reply);
  for (const Field& field : request_.members) {
    if (!field.members.empty() && at(field.name).is_object())
      warn_of_unknown(at(field.name), members_of(field), field.name + '.', reply);
  }
}

void Fields::apply(const std::string& name, Settings& settings) const {
  const Field& field = declared(name);
  const std::string type = field.schema.at("type");
  if (type == "boolean") {
    settings.set(field.setting, flag(name) ? "yes" : "no");
  } else if (type == "array") {
    settings.set(field.setting, to_text(numbers(name)));
  } else if (type == "string") {
    settings.set(field.setting, field.setting_values.at(choice(name)));
  } else {
    const double value = number(name);
    if (type == "integer" && value != std::round(value)) throw BadRequest(name, "must be a whole number");
    settings.set(field.setting, fmt::format("{}", value));
  }
}

void Fields::apply_members(const std::string& name, Settings& settings) const {
  const Field& parent = declared(name);
  for (const Field& member : parent.members) {
    const std::string path = name + '.' + member.name;
    if (!member.setting.empty() && (has(path) || parent.needs(member))) apply(path, settings);
  }
}

double Fields::number(const std::string& name, double max) const {
  const double min = declared(name).schema.at("minimum");
  max = std::min<double>(max, declared(name).schema.at("maximum"));
  const double value = number_of(at(name));
  if (!(value >= min && value <= max))
    throw BadRequest(name,
                     fmt::format("{} a number from {:g} to {:g}", has(name) ? "must be" : "is needed:", min, max));
  return value;
}

double Fields::azimuth_or(const std::string& name, double fallback) const {
  if (!has(name)) return fallback;
  const Json& value = at(name);
  const double point_deg = value.is_string() ? compass_point_deg(value.get<std::string>()) : missing;
  const double azimuth_deg = value_or(point_deg, number_of(value));
  if (!(azimuth_deg >= 0 && azimuth_deg <= 360))
    throw BadRequest(name, "must be a number from 0 to 360, or a compass point such as SSW");
  return azimuth_deg;
}

bool Fields::flag(const std::string& name) const {
  const Json& value = at(name);
  if (value.is_boolean()) return value.get<bool>();
  if (!value.is_null() && value != 0 && value != 1) throw BadRequest(name, "must be true or false");
  return value == 1;
}

std::size_t Fields::choice(const std::string& name, const Names& offered) const {
  return has(name) ? position_in(at(name), name, offered.empty() ? declared(name).choices : offered) : 0;
}

std::string Fields::text(const std::string& name) const {
  const std::size_t most_bytes = declared(name).schema.at("maxLength");
  const Json& value = at(name);
  if (!value.is_string() || value.get_ref<const std::string&>().size() > most_bytes)
    throw BadRequest(name, fmt::format("must be text of up to {} bytes", most_bytes));
  return value.get<std::string>();
}

std::vector<double> Fields::numbers(const std::string& name) const {
  const Json& schema = declared(name).schema;
  const double min = number_at(schema, "/items/minimum");
  const double max = number_at(schema, "/items/maximum");
  const std::size_t most = schema.at("maxItems");
  const Json& list = at(name);
  const bool fits = list.is_array() && !list.empty() && list.size() <= most &&
                    std::all_of(list.begin(), list.end(),
                                [&](const Json& item) { return item.is_number() && item >= min && item <= max; });
  if (!fits) throw BadRequest(name, fmt::format("must be a list of 1 to {} numbers from {:g} to {:g}", most, min, max));
  return list.get<std::vector<double>>();
}

std::vector<std::size_t> Fields::choices(const std::string& name) const {
  const Field& field = declared(name);
  if (!at(name).is_array() || at(name).size() > field.schema.at("maxItems").get<std::size_t>())
    throw BadRequest(name, "must be a list of values chosen from: " + join(field.choices));
  std::vector<std::size_t> positions;
  for (const Json& item : at(name)) positions.push_back(position_in(item, name, field.choices));
  return positions;
}

double Fields::date(const std::string& name) const {
  const auto time = parse_iso_time(at(name).is_string() ? at(name).get<std::string>() : "");
  if (!time || time->type != Type::date || time->seconds < unix_seconds(1900, 1, 1))
    throw BadRequest(name, "must be a date, written YYYY-MM-DD");
  return static_cast<double>(time->seconds);
}

Shape Fields::polygon(const std::string& name) const {
  const Json& geometry = text_at(at(name), "/type") == "Feature" ? member_at(at(name), "/geometry") : at(name);
  const std::string type = text_at(geometry, "/type");
  const Json& coordinates = member_at(geometry, "/coordinates");
  if ((type != "Polygon" && type != "MultiPolygon") || !coordinates.is_array())
    throw BadRequest(name, "must be a GeoJSON Polygon or MultiPolygon");
  Shape given;
  if (type == "Polygon") add_polygon(coordinates, name, given);
  for (std::size_t i = 0; type != "Polygon" && i < coordinates.size(); ++i) add_polygon(coordinates[i], name, given);
  // Repair takes time by the number of crossings, which can be the square of the vertices.
  if (count_crossings(given, 1000) >= 1000) throw BadRequest(name, "crosses itself too often to be a roof");

  thread_local const Geos geos;
  Shape shape;
  if (prepare_shape(to_wkb(given), Crs::wgs84(), geos, shape) > Status::repaired)
    throw BadRequest(name, "encloses no area");
  if (std::max(shape.box.width(), shape.box.height()) > widest_deg) {
    throw BadRequest(name, fmt::format("is over the limit of {:g} degrees across; use the zonal command", widest_deg));
  }
  return shape;
}

}  // namespace roofyield::serve
