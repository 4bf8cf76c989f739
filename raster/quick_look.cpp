#include "raster/quick_look.hpp"

#include <gdal_priv.h>

#include <algorithm>

#include "core/error.hpp"
#include "geo/gdal_support.hpp"

namespace roofyield {
namespace {

constexpr int longest_side = 1200;

}  // namespace

std::vector<double> class_borders(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty()) return {};
  std::ranges::sort(values);
  std::vector<double> borders;
  for (std::size_t i = 0; i <= class_colours.size(); ++i)
    borders.push_back(values[(values.size() - 1) * i / class_colours.size()]);
  borders.erase(std::unique(borders.begin() + 1, borders.end()), borders.end());
  return borders;
}

QuickLook::QuickLook(const std::string& path) {
  const Dataset map = open_raster_dataset(path);
  const GdalErrors errors;
  const int columns = map->GetRasterXSize();
  const int rows = map->GetRasterYSize();
  const int longest = std::max(columns, rows);
  // A small map is enlarged by a whole factor, so that its cells stay square.
  const double scale = longest < longest_side ? std::floor(static_cast<double>(longest_side) / longest)
                                              : static_cast<double>(longest_side) / longest;
  width_ = std::max(1, static_cast<int>(columns * scale));
  height_ = std::max(1, static_cast<int>(rows * scale));
  values_.resize(static_cast<std::size_t>(width_) * height_);
  GDALRasterIOExtraArg how;
  INIT_RASTERIO_EXTRA_ARG(how);
  how.eResampleAlg = scale < 1 ? GRIORA_Average : GRIORA_NearestNeighbour;
  if (map->GetRasterBand(1)->RasterIO(GF_Read, 0, 0, columns, rows, values_.data(), width_, height_, GDT_Float64, 0, 0,
                                      &how) != CE_None) {
    throw DataError("{}", errors.reason());
  }
  borders_ = class_borders(values_);
}

std::string QuickLook::png(const std::string& credit) const {
  std::vector<std::uint8_t> pixels(4 * values_.size());
  for (std::size_t i = 0; i < values_.size(); ++i) {
    if (!std::isfinite(values_[i])) continue;
    const auto colour = std::lower_bound(borders_.begin() + 1, borders_.end() - 1, values_[i]) - borders_.begin() - 1;
    std::ranges::copy(class_colours[colour], &pixels[4 * i]);
    pixels[4 * i + 3] = 255;
  }
  return png_of(pixels, width_, height_, credit);
}

std::string png_of(std::vector<std::uint8_t>& pixels, int width, int height, const std::string& credit) {
  const GdalErrors errors;
  const CPLConfigOptionSetter no_sidecar("GDAL_PAM_ENABLED", "NO", false);
  GDALDriverManager& drivers = *GetGDALDriverManager();
  if (drivers.GetDriverByName("PNG") == nullptr) throw DataError("this build of GDAL has no PNG driver");
  const Dataset image(drivers.GetDriverByName("MEM")->Create("", width, height, 4, GDT_Byte, nullptr));
  const std::vector<std::string> options{"COPYRIGHT=" + credit};
  const std::string path = fmt::format("/vsimem/roofyield-{}.png", static_cast<const void*>(pixels.data()));
  const bool written = image &&
                       image->RasterIO(GF_Write, 0, 0, width, height, pixels.data(), width, height, GDT_Byte, 4,
                                       nullptr, 4, 4L * width, 1, nullptr) == CE_None &&
                       Dataset(drivers.GetDriverByName("PNG")->CreateCopy(
                           path.c_str(), image.get(), FALSE, option_list(options).data(), nullptr, nullptr));
  vsi_l_offset size = 0;
  const std::unique_ptr<GByte, void (*)(void*)> bytes(VSIGetMemFileBuffer(path.c_str(), &size, TRUE), VSIFree);
  if (!written || !bytes) throw DataError("{}", errors.reason());
  return {reinterpret_cast<const char*>(bytes.get()), static_cast<std::size_t>(size)};
}

}  // namespace roofyield
