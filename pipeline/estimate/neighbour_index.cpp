#include "pipeline/estimate/neighbour_index.hpp"

#include "core/error.hpp"
#include "geo/wkb.hpp"
#include "pipeline/engine/input.hpp"
#include "pipeline/engine/planner.hpp"
#include "pipeline/engine/result_fields.hpp"

namespace roofyield {

NeighbourStage::Heights::Heights(const Schema& schema, const Settings& settings)
    : tags(schema), fixed_m(settings.parameters().roof.height_m) {
  const std::string& name = settings.entry("roof.height_m").column;
  if (!name.empty()) column = schema.require(name, "roof.height_m");
}

double NeighbourStage::Heights::at(const Batch& batch, std::size_t row, const BuildingTags& own_tags) const {
  const double own = column ? batch.columns[*column].to_number(row).value_or(missing) : missing;
  return own > 0 && own <= 1000 ? own : fixed_m > 0 ? fixed_m : own_tags.height_m;
}

/// The only stage of the first reading.
class NeighbourStage::Filing final : public Stage {
 public:
  Filing(Plan& plan, NeighbourStage& owner) : owner_(owner), heights_(plan.schema, plan.settings) {}

  Step step(Work& first) override {
    return [this, frame = first.footprints.frame(Crs::wgs84())](Work& work) {
      std::vector<Building> buildings;
      const std::span<const Shape> shapes = work.footprints.in(frame);
      for (std::size_t row = 0; row < shapes.size(); ++row) {
        const Point middle = shapes[row].box.centre();
        if (!shapes[row].is_polygonal() || !(std::abs(middle.x) <= 540 && std::abs(middle.y) <= 90)) continue;
        const BuildingTags tags = heights_.tags.read(work.batch, row);
        if (tags.has_no_roof) continue;
        const double height_m = value_or(heights_.at(work.batch, row, tags), owner_.options_.default_height_m);
        buildings.push_back({work.batch.row_numbers[row], height_m, shapes[row]});
      }
      work.commits.emplace_back([this, buildings = std::move(buildings)] {
        for (const Building& building : buildings) {
          if (!owner_.store_.add(building)) owner_.too_large_.add(building.row);
        }
      });
    };
  }

 private:
  NeighbourStage& owner_;
  Heights heights_;
};

struct NeighbourStage::State {
  Footprints::Frame lon_lat;
  Neighbours neighbours;
};

NeighbourStage::NeighbourStage(Plan& plan)
    : options_(plan.settings.parameters().roof), heights_(plan.schema, plan.settings) {
  const char* key = options_.shade ? "roof.shade" : "roof.overlaps";
  if (!plan.schema.has_geometry) throw UsageError("{} needs footprints, and {} has no geometry", key, plan.input_name);
  if (plan.is_branch) throw UsageError("{} is for the input's footprints, and not for a table of totals", key);
  column_steps_ = plan.column_steps;
  if (options_.overlaps) overlap_ = add_result(plan.schema, "overlap_share");
}

void NeighbourStage::start(const Plan& plan) {
  InputSpec whole = plan.run.input;
  whole.read.shard = {};
  whole.bbox.reset();
  whole.crs = plan.crs.wkt();
  Input input(whole, plan.run.threads);
  RunContext context = plan.run;
  Plan first{.run = context,
             .settings = plan.settings,
             .input_name = input.name(),
             .schema = input.schema(),
             .crs = input.crs()};
  add_steps(first, column_steps_);
  first.add<Filing>(*this);
  stream_unfinished(input, first);
  store_.close();
}

Stage::Step NeighbourStage::step(Work& work) {
  return step_with(*this, std::make_shared<State>(State{work.footprints.frame(Crs::wgs84()), Neighbours(store_)}));
}

void NeighbourStage::run(Work& work, State& state) {
  Batch& batch = work.batch;
  const std::span<const Shape> shapes = work.footprints.in(state.lon_lat);
  const std::span<double> overlaps = overlap_ ? batch.fill(*overlap_) : std::span<double>();
  for (std::size_t row = 0; row < batch.size(); ++row) {
    const Shape& shape = shapes[row];
    if (batch.status[row] >= Status::no_geometry || !can_be_building(shape)) continue;
    const BuildingTags tags = heights_.tags.read(batch, row);
    if (options_.shade && !tags.has_no_roof) {
      const double height_m = heights_.at(batch, row, tags);
      if (!exists(height_m)) without_height_.add(batch.row_numbers[row]);
      work.arrangements[row].skylines =
          state.neighbours.skylines(shape, value_or(height_m, options_.default_height_m), options_.shade_radius_m);
    }
    if (!overlap_ || !shape.is_polygonal()) continue;
    try {
      overlaps[row] = state.neighbours.overlap_share(shape, batch.row_numbers[row], work.footprints.geos());
      if (overlaps[row] >= overlapping_share) overlapping_.add(batch.row_numbers[row]);
    } catch (const BadGeometry&) {  // Its share stays null.
    }
  }
}

void NeighbourStage::finish() {
  without_height_.report(
      fmt::format("without a height, taken as {:g} m by roof.default_height_m", options_.default_height_m));
  too_large_.report("too large to be a building, so without neighbours");
  overlapping_.report("half or more inside another footprint; aggregate.skip_overlaps leaves these out of totals");
}

}  // namespace roofyield
