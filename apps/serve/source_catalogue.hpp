#pragma once

#include <map>

#include "apps/serve/fields.hpp"
#include "study/site/site_study.hpp"

namespace roofyield::serve {

/// What a request's `source` can be.
const std::vector<std::string>& source_names();

/// The sources of yield that a server offers, and which one a request gets. For any thread.
class SourceCatalogue {
 public:
  /// `usual` is what --source names, or empty. Throws a UsageError for one that this server cannot offer.
  SourceCatalogue(const std::string& usual, const YieldSources& atlas, const std::vector<std::string>& weather,
                  const Settings& settings);

  /// Reads a request's `source` and `table` into the question and its settings.
  void choose(const Fields& body, SiteQuestion& question, Settings& settings) const;

  /// The usual source as a question's basis, or the best local one if the usual one is a service.
  const YieldBasis* local_basis() const;

  /// Warns if the server lacks the input of its `energy.method`.
  void warn_of_method(std::vector<SettingWarning>& warnings) const;

  /// Adds `sources`, `tables` and the defaults of both to the reply of /api/atlas.
  void describe(Json& json) const;

 private:
  const YieldBasis& choose_table(const Fields& body, Settings& settings) const;
  bool offers(const std::string& source) const;

  bool has_atlas_;
  std::optional<YieldBasis> weather_;
  std::optional<YieldBasis> given_;           ///< From a yield or a GHI in the settings.
  std::map<std::string, YieldBasis> tables_;  ///< By a name that shows none of the server's folders.
  std::vector<std::string> table_names_;
  std::string usual_source_;  ///< Empty when a request has to name one.
  std::string local_source_;  ///< The best that needs no network. Empty if there is none.
  std::string method_fault_;
  std::string usual_table_, usual_region_;
};

}  // namespace roofyield::serve
