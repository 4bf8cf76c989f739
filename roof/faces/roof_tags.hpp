#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/batch.hpp"
#include "roof/usable_area.hpp"

namespace roofyield {

/// What OpenStreetMap's tags or Overture's attributes say of a building. What is absent or unreadable is missing.
struct BuildingTags {
  bool has_no_roof = false;                ///< It is underground or a ruin.
  bool is_curved = false;                  ///< A dome or a cone, on which no row of modules lies flat.
  RoofShape shape = RoofShape::automatic;  ///< `automatic` when it is not known.
  bool ridge_across = false;               ///< The ridge is parallel to the short walls.
  double direction_deg = missing;          ///< Where the main face looks.
  double angle_deg = missing;
  double roof_height_m = missing;  ///< From the eaves to the ridge.
  double height_m = missing;       ///< From the ground to the ridge.
};

/// Finds those tags in a table. They may be columns, or be packed into GDAL's `other_tags` or `all_tags`.
class RoofTags {
 public:
  explicit RoofTags(const Schema& schema);

  BuildingTags read(const Batch& batch, std::size_t row) const;

 private:
  enum Key : std::uint8_t;
  static constexpr std::size_t key_count = 16;

  /// In lower case; empty when the row lacks it.
  std::string text(Key key, const Batch& batch, std::size_t row) const;
  bool lacks_roof(const Batch& batch, std::size_t row) const;

  std::array<std::optional<std::size_t>, key_count> columns_;
  std::optional<std::size_t> packed_;
  bool has_any_ = false;
};

}  // namespace roofyield
