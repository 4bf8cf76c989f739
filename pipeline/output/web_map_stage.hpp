#pragma once

#include <optional>

#include "pipeline/output/write_stage.hpp"
#include "report/map_page.hpp"
#include "totals/number_column.hpp"
#include "totals/roof_sources.hpp"

namespace roofyield {

/// Writes a static site: a page, the roofs' tiles, and any faces, modules and names.
class WebMapStage final : public Stage {
 public:
  static void claim(const WebMapSpec& spec, Destinations& destinations);

  WebMapStage(Plan& plan, const WebMapSpec& spec);

  Step step(Work& work) override;
  void finish() override;

 private:
  void survey(Work& work, Footprints::Frame lon_lat);
  /// Tiles a table of faces or modules.
  void add_details(const std::string& layer, const std::string& path);
  void write(const std::string& name, std::string_view bytes) const;

  const Plan& plan_;
  WebMapSpec spec_;
  RoofSourceColumn sources_;
  bool has_areas_;
  std::optional<WriteStage> tiles_;
  std::optional<std::size_t> name_;
  std::vector<std::pair<std::string, NumberColumn>> amounts_;
  NameIndex names_;
  std::vector<Box> roof_boxes_;  ///< By row number, where there are faces or modules to check against them.
  MapPage page_;
};

}  // namespace roofyield
