#include "pipeline/neighbour_stage.hpp"

#include "core/error.hpp"
#include "core/staged_output.hpp"
#include "core/wkb.hpp"
#include "pipeline/input.hpp"
#include "pipeline/result_fields.hpp"

namespace roofyield {

NeighbourStage::Heights::Heights(const Schema& schema, const Settings& settings)
    : tags(schema), fixed_m(settings.parameters().roof.height_m) {
  const std::string& name = settings.entry("roof.height_m").column;
  if (!name.empty()) column = schema.require(name, "roof.height_m, which must be in the input itself,");
}

double NeighbourStage::Heights::at(const Batch& batch, std::size_t row) const {
  const double own = column ? batch.columns[*column].to_number(row).value_or(missing) : missing;
  return own > 0 && own <= 1000 ? own : fixed_m > 0 ? fixed_m : tags.height_m(batch, row);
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
        buildings.push_back({work.batch.row_numbers[row],
                             value_or(heights_.at(work.batch, row), owner_.options_.default_height_m), shapes[row]});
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
  if (is_stream(plan.run.input.read.path))
    throw UsageError("{} reads the input twice, so it cannot come from a pipe; give a file", key);
  if (options_.overlaps) overlap_ = add_result(plan.schema, "overlap_share");
}

void NeighbourStage::start(const Plan& plan) {
  InputSpec whole = plan.run.input;
  whole.read.shard = {};
  whole.bbox.reset();
  whole.crs = plan.crs.wkt();
  Input input(whole, plan.run.threads);
  Plan first{.run = plan.run,
             .settings = plan.settings,
             .input_name = input.name(),
             .schema = input.schema(),
             .crs = input.crs()};
  first.add<Filing>(*this);
  stream(input, first);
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
    if (options_.shade) {
      const double height_m = heights_.at(batch, row);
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
