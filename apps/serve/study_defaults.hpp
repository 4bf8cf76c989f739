#pragma once

#include "settings/settings.hpp"

namespace roofyield::serve {

/// The defaults of a server, for presets and settings to go over. They follow PVGIS's form, where the commands' differ.
Settings server_defaults();

/// What a study uses where its request is silent: the server's settings, with a loss of 14% and the best angles unless
/// they chose any loss or angle.
Settings study_defaults(const Settings& server);

/// Makes `share` the system's whole loss. Heat is counted apart, unless the settings take it as a fixed loss.
void set_whole_loss(Settings& settings, double share);

/// `study_defaults` under the names of a request's fields, for the page to start from. Throws when the settings name a
/// faulty tariff or load.
Json request_defaults(const Settings& server);

}  // namespace roofyield::serve
