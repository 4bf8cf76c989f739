#include "roof/shade/measured_shade.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/vector_math.hpp"

namespace roofyield {
namespace {

constexpr double longest_piece_m = 3.6;
/// Two horizons are alike when they differ by no more than this on average.
constexpr float alike_deg = 1.5;
/// A piece is compared with at most this many of its field's groups, the latest first.
constexpr std::size_t most_groups_compared = 48;

ROOFYIELD_VECTORISED bool are_alike(const Horizon& a, const Horizon& b) {
  std::array<float, 8> sums{};
  for (std::size_t i = 0; i < Horizon::usual_steps; i += sums.size()) {
#pragma omp simd
    for (std::size_t lane = 0; lane < 8; ++lane)
      sums[lane] += std::abs(a.heights_deg[i + lane] - b.heights_deg[i + lane]);
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0F) <= alike_deg * Horizon::usual_steps;
}

/// True where a chimney, plant or a branch stands over the face.
bool is_covered(const Roof& roof, const Face& face, Point place) {
  return roof.surface != nullptr && roof.surface->at(place) - face.plane.height_at(place) >
                                        0.3 + 0.7 * face.plane.slope() * roof.surface->cells.cell_m();
}

}  // namespace

int MeasuredShade::add_to_group(const ModuleGroup& piece, Point place, std::size_t first_group, Roof& roof) {
  const std::size_t count = roof.groups.size();
  for (std::size_t i = count; i > first_group && count - i < most_groups_compared; --i) {
    ModuleGroup& group = roof.groups[i - 1];
    Horizon& mean = roof.views[group.view].horizon;
    if (group.ground_cover != piece.ground_cover || !are_alike(mean, horizon_)) continue;
    group.modules += piece.modules;
    const auto weight = static_cast<float>(piece.modules / group.modules);
    for (std::size_t step = 0; step < Horizon::usual_steps; ++step)
      mean.heights_deg[step] += weight * (horizon_.heights_deg[step] - mean.heights_deg[step]);
    return static_cast<int>(i - 1);
  }
  ModuleGroup& group = roof.groups.emplace_back(piece);
  group.view = group.set = static_cast<int>(roof.views.size());
  roof.views.push_back({place, 0, horizon_});
  return static_cast<int>(count);
}

void MeasuredShade::split_field(std::size_t field_index, Roof& roof) {
  ModuleField& field = roof.fields[field_index];
  const Face& face = roof.faces[field.face];
  // The field came with a group for its front row, one for the rows behind, or both.
  const auto is_of_field = [&](const ModuleGroup& group) { return group.field == static_cast<int>(field_index); };
  const ModuleGroup& behind = *std::ranges::find_if(whole_groups_, is_of_field);
  const ModuleGroup& front = *std::find_if(whole_groups_.rbegin(), whole_groups_.rend(), is_of_field);
  const double rack_middle_m =
      face.takes_racks ? std::min(field.depth_m * std::tan(radians(field.tilt_deg)) / 2, 1.0) : 0;
  const int most_in_piece = std::max(static_cast<int>(longest_piece_m / field.step_m), 1);

  const std::size_t first_group = roof.groups.size();
  const std::span<const ModuleRun> runs =
      std::span(whole_runs_).subspan(field.first_run, field.end_run - field.first_run);
  field.first_run = roof.runs.size();
  for (const ModuleRun& run : runs) {
    const int pieces = (run.count + most_in_piece - 1) / most_in_piece;
    for (int i = 0; i < pieces; ++i) {
      const int first = run.count * i / pieces;
      ModuleRun piece{run.x + first * field.step_m, run.y, run.count * (i + 1) / pieces - first, run.is_front};
      const Point middle =
          turned_back({piece.x + piece.count * field.step_m / 2, piece.y + field.depth_m / 2}, field.facing);
      tracer_.trace(middle, face.plane, eye_m + rack_middle_m, horizon_);
      ModuleGroup group = run.is_front ? front : behind;
      group.modules = static_cast<double>(piece.count) * field.modules / field.places;
      piece.group = add_to_group(group, middle, first_group, roof);
      roof.runs.push_back(piece);
    }
  }
  field.end_run = roof.runs.size();
}

/// The two sides of east-west racks stand back to back, so they share their views and are built together.
void MeasuredShade::copy_split(std::size_t from_field, std::size_t field_index, Roof& roof) {
  const ModuleField& from = roof.fields[from_field];
  ModuleField& field = roof.fields[field_index];
  const auto first_group = static_cast<std::size_t>(roof.runs[from.first_run].group);
  const std::size_t group_count = roof.groups.size() - first_group;
  for (std::size_t i = 0; i < group_count; ++i) {
    ModuleGroup group = roof.groups[first_group + i];
    group.field = static_cast<int>(field_index);
    group.azimuth_deg = field.azimuth_deg;
    roof.groups.push_back(group);
  }
  field.first_run = roof.runs.size();
  for (std::size_t i = from.first_run; i < from.end_run; ++i) {
    ModuleRun run = roof.runs[i];
    run.y -= field.depth_m;
    run.group += static_cast<int>(group_count);
    roof.runs.push_back(run);
  }
  field.end_run = roof.runs.size();
}

/// Adds views spread evenly over the part of a face that is open to the sky. Each stands for its share of that area.
void MeasuredShade::view_face(Face& face, double spacing_m, Roof& roof) {
  std::vector<View> views;
  outline_.set(face.outline, face.downhill);
  for (const Outline::Part& part : outline_.parts()) {
    const int lines = static_cast<int>(std::ceil(part.box.height() / spacing_m));
    for (int line = 0; line < lines; ++line) {
      const double y = part.box.min_y + (line + 0.5) / lines * part.box.height();
      for (const Stretch& stretch : outline_.clear_stretches(part, y, y, 0)) {
        const int places = static_cast<int>(std::ceil((stretch.to - stretch.from) / spacing_m));
        for (int place = 0; place < places; ++place) {
          const double x = std::lerp(stretch.from, stretch.to, (place + 0.5) / places);
          const double area_m2 = (stretch.to - stretch.from) / places * part.box.height() / lines;
          views.push_back({turned_back({x, y}, face.downhill), area_m2, {}});
        }
      }
    }
  }
  const auto is_under_something = [&](const View& view) { return is_covered(roof, face, view.place); };
  if (!std::ranges::all_of(views, is_under_something)) std::erase_if(views, is_under_something);

  double all_m2 = 0;
  for (const View& view : views) all_m2 += view.share;
  face.first_view = roof.views.size();
  for (View& view : views) {
    view.share /= all_m2;
    tracer_.trace(view.place, face.plane, eye_m, view.horizon);
    roof.views.push_back(std::move(view));
  }
  face.end_view = roof.views.size();
}

void MeasuredShade::shade(const Building& building, Roof& roof) {
  tracer_.set_patch(roof.surface != nullptr ? *roof.surface : model_->around(*building.lon_lat, roof.frame));

  if (roof.modules() > 0) {
    whole_groups_.swap(roof.groups);
    whole_runs_.swap(roof.runs);
    roof.groups.clear();
    roof.runs.clear();
    for (std::size_t i = 0; i < roof.fields.size(); ++i) {
      if (roof.fields[i].modules == 0) {
        roof.fields[i].first_run = roof.fields[i].end_run = 0;
      } else if (i > 0 && roof.fields[i].face == roof.fields[i - 1].face) {
        copy_split(i - 1, i, roof);
      } else {
        split_field(i, roof);
      }
    }
  } else {
    // The one group that stands for an empty roof looks from the middle of its face.
    Face& face = roof.faces[roof.fields[roof.groups[0].field].face];
    view_face(face, 1e6, roof);
    if (!roof.views.empty()) roof.groups[0].view = 0;
  }

  if (!views_faces_) return;
  constexpr double closest_views_m = 1.5;
  constexpr double most_views_on_face = 200;
  for (Face& face : roof.faces)
    view_face(face, std::max(closest_views_m, std::sqrt(face.outline.area / most_views_on_face)), roof);
}

}  // namespace roofyield
