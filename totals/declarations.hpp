#pragma once

#include "core/schema.hpp"
#include "formats/json.hpp"

namespace roofyield {

/// Null if there is no record, or if it is not JSON.
Json parse_record(const std::string& text);

/// The member `columns` of an output's record: the maker, unit, short name and total of each result that is written.
Json declarations_of(const Schema& schema);

/// Gives an input's columns what the records of its files declare. Where a file declares nothing, that is inferred.
void declare_columns(Schema& schema);

}  // namespace roofyield
