#include "roof/layout/layout.hpp"

#include <algorithm>
#include <cmath>

namespace roofyield {
namespace {

/// So that a row which just touches the set-back line is not lost to rounding.
constexpr double slack_m = 1e-3;

int fitting(double room, double size, double gap) {
  return room + slack_m < size ? 0 : static_cast<int>((room + slack_m + gap) / (size + gap));
}

/// A row of racks from the side. On a roof that rises towards the sun, each row stands higher than the one behind it.
struct Rack {
  double depth_m, height_m;
  double roof_rise;  ///< For each metre in the direction that the modules face.

  /// How far the shadow reaches behind the row. On a roof that is nearly as steep as the sun it would have no end, so
  /// at most half of the sun's slope is allowed for.
  double shadow_m(double sun_slope) const {
    const double rise = std::min(roof_rise, sun_slope / 2);
    return (height_m + depth_m * rise) / (sun_slope - rise);
  }

  /// The gap on a level roof across which a row would see the top of the next at the same angle.
  double level_gap_m(double gap_m) const {
    if (roof_rise == 0 || height_m == 0) return gap_m;
    constexpr double least_share = 0.01;  // For a row that is wholly below the one behind it.
    return gap_m / std::max(1 + (depth_m + gap_m) * roof_rise / height_m, least_share);
  }
};

Point facing_of_racks(const Shape& outline, const RackForm& racks, const LayoutOptions& options) {
  if (exists(racks.azimuth_deg)) return unit_vector(racks.azimuth_deg);
  const Point wanted = options.racks == Racks::east_west ? Point{1, 0} : towards_equator(racks.latitude_deg);
  if (options.rows == RowAxis::equator) return wanted;
  const Point across = across_main_axis(outline);
  const bool is_nearer = std::abs(turned(across, wanted).y) >= std::abs(turned(across, wanted).x);
  return nearer_way(is_nearer ? across : quarter_turned(across), wanted);
}

bool has_pairs(const Face& face, const LayoutOptions& options) {
  return face.takes_racks && options.racks == Racks::east_west;
}

/// Each row of a pair holds two modules back to back. This gives the last field of the roof its other side.
void split_pairs(Roof& roof) {
  ModuleField back = roof.fields.back();
  back.azimuth_deg = std::fmod(back.azimuth_deg + 180, 360);
  back.first_run = roof.runs.size();
  for (std::size_t i = roof.fields.back().first_run; i < back.first_run; ++i) {
    roof.runs.push_back(roof.runs[i]);
    roof.runs[i].y += back.depth_m;
  }
  back.end_run = roof.runs.size();
  roof.fields.push_back(back);
}

}  // namespace

double winter_sun_deg(double latitude_deg) { return std::max(std::round(90 - 23.44 - std::abs(latitude_deg)), 15.0); }

const std::vector<Stretch>& Layout::free_stretches(const Outline::Part& part, double low, double high,
                                                   double setback_m) {
  const std::vector<Stretch>& inside = outline_.clear_stretches(part, low, high, setback_m);
  if (obstacles_.empty()) return inside;
  blocked_at_.clear();
  for (auto obstacle = std::ranges::lower_bound(obstacles_, low - obstacle_reach_m_, {}, &Point::y);
       obstacle != obstacles_.end() && obstacle->y < high + obstacle_reach_m_; ++obstacle)
    blocked_at_.push_back(obstacle->x);
  std::ranges::sort(blocked_at_);

  free_.clear();
  for (Stretch stretch : inside) {
    for (auto x = std::ranges::lower_bound(blocked_at_, stretch.from - obstacle_reach_m_);
         x != blocked_at_.end() && *x - obstacle_reach_m_ < stretch.to; ++x) {
      if (*x - obstacle_reach_m_ > stretch.from) free_.push_back({stretch.from, *x - obstacle_reach_m_});
      stretch.from = *x + obstacle_reach_m_;
    }
    if (stretch.from < stretch.to) free_.push_back(stretch);
  }
  return free_;
}

int Layout::places_in_box(const Box& box, const Rows& rows, double setback_m, const ModuleField& field) {
  return fitting(box.height() - 2 * setback_m, rows.depth_m, rows.gap_m) *
         fitting(box.width() - 2 * setback_m, field.width_m, field.step_m - field.width_m);
}

int Layout::fill_rows(std::size_t part_index, const Rows& rows, const RowStack& stack, double setback_m,
                      const ModuleField& field) {
  const Outline::Part& part = outline_.parts()[part_index];
  const double between_m = field.step_m - field.width_m;
  int places = 0;
  shift_runs_.clear();
  const auto fill_stretch = [&](Stretch clear, double y) {
    const int count = fitting(clear.to - clear.from, field.width_m, between_m);
    if (count > 0)
      shift_runs_.push_back({(clear.from + clear.to - count * field.step_m + between_m) / 2, y, count, false});
    places += count;
  };

  // A row of upright modules is thinner than the slack.
  const double inset_m = std::min(slack_m, rows.depth_m / 2);
  const double band_m = rows.depth_m - 2 * inset_m;
  const bool has_chains = obstacles_.empty() && !part.has_holes();
  for (int first = 0; first < stack.count; first += ChainRows::lanes) {
    ChainRows::Lanes lows;
    for (std::size_t lane = 0; lane < lows.size(); ++lane)
      lows[lane] = stack.y_of(first + static_cast<int>(lane)) + inset_m;
    const ChainRows::Clear clear =
        has_chains ? chains_[part_index].clear_of(lows, band_m, setback_m) : ChainRows::Clear{};
    for (int lane = 0; lane < std::min<int>(ChainRows::lanes, stack.count - first); ++lane) {
      const double y = stack.y_of(first + lane);
      if (clear.passes[lane] == 2) {
        fill_stretch({clear.from[lane], clear.to[lane]}, y);
        continue;
      }
      for (const Stretch& stretch : free_stretches(part, lows[lane], lows[lane] + band_m, setback_m))
        fill_stretch(stretch, y);
    }
  }
  return places;
}

void Layout::fill_part(std::size_t part_index, const Rows& rows, double setback_m, ModuleField& field) {
  const Box& box = outline_.parts()[part_index].box;
  const double pitch_m = rows.depth_m + rows.gap_m;
  const double room_m = box.height() - 2 * setback_m;
  const int row_count = fitting(room_m, rows.depth_m, rows.gap_m);
  const double spare_m = room_m - (row_count * pitch_m - rows.gap_m);
  const int most_places = places_in_box(box, rows, setback_m, field);

  int best_places = 0;
  part_runs_.clear();
  // Rows in the middle suit most roofs, but a wing may take more with them against one side.
  for (const double shift : {0.5, 0.0, 1.0}) {
    if (best_places == most_places || (shift != 0.5 && (!rows.may_shift || spare_m < slack_m))) break;
    const RowStack stack{box.min_y + setback_m + shift * spare_m, pitch_m, row_count};
    const int places = fill_rows(part_index, rows, stack, setback_m, field);
    if (places <= best_places) continue;
    best_places = places;
    part_runs_.swap(shift_runs_);
  }

  field.places += best_places;
  for (ModuleRun run : part_runs_) {
    run.is_front = run.y == part_runs_.back().y;
    if (run.is_front) field.front_places += run.count;
    trial_runs_.push_back(run);
  }
}

ModuleField Layout::try_turn(ModuleField field, const Face& face, bool portrait, const RackForm& racks,
                             const LayoutOptions& options, int places_to_beat) {
  const double level = cosine_of_tilt_.of(field.tilt_deg, [](double tilt_deg) { return std::cos(radians(tilt_deg)); });
  const double slope_m = portrait ? options.module_length_m : options.module_width_m;
  field.width_m = portrait ? options.module_width_m : options.module_length_m;
  field.step_m = field.width_m + options.module_gap_m;
  field.depth_m = slope_m * level;

  Rows rows{field.depth_m, options.module_gap_m * level, face.rows_may_shift || options.rows == RowAxis::building};
  if (has_pairs(face, options)) {
    rows.depth_m *= 2;
    rows.gap_m = options.aisle_m;
    field.ground_cover = slope_m / (rows.depth_m + rows.gap_m);
  } else if (face.takes_racks) {
    const double sun_deg = value_or(options.sun_height_deg, winter_sun_deg(racks.latitude_deg));
    const double sun_slope = slope_of_sun_.of(sun_deg, [](double height_deg) { return std::tan(radians(height_deg)); });
    const Rack rack{rows.depth_m, slope_m * std::sqrt(1 - level * level), dot(face.plane.gradient, field.facing)};
    rows.gap_m = std::max(options.aisle_m, rack.shadow_m(sun_slope));
    field.ground_cover = slope_m / (rows.depth_m + rack.level_gap_m(rows.gap_m));
  }

  int most_places = 0;
  for (const Outline::Part& part : outline_.parts())
    most_places += places_in_box(part.box, rows, options.setback_m, field);
  if (most_places <= places_to_beat) return field;
  trial_runs_.clear();
  for (std::size_t part = 0; part < outline_.parts().size(); ++part) fill_part(part, rows, options.setback_m, field);
  return field;
}

void Layout::fill(std::size_t face_index, const RackForm& racks, const LayoutOptions& options, Roof& roof) {
  const Face& face = roof.faces[face_index];
  ModuleField empty{.face = face_index,
                    .tilt_deg = face.tilt_deg,
                    .azimuth_deg = face.azimuth_deg,
                    .facing = face.downhill,
                    .first_run = roof.runs.size()};
  if (face.takes_racks) {
    empty.tilt_deg = racks.tilt_deg;
    empty.facing = facing_of_racks(face.outline, racks, options);
    empty.azimuth_deg = exists(racks.azimuth_deg) ? racks.azimuth_deg : rounded_azimuth_deg(empty.facing);
  }

  ModuleField best = empty;
  outline_.set(face.outline, empty.facing);
  const std::vector<Outline::Part>& parts = outline_.parts();
  if (chains_.size() < parts.size()) chains_.resize(parts.size());
  for (std::size_t i = 0; i < parts.size() && face.obstacles.empty(); ++i) chains_[i].set(outline_.shell_of(parts[i]));
  obstacles_.clear();
  for (const Point obstacle : face.obstacles) obstacles_.push_back(turned(obstacle, empty.facing));
  std::ranges::sort(obstacles_, {}, &Point::y);
  obstacle_reach_m_ = face.obstacle_radius_m + options.obstacle_gap_m;
  for (const bool portrait : {false, true}) {
    if (!face.holds_modules || options.turn == (portrait ? ModuleTurn::landscape : ModuleTurn::portrait)) continue;
    const ModuleField trial = try_turn(empty, face, portrait, racks, options, best.places);
    if (trial.places <= best.places) continue;
    best = trial;
    roof.runs.resize(empty.first_run);
    roof.runs.insert(roof.runs.end(), trial_runs_.begin(), trial_runs_.end());
  }
  best.end_run = roof.runs.size();
  const double assumed_share = exists(face.obstacle_radius_m) ? 0 : options.obstacle_share;
  best.modules = static_cast<int>(std::lround(best.places * (1 - assumed_share)));
  roof.fields.push_back(best);
  if (has_pairs(face, options)) split_pairs(roof);
}

}  // namespace roofyield
