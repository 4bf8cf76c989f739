#include <sqlite3.h>

#include "core/error.hpp"
#include "vector/tiles/tile_archive.hpp"

namespace roofyield {
namespace {

class MbTiles final : public TileArchive {
 public:
  explicit MbTiles(const std::string& path) {
    sqlite3* opened = nullptr;
    const int status = sqlite3_open(path.c_str(), &opened);
    database_.reset(opened);
    check(status);
    // The file is written aside and renamed, so it needs no journal.
    execute(
        "PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF; PRAGMA application_id=0x4d504258; BEGIN;"
        "CREATE TABLE metadata (name text, value text);"
        "CREATE TABLE tiles (zoom_level integer, tile_column integer, tile_row integer, tile_data blob)");
    insert_tile_ = prepare("INSERT INTO tiles VALUES (?, ?, ?, ?)");
  }

  void add(Tile tile, std::string_view bytes) override {
    sqlite3_bind_int(insert_tile_.get(), 1, tile.zoom);
    sqlite3_bind_int64(insert_tile_.get(), 2, tile.x);
    sqlite3_bind_int64(insert_tile_.get(), 3, (1U << tile.zoom) - 1 - tile.y);  // Its rows count from the south.
    check(sqlite3_bind_blob64(insert_tile_.get(), 4, bytes.data(), bytes.size(), SQLITE_STATIC));
    run(insert_tile_);
  }

  void close(const TileSetInfo& info) override {
    const Box& box = info.lon_lat;
    const Statement insert = prepare("INSERT INTO metadata VALUES (?, ?)");
    for (const auto& [name, value] :
         {std::pair<const char*, std::string>("name", info.name),
          {"format", "pbf"},
          {"type", "overlay"},
          {"attribution", info.attribution},
          {"minzoom", std::to_string(info.least_zoom)},
          {"maxzoom", std::to_string(info.deepest_zoom)},
          {"bounds", fmt::format("{:.7f},{:.7f},{:.7f},{:.7f}", box.min_x, box.min_y, box.max_x, box.max_y)},
          {"center", fmt::format("{:.7f},{:.7f},{}", box.centre().x, box.centre().y, info.deepest_zoom)},
          {"json", R"({"vector_layers":)" + info.vector_layers + '}'}}) {
      sqlite3_bind_text(insert.get(), 1, name, -1, SQLITE_STATIC);
      sqlite3_bind_text(insert.get(), 2, value.c_str(), -1, SQLITE_STATIC);
      run(insert);
    }
    execute("CREATE UNIQUE INDEX tile_index ON tiles (zoom_level, tile_column, tile_row); COMMIT");
  }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

  void check(int status) const {
    if (status != SQLITE_OK && status != SQLITE_DONE) throw DataError("{}", sqlite3_errmsg(database_.get()));
  }
  void execute(const char* sql) const { check(sqlite3_exec(database_.get(), sql, nullptr, nullptr, nullptr)); }
  Statement prepare(const char* sql) const {
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(database_.get(), sql, -1, &statement, nullptr));
    return {statement, sqlite3_finalize};
  }
  void run(const Statement& statement) const {
    check(sqlite3_step(statement.get()));
    sqlite3_reset(statement.get());
  }

  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
  Statement insert_tile_{nullptr, sqlite3_finalize};
};

}  // namespace

std::unique_ptr<TileArchive> create_mbtiles(const std::string& path) { return std::make_unique<MbTiles>(path); }

}  // namespace roofyield
