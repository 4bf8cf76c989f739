#pragma once

#include "pipeline/output/destination.hpp"
#include "vector/writer.hpp"

namespace roofyield {

/// A second output of a stage, with many rows for each of the input's, such as its hours or its modules.
/// Its first column, `feature`, is the input row's number from 1. Use it from commits only.
class SideTable {
 public:
  SideTable(const Plan& plan, const Destination& destination, std::string layer_name, const std::vector<Field>& fields,
            bool with_geometry = false);

  /// `values` are for the fields in turn, which must all be numbers. `row` is from 0.
  void add(std::int64_t row, std::initializer_list<double> values, std::string_view wkb = {});
  void close();

 private:
  void flush();

  const Destination& destination_;
  Schema schema_;
  std::unique_ptr<Writer> writer_;
  Writer::Encoder encode_;
  Batch batch_;
};

}  // namespace roofyield
