#pragma once

#include <string>

namespace roofyield::python {

/// Does a task of a run in parts that needs no pipeline, only the files of earlier tasks. Takes and gives JSON text.
std::string work_on_part_files(const std::string& request_text);

}  // namespace roofyield::python
