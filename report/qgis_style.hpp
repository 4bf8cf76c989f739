#pragma once

#include <string>
#include <vector>

namespace roofyield {

/// QGIS layer styles (.qml) with a colour for each class between `borders`.

std::string raster_style(const std::vector<double>& borders);
/// Serves a table and vector tiles alike. `tile_layer` is the layer of the tiles that holds the features.
std::string vector_style(const std::string& column, const std::string& tile_layer, bool is_points,
                         const std::vector<double>& borders);

/// Text for HTML or XML, in an element or a quoted attribute.
std::string markup_escaped(std::string_view text);

}  // namespace roofyield
