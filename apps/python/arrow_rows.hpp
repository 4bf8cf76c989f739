#pragma once

#include <ogr_recordbatch.h>

#include <array>

#include "pipeline/engine/job.hpp"

namespace roofyield::python {

/// An Arrow table of plain and nested columns, which the caller fills through the C data interface.
struct ArrowInput {
  ArrowInput(std::size_t batch_count, bool with_geometry) : batches(batch_count), has_geometry(with_geometry) {}
  ~ArrowInput();
  ArrowInput(const ArrowInput&) = delete;
  ArrowInput& operator=(const ArrowInput&) = delete;

  /// The reader must not outlive this.
  std::unique_ptr<Reader> open() const;

  ArrowSchema schema{};
  std::vector<ArrowArray> batches;
  bool has_geometry;   ///< As WKB, in the last column.
  std::string record;  ///< Of the run that made the table, if any.
};

/// A run's rows in Arrow's memory layout.
struct ArrowOutput {
  struct Chunk {
    std::size_t rows;
    /// Validity, then values or 64-bit offsets, then bytes.
    std::array<std::string, 3> buffers{};
  };
  struct Series {
    std::string name, type;
    std::vector<Chunk> chunks{};
  };

  /// The step that fills it. With `results_only` it leaves out the input's columns and geometry.
  CustomSpec step(bool results_only);

  std::vector<Series> columns;
  bool has_geometry = false;  ///< In the last column.
  std::string crs_json, record;
};

}  // namespace roofyield::python
