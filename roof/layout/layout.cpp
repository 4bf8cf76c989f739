#include "roof/layout/layout.hpp"

#include <utility>

namespace roofyield {
namespace {

/// So that a row which just touches the set-back line is not lost to rounding.
constexpr double slack_m = 1e-3;

int fitting(double room, double size, double gap) {
  return room + slack_m < size ? 0 : static_cast<int>((room + slack_m + gap) / (size + gap));
}

double azimuth_of(Point facing) {
  return std::fmod(std::round(degrees(std::atan2(facing.x, facing.y)) * 10) + 3600, 3600) / 10;
}

Point facing_of(const Shape& metres, const RoofForm& form, const LayoutOptions& options) {
  if (exists(form.azimuth_deg)) return {std::sin(radians(form.azimuth_deg)), std::cos(radians(form.azimuth_deg))};
  const bool flat = form.shape == RoofShape::flat;
  const Point wanted =
      flat && options.racks == Racks::east_west ? Point{1, 0} : Point{0, form.latitude_deg < 0 ? 1.0 : -1.0};
  if (flat && options.rows == RowAxis::equator) return wanted;
  Point facing = across_main_axis(metres);
  const bool turn = flat ? std::abs(turned(facing, wanted).y) < std::abs(turned(facing, wanted).x) : form.ridge_across;
  if (turn) facing = {-facing.y, facing.x};
  return turned(facing, wanted).y < 0 ? Point{-facing.x, -facing.y} : facing;
}

}  // namespace

double pitch_for_rise(const Shape& metres, const RoofForm& form, double rise_m) {
  const Point facing = facing_of(metres, form, {});
  Box box;
  for (const Point& point : metres.points) box.add(turned(point, facing));
  const double run_m = form.shape == RoofShape::gable ? box.height() / 2 : box.height();
  return std::round(10 * degrees(std::atan2(rise_m, run_m))) / 10;
}

double winter_sun_deg(double latitude_deg) { return std::max(std::round(90 - 23.44 - std::abs(latitude_deg)), 15.0); }

void Layout::fill_part(const Outline::Part& part, Stretch depth, double row_m, double gap_m, double setback_m,
                       ModuleField& field) {
  const int rows = fitting(depth.to - depth.from, row_m, gap_m);
  const double between_m = field.step_m - field.width_m;
  const int most = rows * fitting(part.box.width() - 2 * setback_m, field.width_m, between_m);
  const double spare_m = depth.to - depth.from - (rows * (row_m + gap_m) - gap_m);
  int best = 0;
  best_runs_.clear();
  // Rows in the middle suit most roofs, but a wing may take more with them against one side.
  for (const double shift : {0.5, 0.0, 1.0}) {
    if (best == most || (shift != 0.5 && spare_m < slack_m)) break;
    int count = 0;
    runs_.clear();
    for (int row = 0; row < rows; ++row) {
      const double y = depth.from + shift * spare_m + row * (row_m + gap_m);
      for (const Stretch& clear : outline_.clear_stretches(part, y + slack_m, y + row_m - slack_m, setback_m)) {
        const int here = fitting(clear.to - clear.from, field.width_m, between_m);
        if (here > 0) runs_.push_back({(clear.from + clear.to - here * field.step_m + between_m) / 2, y, here});
        count += here;
      }
    }
    if (count <= best) continue;
    best = count;
    best_runs_.swap(runs_);
  }
  field.places += best;
  for (const ModuleField::Run& run : best_runs_) {
    field.runs.push_back(run);
    if (run.y == best_runs_.back().y) field.front_places += run.count;
  }
}

void Layout::fill(Band band, const RoofForm& form, const LayoutOptions& options, ModuleField& best) {
  const double level = std::cos(radians(form.tilt_deg));
  double shadow = 0;  // Behind each metre of a rack's slope.
  if (form.shape == RoofShape::flat && band != Band::pairs) {
    shadow = std::sqrt(1 - level * level) /
             std::tan(radians(value_or(options.sun_height_deg, winter_sun_deg(form.latitude_deg))));
  }
  best.places = -1;
  for (const bool portrait : {false, true}) {
    if (options.turn == (portrait ? ModuleTurn::landscape : ModuleTurn::portrait)) continue;
    const double slope_m = portrait ? options.module_length_m : options.module_width_m;
    trial_.width_m = portrait ? options.module_width_m : options.module_length_m;
    trial_.step_m = trial_.width_m + options.module_gap_m;
    trial_.depth_m = slope_m * level;
    trial_.places = trial_.front_places = 0;
    trial_.runs.clear();
    const double row_m = trial_.depth_m * (band == Band::pairs ? 2 : 1);
    const double gap_m =
        form.shape == RoofShape::flat ? std::max(options.aisle_m, slope_m * shadow) : options.module_gap_m * level;
    trial_.ground_cover = form.shape == RoofShape::flat ? slope_m / (row_m + gap_m) : 0;
    for (const Outline::Part& part : outline_.parts()) {
      const double ridge = part.box.centre().y;
      Stretch depth{(band == Band::front ? ridge : part.box.min_y) + options.setback_m,
                    (band == Band::back ? ridge : part.box.max_y) - options.setback_m};
      if (form.shape != RoofShape::gable && options.rows != RowAxis::building) {
        // Rows that cross the walls gain little by a shift, so they are left no room for one.
        const double spare_m =
            depth.to - depth.from + gap_m - fitting(depth.to - depth.from, row_m, gap_m) * (row_m + gap_m);
        depth = {depth.from + spare_m / 2, depth.to - spare_m / 2};
      }
      fill_part(part, depth, row_m, gap_m, options.setback_m, trial_);
    }
    if (trial_.places > best.places) std::swap(trial_, best);
  }
  best.modules = static_cast<int>(std::lround(best.places * (1 - options.obstacle_share)));
}

std::span<ModuleField> Layout::place(const Shape& metres, const RoofForm& form, const LayoutOptions& options) {
  facing_ = facing_of(metres, form, options);

  outline_.set(metres, facing_);
  auto& [front, back] = fields_;
  const bool gable = form.shape == RoofShape::gable;
  const bool pairs = form.shape == RoofShape::flat && options.racks == Racks::east_west;
  fill(gable ? Band::front : pairs ? Band::pairs : Band::whole, form, options, front);
  if (gable) fill(Band::back, form, options, back);
  if (pairs) {
    back = front;
    for (ModuleField::Run& run : front.runs) run.y += front.depth_m;
  }
  front.azimuth_deg = exists(form.azimuth_deg) ? form.azimuth_deg : azimuth_of(facing_);
  if (!gable && !pairs) return {&front, 1};
  back.azimuth_deg = std::fmod(front.azimuth_deg + 180, 360);
  return fields_;
}

std::vector<std::array<Point, 4>> Layout::corners(const ModuleField& field) const {
  std::vector<std::array<Point, 4>> all;
  std::int64_t place = 0;
  for (const ModuleField::Run& run : field.runs) {
    for (int i = 0; i < run.count; ++i) {
      if (++place * field.modules / field.places == std::ssize(all)) continue;
      const double x = run.x + i * field.step_m;
      all.push_back({turned_back({x, run.y}, facing_), turned_back({x + field.width_m, run.y}, facing_),
                     turned_back({x + field.width_m, run.y + field.depth_m}, facing_),
                     turned_back({x, run.y + field.depth_m}, facing_)});
    }
  }
  return all;
}

}  // namespace roofyield
