#pragma once

#include "study/site/site_question.hpp"

namespace roofyield {

/// What a service needs to know of a study.
struct ServiceNeeds {
  double capacity_kwp;
  bool hours;    ///< For a load or a catalogue of inverters.
  bool terrain;  ///< The study has its own terrain model.
};

/// Asks the question's service, and notes in `answer` what it says of itself. What the service applies itself is taken
/// out of `parameters`.
std::unique_ptr<YieldMethod> ask_service(const SiteSources& sources, const SiteQuestion& question,
                                         const ServiceNeeds& needs, Parameters& parameters, SiteAnswer& answer);

}  // namespace roofyield
