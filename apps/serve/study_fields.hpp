#pragma once

#include "apps/serve/schema.hpp"

namespace roofyield::serve {

/// What /api/simulate takes, or with `find_size` what /api/size takes.
Field study_request();
/// What both return.
Field study_reply();
/// What `request_defaults` and the catalogue of sources give.
Field defaults_reply();
Field warnings_field();
/// From Monday.
const Names& weekday_names();

/// A GeoJSON polygon.
Field outline(const std::string& name);

}  // namespace roofyield::serve
