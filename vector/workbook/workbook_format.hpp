#pragma once

#include "vector/format.hpp"

namespace roofyield {

std::unique_ptr<Reader> read_workbook(const InputFile& file);

}  // namespace roofyield
