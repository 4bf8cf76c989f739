#include "pipeline/estimate/neighbour_index.hpp"

#include "core/error.hpp"
#include "pipeline/engine/input.hpp"
#include "pipeline/engine/planner.hpp"
#include "pipeline/estimate/building_reader.hpp"

namespace roofyield {

/// The last stage of that first reading.
class NeighbourIndex::StoringStage final : public Stage {
 public:
  StoringStage(Plan& plan, NeighbourIndex& index)
      : index_(index), reader_(plan, false), default_height_m_(plan.settings.parameters().roof.default_height_m) {}

  Step step(Work& first) override {
    return [this, frame = first.footprints.frame(Crs::wgs84())](Work& work) {
      work.commits.emplace_back([this, prisms = prisms_of(work.batch, work.footprints.in(frame))] {
        for (const Prism& prism : prisms) {
          if (!index_.store_.add(prism)) index_.too_large_.add(prism.row);
        }
      });
    };
  }

 private:
  std::vector<Prism> prisms_of(const Batch& batch, std::span<const Shape> shapes) const {
    std::vector<Prism> prisms;
    for (std::size_t row = 0; row < shapes.size(); ++row) {
      const Point middle = shapes[row].box.centre();
      if (!shapes[row].is_polygonal() || !(std::abs(middle.x) <= 540 && std::abs(middle.y) <= 90)) continue;
      const BuildingTags tags = reader_.tags(batch, row);
      if (tags.has_no_roof) continue;
      prisms.push_back(
          {batch.row_numbers[row], value_or(reader_.height_m(batch, row, tags), default_height_m_), shapes[row]});
    }
    return prisms;
  }

  NeighbourIndex& index_;
  BuildingReader reader_;
  double default_height_m_;
};

NeighbourIndex::NeighbourIndex(const Plan& plan) : column_steps_(plan.column_steps) {
  const char* key = plan.settings.parameters().roof.shade ? "roof.shade" : "roof.overlaps";
  if (!plan.schema.has_geometry) throw UsageError("{} needs footprints, and {} has no geometry", key, plan.input_name);
  if (plan.is_branch) throw UsageError("{} is for the input's footprints, and not for a table of totals", key);
}

void NeighbourIndex::build(const Plan& plan) {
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
  first.add<StoringStage>(*this);
  stream_unfinished(input, first);
  store_.close();
}

void NeighbourIndex::report() const { too_large_.report("too large to be a building, so without neighbours"); }

}  // namespace roofyield
