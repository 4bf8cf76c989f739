#pragma once

#include "pipeline/engine/destination.hpp"
#include "vector/writer.hpp"

namespace roofyield {

/// A second output of a stage, with many rows for each of the input's, such as its hours or its modules.
/// Its first column, `feature`, is the input row's number from 1. Use it from commits only.
class SideTable {
 public:
  SideTable(const Plan& plan, const Destination& destination, std::string layer_name, const std::vector<Field>& fields,
            bool with_geometry = false);

  /// `values` are for the numeric fields in turn. Any that the table lacks are left out, and any further fields are
  /// null. `row` is from 0. `label` is for the table's field of text, if it has one.
  void add(std::int64_t row, std::initializer_list<double> values, std::string_view wkb = {},
           std::string_view label = {});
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
