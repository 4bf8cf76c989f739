#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/batch.hpp"
#include "formats/json.hpp"

namespace roofyield {

/// The columns that tell the cases of a table of hotspots apart. A case is one customer class under one export scheme.
/// Such a table holds each zone once for each case, so the rows of different cases are alternatives and do not add up.
class CaseColumns {
 public:
  CaseColumns() = default;
  /// Any other table has none, even if its roofs have a `customer_class` of their own. `ignored` are left out.
  explicit CaseColumns(const Schema& schema, std::span<const std::string> ignored = {});

  bool empty() const { return columns_.empty(); }
  /// Such as "thailand-mgs, feed-in:1". It is empty in a table without cases.
  std::string name_of(const Batch& batch, std::size_t row) const;

 private:
  std::vector<std::size_t> columns_;
};

/// From the record of a table of hotspots: all the settings of each case, by a name such as "thailand-mgs, feed-in:1".
/// It is empty for a record that has one set of settings.
Json settings_by_case(const Json& record);

}  // namespace roofyield
