#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "core/units.hpp"
#include "formats/json.hpp"
#include "geo/shape.hpp"

namespace roofyield::serve {

struct BadRequest : std::runtime_error {
  /// The message is the field's name, then `complaint`.
  BadRequest(std::string name, const std::string& complaint, int code = 400)
      : std::runtime_error(name + ' ' + complaint), field(std::move(name)), status(code) {}

  std::string field;
  int status;
};

/// The JSON of a failure. `field` is the part of the request that is at fault, if one is.
std::string error_reply(const std::string& message, const std::string& field = "");

/// A request's values by dotted name, such as pv.loss_percent. A null is absent. Every fault is a BadRequest.
class Fields {
 public:
  /// `json` must outlive it.
  explicit Fields(const Json& json);

  bool has(const std::string& name) const;
  /// Refuses any other member of that object, which a typing slip would otherwise turn into a default.
  void allow_only(const std::string& name, const std::vector<std::string>& members) const;
  /// Names any other member in the `warnings` of `reply`. For the objects to which clients may add members of their
  /// own. An empty name stands for the whole request.
  void warn_of_others(const std::string& name, const std::vector<std::string>& members, Json& reply) const;

  double number(const std::string& name, double min, double max) const;
  double number_or(const std::string& name, double min, double max, double fallback = missing) const {
    return has(name) ? number(name, min, max) : fallback;
  }
  /// Degrees clockwise from north, or a compass point.
  double azimuth_or(const std::string& name, double fallback) const;
  bool flag_or(const std::string& name, bool fallback) const;
  /// The position in `choices`.
  std::size_t choice_or(const std::string& name, const std::vector<std::string>& choices, std::size_t fallback) const;
  std::string text(const std::string& name, std::size_t most_bytes) const;
  std::vector<double> number_list(const std::string& name, double min, double max, std::size_t most) const;
  /// The same parted by commas, as a setting takes them.
  std::string numbers(const std::string& name, double min, double max, std::size_t most) const;
  /// Positions in `choices`.
  std::vector<std::size_t> choices(const std::string& name, const std::vector<std::string>& choices) const;
  /// The UTC midnight that starts a date written YYYY-MM-DD.
  double date(const std::string& name) const;
  /// A valid, measured shape from a GeoJSON Polygon, MultiPolygon or Feature of one.
  Shape polygon(const std::string& name) const;

 private:
  const Json& at(const std::string& name) const;

  const Json& json_;
};

}  // namespace roofyield::serve
