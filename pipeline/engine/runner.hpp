#pragma once

#include "pipeline/engine/stage.hpp"

namespace roofyield {

/// Where a plan's rows come from.
class RowSource {
 public:
  /// A chunk and its place in the input.
  struct Piece {
    Chunk chunk;
    std::int64_t first_row;
  };

  virtual ~RowSource() = default;
  /// For one thread at a time. The chunk has no rows at the end.
  virtual Piece next() = 0;
  /// For any thread. `schema` is the run's, which starts with the source's.
  virtual void load(const Piece& piece, const Schema& schema, Batch& batch) const;
  virtual double progress() const { return missing; }
};

/// Streams every row through the plan's stages, then finishes each stage in turn.
void stream(RowSource& source, Plan& plan, const ProgressSink& progress = {});
/// The same without finishing them, so that they report nothing.
void stream_unfinished(RowSource& source, Plan& plan, const ProgressSink& progress = {});
/// As `stream`, for rows in memory, whose columns are the first of the plan's.
void stream(const std::vector<Batch>& batches, Plan& plan);

/// A plan without stages, for other rows of the same run.
Plan plan_like(const Plan& parent, const Settings& settings, Schema schema);
/// A plan for a table that a stage of `parent` will make, and the steps that follow it.
std::unique_ptr<Plan> plan_branch(const Plan& parent, const Settings& settings, Schema schema,
                                  const std::vector<StepSpec>& steps);

}  // namespace roofyield
