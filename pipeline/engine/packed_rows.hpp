#pragma once

#include "core/batch.hpp"
#include "pipeline/engine/binary_file.hpp"

namespace roofyield {

/// A row's status, geometry and first `columns` cells, without loss. A column that no stage has filled gives a null.
std::string pack_row(const Batch& batch, std::size_t row, std::size_t columns);
/// Appends that row to a batch whose first columns have the same types.
void unpack_row(std::string_view bytes, std::int64_t number, Batch& batch);

void pack_schema(const Schema& schema, Packer& out);
Schema unpack_schema(Unpacker& in);

}  // namespace roofyield
