#pragma once

#include <pybind11/pybind11.h>

namespace roofyield::python {

/// The tasks of a run in parts that need no pipeline, only the files of earlier tasks.
void declare_part_files(pybind11::module_& module);

}  // namespace roofyield::python
