#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/units.hpp"
#include "roof/roof_model.hpp"
#include "roof/surface/roof_cells.hpp"

namespace roofyield {
namespace {

constexpr double least_face_m2 = 2;
constexpr int least_face_cells = 5;
/// A smooth cell whose own slope differs from a plane's by more than this is not on it, however near it lies.
const double most_turn_cosine = std::cos(radians(20));
const double same_plane_cosine = std::cos(radians(6));
/// Flat roofs fall a few degrees towards their drains, and are still one face.
const double drainage_slope = std::tan(radians(4));

class PlaneFinder {
 public:
  explicit PlaneFinder(const RoofCells& cells)
      : cells_(cells), cell_m_(cells.frame.cell_m()), plane_of_(cells.size(), no_plane) {}

  RoofPlanes find() {
    fit_each_cell();
    grow_regions();
    for (int round = 0; round < 2; ++round) {
      join_regions(false);
      redraw_borders();
      drop_slight_regions();
      refit();
    }
    redraw_borders();
    join_regions(true);
    return {std::move(planes_), std::move(plane_of_)};
  }

 private:
  /// The plane through a cell and its neighbours.
  struct LocalPlane {
    SlopedPlane plane{};
    double rms = HUGE_VAL;
  };
  /// Where two regions meet.
  struct Border {
    int length = 0;
    double step_sum_m = 0;
  };

  double height(int cell) const { return cells_.heights_m[cell]; }
  double distance_m(int cell, const SlopedPlane& plane) const {
    return std::abs(height(cell) - plane.height_at(cells_.place(cell)));
  }

  /// On a slope, a cell's height also depends on where in it the laser struck.
  double tolerance_m(const SlopedPlane& plane) const {
    return std::clamp(3 * noise_m_, 0.1, 0.4) + 0.25 * cell_m_ * std::min(plane.slope(), 2.0);
  }
  bool is_smooth(int cell) const { return local_[cell].rms < 0.6 * tolerance_m(local_[cell].plane); }

  /// Fits the cells from `first` to `last` columns and rows away.
  void try_window(int cell, int first_column, int last_column, int first_row, int last_row) {
    PlaneFit fit;
    for (int row = first_row; row <= last_row; ++row) {
      for (int other = cell + row * cells_.width + first_column; other <= cell + row * cells_.width + last_column;
           ++other) {
        if (exists(height(other))) fit.add(cells_.place(other), height(other));
      }
    }
    if (fit.count() < 6) return;
    if (const auto found = fit.solve(); found && found->rms < local_[cell].rms)
      local_[cell] = {found->plane, found->rms};
  }

  void fit_each_cell() {
    local_.resize(cells_.size());
    const int reach = cell_m_ < 0.2 ? 3 : cell_m_ < 0.35 ? 2 : 1;
    std::vector<double> roughness;
    for (const int cell : cells_.inside) {
      if (!exists(height(cell))) continue;
      // Where cells are large, a face may be only two of them deep.
      if (cell_m_ > 1.2) {
        try_window(cell, -1, 1, 0, 1);
        try_window(cell, 0, 1, -1, 1);
      } else {
        try_window(cell, -reach, reach, -reach, reach);
      }
      if (local_[cell].rms < HUGE_VAL) {
        seeds_.push_back(cell);
        roughness.push_back(local_[cell].rms);
      }
    }
    if (roughness.empty()) return;
    // Ridges, edges and trees make many cells rough, so the noise is told from the smoothest fifth.
    const auto fifth = roughness.begin() + std::ssize(roughness) / 5;
    std::ranges::nth_element(roughness, fifth);
    noise_m_ = 1.3 * *fifth;
    std::erase_if(seeds_, [&](int cell) { return !is_smooth(cell); });
    std::ranges::sort(seeds_, {}, [&](int cell) { return std::pair(local_[cell].rms, cell); });
  }

  bool is_large_enough(double cell_count) const {
    return cell_count >= least_face_cells && cell_count * cells_.frame.cell_m2() >= least_face_m2;
  }

  void grow_regions() {
    std::vector<std::uint8_t> was_tried(cells_.size());
    std::vector<int> members;
    for (const int seed : seeds_) {
      if (plane_of_[seed] != no_plane || was_tried[seed] != 0) continue;
      const SlopedPlane plane = grow_from(seed, members);
      if (is_large_enough(static_cast<double>(members.size())) && plane.tilt_deg() <= steepest_roof_deg + 5) {
        planes_.push_back(plane);
        continue;
      }
      for (const int cell : members) {
        plane_of_[cell] = no_plane;
        was_tried[cell] = 1;
      }
    }
  }

  SlopedPlane grow_from(int seed, std::vector<int>& members) {
    const auto region = static_cast<int>(planes_.size());
    SlopedPlane plane = local_[seed].plane;
    double within_m = tolerance_m(plane);
    PlaneFit fit;
    const auto take = [&](int cell) {
      plane_of_[cell] = region;
      members.push_back(cell);
      fit.add(cells_.place(cell), height(cell));
    };
    members.clear();
    take(seed);
    double next_refit = std::max(9.0, 2 / cells_.frame.cell_m2());
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (const int step : cells_.side_steps()) {
        const int cell = members[next] + step;
        if (cells_.is_inside[cell] == 0 || plane_of_[cell] != no_plane || !(distance_m(cell, plane) < within_m))
          continue;
        if (!is_smooth(cell) || cosine_between(local_[cell].plane, plane) > most_turn_cosine) take(cell);
      }
      if (fit.count() < next_refit) continue;
      next_refit = 1.4 * fit.count();
      if (const auto found = fit.solve()) plane = found->plane;
      within_m = tolerance_m(plane);
    }
    const auto found = fit.solve();
    return found ? found->plane : plane;
  }

  std::vector<PlaneFit> fits(bool only_interior) const {
    std::vector<PlaneFit> all(planes_.size());
    for (const int cell : cells_.inside) {
      const int region = plane_of_[cell];
      const auto is_same = [&](int step) { return plane_of_[cell + step] == region; };
      if (region != no_plane && (!only_interior || std::ranges::all_of(cells_.side_steps(), is_same)))
        all[region].add(cells_.place(cell), height(cell));
    }
    return all;
  }

  /// Cells on a border are blends of both sides, so they are left out where enough others remain.
  void refit() {
    const std::vector<PlaneFit> whole = fits(false);
    const std::vector<PlaneFit> interior = fits(true);
    for (std::size_t region = 0; region < planes_.size(); ++region) {
      const bool has_interior = interior[region].count() >= std::max(8.0, 0.3 * whole[region].count());
      auto found = has_interior ? interior[region].solve() : std::nullopt;
      if (!found) found = whole[region].solve();
      if (found) planes_[region] = found->plane;
    }
  }

  std::map<std::pair<int, int>, Border> borders() const {
    std::map<std::pair<int, int>, Border> all;
    for (const int cell : cells_.inside) {
      for (const int other : {cell + 1, cell + cells_.width}) {
        const int a = plane_of_[cell];
        const int b = plane_of_[other];
        if (a == b || a == no_plane || b == no_plane) continue;
        const Point between = 0.5 * (cells_.place(cell) + cells_.place(other));
        Border& border = all[std::minmax(a, b)];
        ++border.length;
        border.step_sum_m += std::abs(planes_[a].height_at(between) - planes_[b].height_at(between));
      }
    }
    return all;
  }

  /// Joins neighbours that one plane fits about as well. With `with_drainage`, it joins the falls of a flat roof too.
  void join_regions(bool with_drainage) {
    std::vector<PlaneFit> sums = fits(false);
    std::vector<int> joined_to(planes_.size());
    std::iota(joined_to.begin(), joined_to.end(), 0);
    const auto root_of = [&](int region) {
      while (joined_to[region] != region) region = joined_to[region] = joined_to[joined_to[region]];
      return region;
    };
    for (const auto& [regions, border] : borders()) {
      const int a = root_of(regions.first);
      const int b = root_of(regions.second);
      if (a == b || border.step_sum_m / border.length > tolerance_m(planes_[a])) continue;
      PlaneFit both = sums[a];
      both.add(sums[b]);
      const auto joint = both.solve();
      if (!joint) continue;
      const bool is_one_plane =
          cosine_between(planes_[a], planes_[b]) > same_plane_cosine && joint->rms < 0.5 * tolerance_m(joint->plane);
      const bool is_one_flat =
          with_drainage && std::max(planes_[a].slope(), planes_[b].slope()) < drainage_slope && joint->rms < 0.15;
      if (!is_one_plane && !is_one_flat) continue;
      joined_to[b] = a;
      sums[a] = both;
      planes_[a] = joint->plane;
    }
    for (const int cell : cells_.inside) {
      if (plane_of_[cell] != no_plane) plane_of_[cell] = root_of(plane_of_[cell]);
    }
  }

  /// Gives each cell on a border the plane that it lies nearest to, with a pull towards that of most of its neighbours.
  void redraw_borders() {
    std::vector<double> tolerances_m(planes_.size());
    std::ranges::transform(planes_, tolerances_m.begin(), [&](const SlopedPlane& plane) { return tolerance_m(plane); });
    for (const int cell : cells_.inside) {
      std::array<int, 8> around{};
      std::ranges::transform(cells_.all_steps(), around.begin(), [&](int step) { return plane_of_[cell + step]; });
      if (std::ranges::count(around, plane_of_[cell]) == 8 || !exists(height(cell))) continue;
      int best = no_plane;
      double least_cost = HUGE_VAL;
      for (const int region : around) {
        if (region == no_plane || region == best) continue;
        const double misfit = distance_m(cell, planes_[region]) / tolerances_m[region];
        const double cost = misfit - 0.15 * static_cast<double>(std::ranges::count(around, region));
        if (misfit > 1.5 || cost >= least_cost) continue;
        least_cost = cost;
        best = region;
      }
      plane_of_[cell] = best;
    }
  }

  /// A strip one cell wide is a rounded ridge or the top of a wall, and not a face.
  void drop_slight_regions() {
    std::vector<int> counts(planes_.size());
    std::vector<int> squares(planes_.size());
    for (const int cell : cells_.inside) {
      const int region = plane_of_[cell];
      if (region == no_plane) continue;
      ++counts[region];
      if (plane_of_[cell + 1] == region && plane_of_[cell + cells_.width] == region &&
          plane_of_[cell + cells_.width + 1] == region)
        ++squares[region];
    }
    for (const int cell : cells_.inside) {
      const int region = plane_of_[cell];
      if (region != no_plane && (!is_large_enough(counts[region]) || 6 * squares[region] < counts[region]))
        plane_of_[cell] = no_plane;
    }
  }

  const RoofCells& cells_;
  double cell_m_;
  double noise_m_ = 0;
  std::vector<LocalPlane> local_;
  std::vector<int> seeds_;
  std::vector<SlopedPlane> planes_;
  std::vector<int> plane_of_;
};

}  // namespace

RoofPlanes find_planes(const RoofCells& cells) { return PlaneFinder(cells).find(); }

}  // namespace roofyield
