#pragma once

#include <string>
#include <vector>

namespace roofyield {

/// The files that writing `path` replaces: itself and, for a Shapefile, its other parts.
std::vector<std::string> parts_written(const std::string& path);

/// The files that reading `path` needs: also a Shapefile's parts, a folder's Shapefiles and a VRT's sources.
std::vector<std::string> parts_read(const std::string& path);

}  // namespace roofyield
