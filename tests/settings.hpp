#pragma once

#include <initializer_list>

#include "settings/settings.hpp"

namespace roofyield {

/// The defaults, changed by assignments such as "roof.shape=gable".
inline Settings settings_of(std::initializer_list<const char*> assignments, const char* preset = nullptr) {
  Settings settings;
  if (preset != nullptr) settings.apply_preset(preset);
  for (const char* assignment : assignments) settings.apply_assignment(assignment);
  return settings;
}

}  // namespace roofyield
