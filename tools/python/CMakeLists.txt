find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

pybind11_add_module(_native NO_EXTRAS module.cpp arrow_rows.cpp)
target_link_libraries(_native PRIVATE roofyield_site GDAL::GDAL nlohmann_json::nlohmann_json)
target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL)
if(SKBUILD)
  install(TARGETS _native DESTINATION roofyield COMPONENT python)
endif()
