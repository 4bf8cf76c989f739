#pragma once

#include <deque>
#include <memory>

#include "geo/crs.hpp"
#include "pipeline/engine/runner.hpp"

namespace roofyield {

/// The rows of a job: its reader, with its CRS chosen, rows outside the box or shard dropped, and the statuses of an
/// earlier run carried on.
class Input final : public RowSource {
 public:
  Input(const InputSpec& spec, int threads);

  /// The reader's columns and `result_status`.
  const Schema& schema() const { return schema_; }
  const Crs& crs() const { return crs_; }
  const std::string& name() const { return name_; }
  const std::vector<std::string>& paths() const { return paths_; }

  /// The column in which an earlier run left its statuses.
  std::optional<std::size_t> earlier_status() const { return earlier_status_; }

  void limit_batches(std::int64_t most_rows) { most_rows_in_batch_ = most_rows; }

  Piece next() override;
  void load(const Piece& piece, const Schema& schema, Batch& batch) const override;
  double progress() const override { return reader_->progress(); }

 private:
  /// What the first rows show.
  struct Glimpse {
    Box extent;
    bool statuses_known = true;
  };

  Piece fetch();
  Glimpse look_ahead(std::optional<std::size_t> statuses);
  void choose_crs(const Box& extent);
  void carry_statuses(Batch& batch) const;

  InputSpec spec_;
  std::string name_;
  std::vector<std::string> paths_;
  std::unique_ptr<Reader> reader_;
  Schema schema_;
  Crs crs_;
  std::optional<std::size_t> earlier_status_;
  std::deque<Piece> waiting_;
  std::int64_t rows_fetched_ = 0;
  std::int64_t most_rows_in_batch_ = 2048;
};

}  // namespace roofyield
