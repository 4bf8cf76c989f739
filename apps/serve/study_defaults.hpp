#pragma once

#include "settings/settings.hpp"

namespace roofyield::serve {

/// The preset `server` without its losses and angles, for the operator's presets and settings to go over.
Settings server_defaults();

/// What a study uses where its request is silent: the server's settings, with the preset's losses unless they chose any
/// loss, and its angles unless they chose any angle.
Settings study_defaults(const Settings& server);

/// A study's defaults under the names of a request's fields, for the page to start from. Throws when the settings name
/// a faulty tariff or load.
Json request_defaults(const Settings& study);

}  // namespace roofyield::serve
