#pragma once

#include <optional>
#include <random>

#include "pipeline/parts/places.hpp"
#include "pipeline/parts/row_file.hpp"

// An input is cut into places in three rounds, each of which works on its pieces side by side:
//   1. SurveyStage notes where each row lies, beside a StoreStage that keeps the rows. The places follow from samples.
//   2. `reaches_of` finds how far the rows of each place look for neighbours.
//   3. `deal_rows` gives each row to its own place, and to the margin of every other place that reaches it.

namespace roofyield {

class ModelFaces;

/// Where a row lies, in the longitudes and latitudes in which shade and overlaps are found.
struct Whereabouts {
  Point centre{missing, missing};
  Box extent;             ///< Empty for a row that is nobody's neighbour.
  Box reach;              ///< Empty for a row that has no neighbours.
  bool is_wanted = true;  ///< False outside the input's box, where a row is only a neighbour.
};

struct SurveySpec {
  std::string path;
  bool with_neighbours;
  std::optional<Box> bbox;
  std::size_t most_samples;
};

/// Writes the whereabouts of each row, and at the end hands over an even sample of the wanted rows' centres.
class SurveyStage final : public Stage {
 public:
  SurveyStage(Plan& plan, SurveySpec spec, std::function<void(const std::vector<Places::Sample>&)> take_samples);

  Step step(Work& first) override;
  void finish() override;

 private:
  Whereabouts locate(const Shape& lon_lat, std::string_view roof_model, ModelFaces* model) const;
  void note(const std::vector<Whereabouts>& rows);

  SurveySpec spec_;
  std::function<void(const std::vector<Places::Sample>&)> take_samples_;
  Crs crs_;
  bool is_on_earth_;
  std::optional<std::size_t> model_column_;
  double margin_m_;
  RecordWriter file_;
  std::vector<Places::Sample> samples_;
  std::uint64_t centres_seen_ = 0;
  std::mt19937_64 random_;
};

/// For each place, the box around the reaches of its rows in one survey.
std::vector<Box> reaches_of(const std::string& survey_path, const Places& places);

/// The groups in a dealt file that hold a place's own rows and its margin.
inline std::int64_t own_group(std::size_t place) { return 2 * static_cast<std::int64_t>(place); }
inline std::int64_t margin_group(std::size_t place) { return own_group(place) + 1; }

/// Copies surveyed rows into those groups, and returns how many it read. `places` must have their reaches.
std::int64_t deal_rows(const RowGroup& rows, const std::string& survey_path, const Places& places,
                       const std::string& dealt_path);

}  // namespace roofyield
