#include "vector/city/model_crs.hpp"

#include <ogr_spatialref.h>

#include <map>

#include "core/text.hpp"
#include "geo/gdal_support.hpp"

namespace roofyield::city {
namespace {

/// Their heights are all in metres.
const std::map<std::string_view, int> adv_systems{
    {"etrs89_utm31", 25831}, {"etrs89_utm32", 25832}, {"etrs89_utm33", 25833}, {"etrs89_lat-lon", 4258},
    {"de_dhdn_3gk2", 31466}, {"de_dhdn_3gk3", 31467}, {"de_dhdn_3gk4", 31468}, {"de_dhdn_3gk5", 31469}};

/// The number that ends each piece of a name such as urn:ogc:def:crs,crs:EPSG:6.12:25832,crs:EPSG:6.12:5783.
std::vector<int> epsg_codes(std::string name) {
  const std::size_t first = name.find("epsg");
  if (first == std::string::npos) return {};
  std::ranges::replace_if(
      name, [](char c) { return c == '+' || c == '&'; }, ',');
  std::vector<int> codes;
  for (const std::string& piece : split(name.substr(first), ',')) {
    const auto code = parse_integer(piece.substr(piece.find_last_not_of("0123456789") + 1));
    if (code && *code > 0 && *code < 1'000'000) codes.push_back(static_cast<int>(*code));
  }
  return codes;
}

}  // namespace

NamedCrs parse_crs_name(std::string_view name) {
  const std::string text = lower(trim(name));
  const bool is_adv = text.starts_with("urn:adv:crs:");
  const bool is_crs84 = text.find("crs84") != std::string::npos;
  std::vector<int> codes = is_crs84 ? std::vector{4326} : epsg_codes(text);
  for (const auto& [system, code] : adv_systems) {
    if (is_adv && text.find(system) != std::string::npos) codes = {code};
  }
  if (codes.empty()) return {};

  NamedCrs crs{.horizontal = fmt::format("EPSG:{}", codes[0])};
  crs.whole = crs.horizontal;
  const GdalErrors errors(GdalErrors::Warnings::hide);
  OGRSpatialReference reference;
  if (reference.importFromEPSG(codes[0]) != OGRERR_NONE) return crs;
  if (OGRSpatialReference vertical; codes.size() > 1 && reference.GetAxesCount() == 2 &&
                                    vertical.importFromEPSG(codes[1]) == OGRERR_NONE && vertical.IsVertical() != 0) {
    crs.whole += fmt::format("+{}", codes[1]);
  }
  reference.DemoteTo2D(nullptr);
  if (const char* code = reference.GetAuthorityCode(nullptr)) crs.horizontal = fmt::format("EPSG:{}", code);
  crs.is_registered = true;
  reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const bool follows_authority =
      is_adv ? reference.IsGeographic() != 0
             : !is_crs84 && (text.starts_with("urn:") || text.find("/def/") != std::string::npos);
  crs.is_north_first = follows_authority && reference.GetDataAxisToSRSAxisMapping().at(0) == 2;
  return crs;
}

CrsParts split_crs(const Crs& crs) {
  if (!crs.known()) return {crs};
  const GdalErrors errors(GdalErrors::Warnings::hide);
  OGRSpatialReference reference = crs.to_gdal();
  CrsParts parts{crs};
  if (reference.IsCompound() != 0) parts.metres_per_height_unit = reference.GetTargetLinearUnits("VERT_CS");
  if (reference.GetAxesCount() == 3 && reference.DemoteTo2D(nullptr) == OGRERR_NONE) {
    // The WKT of a compound CRS leaves out the codes of its parts, and outputs should name one.
    const std::unique_ptr<OGRSpatialReference, void (*)(OGRSpatialReference*)> registered(
        reference.FindBestMatch(100), OGRSpatialReference::DestroySpatialReference);
    parts.horizontal = Crs::from(registered ? registered.get() : &reference);
  }
  return parts;
}

}  // namespace roofyield::city
