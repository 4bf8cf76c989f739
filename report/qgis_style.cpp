#include "report/qgis_style.hpp"

#include <fmt/core.h>

#include "raster/quick_look.hpp"

namespace roofyield {
namespace {

constexpr std::string_view head =
    "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n<qgis version=\"3.22\" "
    "styleCategories=\"Symbology\">\n";

std::string label(double low, double high) { return fmt::format("{:.4g} to {:.4g}", low, high); }

}  // namespace

std::string markup_escaped(std::string_view text) {
  std::string out;
  for (const char c : text)
    out += c == '<' || c == '>' || c == '&' || c == '"' || c == '\'' ? fmt::format("&#{};", static_cast<int>(c))
                                                                     : std::string(1, c);
  return out;
}

std::string raster_style(const std::vector<double>& borders) {
  std::string items;
  for (std::size_t i = 1; i < borders.size(); ++i) {
    const auto [red, green, blue] = class_colours[i - 1];
    items += fmt::format("      <item value=\"{}\" color=\"#{:02x}{:02x}{:02x}\" alpha=\"255\" label=\"{}\"/>\n",
                         i + 1 < borders.size() ? fmt::format("{}", borders[i]) : "inf", red, green, blue,
                         label(borders[i - 1], borders[i]));
  }
  return fmt::format(
      "{}  <pipe><rasterrenderer type=\"singlebandpseudocolor\" band=\"1\" opacity=\"1\">\n"
      "    <rastershader><colorrampshader colorRampType=\"DISCRETE\" clip=\"0\">\n{}"
      "    </colorrampshader></rastershader>\n  </rasterrenderer></pipe>\n</qgis>\n",
      head, items);
}

std::string vector_style(const std::string& column, bool is_points, const std::vector<double>& borders) {
  std::string ranges;
  std::string symbols;
  for (std::size_t i = 1; i < borders.size(); ++i) {
    const auto [red, green, blue] = class_colours[i - 1];
    ranges += fmt::format("      <range lower=\"{}\" upper=\"{}\" symbol=\"{}\" label=\"{}\" render=\"true\"/>\n",
                          borders[i - 1], borders[i], i - 1, label(borders[i - 1], borders[i]));
    symbols += fmt::format(
        "      <symbol type=\"{}\" name=\"{}\" alpha=\"1\"><layer class=\"{}\" enabled=\"1\"><Option type=\"Map\">"
        "<Option name=\"color\" type=\"QString\" value=\"{},{},{},255\"/>"
        "<Option name=\"outline_style\" type=\"QString\" value=\"no\"/></Option></layer></symbol>\n",
        is_points ? "marker" : "fill", i - 1, is_points ? "SimpleMarker" : "SimpleFill", red, green, blue);
  }
  return fmt::format(
      "{}  <renderer-v2 type=\"graduatedSymbol\" attr=\"{}\" graduatedMethod=\"GraduatedColor\">\n"
      "    <ranges>\n{}    </ranges>\n    <symbols>\n{}    </symbols>\n  </renderer-v2>\n</qgis>\n",
      head, markup_escaped(column), ranges, symbols);
}

}  // namespace roofyield
