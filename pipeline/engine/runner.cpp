#include "pipeline/engine/runner.hpp"

namespace roofyield {
namespace {

struct Worker {
  explicit Worker(const Plan& plan) : work(plan.crs) {
    for (const auto& stage : plan.stages) steps.push_back(stage->step(work));
  }

  Work work;
  std::vector<Stage::Step> steps;
};

class MemorySource final : public RowSource {
 public:
  explicit MemorySource(const std::vector<Batch>& batches) : batches_(batches) {}

  Piece next() override {
    while (index_ < batches_.size() && start_ == batches_[index_].size())
      std::tie(index_, start_) = std::pair(index_ + 1, 0);
    if (index_ == batches_.size()) return {};
    const std::size_t rows = std::min<std::size_t>(batches_[index_].size() - start_, 256);
    const auto copy = [&from = batches_[index_], first = std::exchange(start_, start_ + rows), rows](Batch& batch) {
      batch.status.clear();
      batch.row_numbers.clear();
      for (std::size_t row = first; row < first + rows; ++row) batch.push_from(from, row);
    };
    return {{rows, copy}, 0};
  }

 private:
  const std::vector<Batch>& batches_;
  std::size_t index_ = 0, start_ = 0;
};

}  // namespace

void RowSource::load(const Piece& piece, const Schema& schema, Batch& batch) const {
  batch.reset(schema, piece.first_row, piece.chunk.rows);
  piece.chunk.decode(batch);
}

void stream(const std::vector<Batch>& batches, Plan& plan) {
  MemorySource source(batches);
  stream(source, plan);
}

void stream(RowSource& input, Plan& plan, const ProgressSink& progress) {
  stream_unfinished(input, plan, progress);
  for (const auto& stage : plan.stages) stage->finish();
}

void stream_unfinished(RowSource& input, Plan& plan, const ProgressSink& progress) {
  for (const auto& stage : plan.stages) stage->start(plan);
  const int threads = plan.run.threads;
  std::vector<std::unique_ptr<Worker>> workers(threads);
  std::int64_t rows_done = 0;
  run_ordered(threads, [&]() -> Task {
    RowSource::Piece piece = input.next();
    if (piece.chunk.rows == 0) return nullptr;
    return [&, piece = std::move(piece), share = input.progress()](int thread) -> Commit {
      if (!workers[thread]) workers[thread] = std::make_unique<Worker>(plan);
      Work& work = workers[thread]->work;
      input.load(piece, plan.schema, work.batch);
      if (plan.schema.has_geometry) work.footprints.load(work.batch);
      for (const Stage::Step& step : workers[thread]->steps) step(work);
      return [&, commits = std::exchange(work.commits, {}), rows = work.batch.size(), share] {
        for (const Commit& commit : commits) commit();
        rows_done += static_cast<std::int64_t>(rows);
        if (progress) progress(rows_done, share);
      };
    };
  });
}

Plan plan_like(const Plan& parent, const Settings& settings, Schema schema) {
  Crs crs = Crs::parse(schema.crs);
  return {.run = parent.run,
          .settings = settings,
          .input_name = parent.input_name,
          .schema = std::move(schema),
          .crs = std::move(crs),
          .strict = parent.strict,
          .is_whole_input = parent.is_whole_input,
          .used_settings = parent.used_settings,
          .made_totals = parent.made_totals};
}

std::unique_ptr<Plan> plan_branch(const Plan& parent, const Settings& settings, Schema schema,
                                  const std::vector<StepSpec>& steps) {
  schema.record = parent.schema.record;
  auto plan = std::make_unique<Plan>(plan_like(parent, settings, std::move(schema)));
  plan->is_branch = true;
  parent.run.add_steps(*plan, steps);
  return plan;
}

}  // namespace roofyield
