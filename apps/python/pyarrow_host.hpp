#pragma once

namespace roofyield::python {

/// Lets every run read and write Parquet through the package's own modules, which call pyarrow.
void lend_pyarrow();

}  // namespace roofyield::python
