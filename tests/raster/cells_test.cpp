#include <gdal_priv.h>
#include <gtest/gtest.h>

#include "raster/atlas_files.hpp"
#include "raster/layer.hpp"
#include "raster/map_cells.hpp"
#include "tests/random.hpp"

namespace roofyield {
namespace {

constexpr int column_count = 1001;
constexpr int row_count = 703;

/// A raster in which each cell holds its own number.
std::string numbered_raster(GDALDataType type, const std::vector<std::string>& options) {
  start_gdal();
  std::string path = "/vsimem/numbered.tif";
  const Dataset dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(path.c_str(), column_count, row_count,
                                                                                 1, type, option_list(options).data()));
  Grid::Affine affine{10, 1, 0, 10, 0, -1};
  dataset->SetGeoTransform(affine.data());
  std::vector<int> values(std::size_t{column_count} * row_count);
  std::iota(values.begin(), values.end(), 0);
  EXPECT_EQ(dataset->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, column_count, row_count, values.data(), column_count,
                                                row_count, GDT_Int32, 0, 0),
            CE_None);
  return path;
}

TEST(CellCache, ShuffledReadsDecodeEachCellOnceWhateverTheBudget) {
  for (const std::size_t megabytes : {0, 1, 100}) {
    for (const auto& [type, layout] :
         {std::pair(GDT_Float32, "BLOCKYSIZE=1"), {GDT_Float64, "BLOCKYSIZE=27"}, {GDT_Int32, "TILED=YES"}}) {
      const Layer layer =
          open_layers("n", numbered_raster(type, {layout}), std::make_shared<CacheBudget>(megabytes))[0];
      CellReader reader = layer.reader();
      Random random(1);
      for (int i = 0; i < 20000; ++i) {
        const int column = random.whole(0, column_count - 1);
        const int row = random.whole(0, row_count - 1);
        ASSERT_EQ(reader.at(column, row), row * column_count + column);
      }
      EXPECT_EQ(layer.cells->cells_decoded(), column_count * row_count);
    }
  }
}

TEST(MapCells, SpillingChangesNoSum) {
  const auto sums_with = [](std::size_t memory_bytes) {
    MapCells cells(1, memory_bytes);
    Random random(2);
    double added = 0;
    for (int i = 0; i < 3000; ++i) {
      const int count = random.whole(1, 300);
      const std::array value{random.between(0, 1)};
      cells.add(random.whole(100, 400), random.whole(100, 400), count, value);
      added += count * value[0];
    }
    std::vector<double> all;
    cells.for_each_tile([&](const Window&, std::span<const double> sums) {
      std::ranges::copy_if(sums, std::back_inserter(all), exists);
    });
    EXPECT_NEAR(std::accumulate(all.begin(), all.end(), 0.0), added, 1e-6);
    return all;
  };
  EXPECT_EQ(sums_with(1000), sums_with(1 << 30));
}

TEST(AtlasFiles, LayersAreKnownByAWordOfTheirName) {
  EXPECT_EQ(atlas_layer_of("GHI_rosario.tif"), "GHI");
  EXPECT_EQ(atlas_layer_of("world-pvout_07.TIF"), "PVOUT_07");
  EXPECT_EQ(atlas_layer_of("PVOUT_2019.asc"), "PVOUT");
  for (const char* name : {"PVOUT.tif.aux.xml", "template.tif", "difference.tif", "GHI.prj"})
    EXPECT_FALSE(atlas_layer_of(name)) << name;
}

}  // namespace
}  // namespace roofyield
