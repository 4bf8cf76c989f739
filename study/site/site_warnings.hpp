#pragma once

#include "study/site/site_question.hpp"

namespace roofyield {

/// True when the user gave the setting, or a preset moved it from its default.
bool was_chosen(const Settings& settings, std::string_view key);

/// A warning for each chosen setting that a source over the network cannot honour.
std::vector<SettingWarning> unhonoured_settings(Source source, const Settings& settings, bool with_hours);

}  // namespace roofyield
