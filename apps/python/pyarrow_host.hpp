#pragma once

#include <pybind11/pybind11.h>

#include "vector/parquet/parquet_host.hpp"

namespace roofyield::python {

/// Lets every run read and write Parquet through the package's own modules, which call pyarrow.
void lend_pyarrow();

/// The paths and folders that a Parquet source takes.
pybind11::list places_of(const std::vector<ParquetPart>& parts);

/// How pyarrow is told of a struct of the C data interface.
inline std::uintptr_t address_of(const void* place) { return reinterpret_cast<std::uintptr_t>(place); }

}  // namespace roofyield::python
