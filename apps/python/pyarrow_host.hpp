#pragma once

#include <cstdint>

namespace roofyield::python {

/// Lets every run read and write Parquet through the package's own modules, which call pyarrow.
void lend_pyarrow();

/// How pyarrow is told of a struct of the C data interface.
inline std::uintptr_t address_of(const void* place) { return reinterpret_cast<std::uintptr_t>(place); }

}  // namespace roofyield::python
