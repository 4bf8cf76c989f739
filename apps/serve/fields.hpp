#pragma once

#include <stdexcept>

#include "apps/serve/schema.hpp"
#include "core/units.hpp"
#include "geo/shape.hpp"
#include "settings/settings.hpp"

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

/// A request's values by dotted name, such as pv.loss_percent. A null is absent. A value is checked against its
/// declaration when it is read, so one that is not used cannot fail. Every fault is a BadRequest.
class Fields {
 public:
  /// Each must outlive it. Refuses an unknown member of a `group`.
  Fields(const Json& json, const Field& request, std::string_view bytes = {});

  bool has(const std::string& name) const;
  void refuse_others(const std::string& name) const;
  /// Names the unknown members of the request and of its objects in the `warnings` of `reply`.
  void warn_of_others(Json& reply) const;

  /// Puts a field, which must be there, into its setting.
  void apply(const std::string& name, Settings& settings) const;
  /// The same for each member of a group that has a setting, and is there or is required.
  void apply_members(const std::string& name, Settings& settings) const;

  /// `max` narrows the declared range.
  double number(const std::string& name, double max = HUGE_VAL) const;
  double number_or(const std::string& name, double fallback) const { return has(name) ? number(name) : fallback; }
  /// Degrees clockwise from north, or a compass point.
  double azimuth_or(const std::string& name, double fallback) const;
  /// False when it is absent.
  bool flag(const std::string& name) const;
  /// The position in the declared choices, or in `offered` where they depend on the server. 0 when it is absent.
  std::size_t choice(const std::string& name, const Names& offered = {}) const;
  std::string text(const std::string& name) const;
  std::vector<double> numbers(const std::string& name) const;
  /// Positions in the declared choices.
  std::vector<std::size_t> choices(const std::string& name) const;
  /// The UTC midnight that starts a date written YYYY-MM-DD.
  double date(const std::string& name) const;
  /// A valid, measured shape from a GeoJSON Polygon, MultiPolygon or Feature of one.
  Shape polygon(const std::string& name) const;

  std::string_view file;  ///< The body of an upload, whose fields are in its query.

 private:
  const Json& at(const std::string& name) const;
  const Field& declared(const std::string& name) const;

  const Json& json_;
  const Field& request_;
};

}  // namespace roofyield::serve
