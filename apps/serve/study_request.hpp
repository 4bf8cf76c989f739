#pragma once

#include "apps/serve/fields.hpp"
#include "finance/load.hpp"
#include "settings/settings.hpp"
#include "study/site/site_study.hpp"

namespace roofyield::serve {

/// Puts the system, the economics, the load and the range of sizes of a request into `settings`. What no setting can
/// hold goes into `question`.
void read_study_settings(const Fields& body, SiteQuestion& question, Settings& settings);

/// The request's own hourly load, if it has one.
std::optional<Load> read_hourly_load(const Fields& body);

}  // namespace roofyield::serve
