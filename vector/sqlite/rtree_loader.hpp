#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "geo/shape.hpp"
#include "vector/sqlite/bulk_insert.hpp"

namespace roofyield::sqlite {

/// Fills an empty two-dimensional R*Tree table by writing its nodes, which is many times faster than inserting rows.
///
/// Boxes are packed into leaves a million at a time, so memory grows only by a box for each leaf. The result is an
/// ordinary R*Tree, which SQLite can search and edit.
class RtreeLoader {
 public:
  RtreeLoader(const Database& database, const std::string& table);

  void add(std::int64_t key, const Box& box);
  void finish();

 private:
  /// A row or a node, with its box rounded outwards to single precision, as SQLite holds it.
  struct Cell {
    std::int64_t id;
    float min_x, max_x, min_y, max_y;
    std::uint32_t position = 0;  ///< Among the cells that were waiting with it.
  };

  static Cell bounds_of(std::span<const Cell> cells);
  /// Orders the cells so that those of each node lie close together.
  void cluster(std::span<Cell> cells) const;
  /// Writes `cells` as nodes, which it adds to `nodes`, and tells `owners` which node holds each.
  void pack(std::vector<Cell>& cells, BulkInsert& owners, std::vector<Cell>& nodes);
  void write_node(std::int64_t number, int depth, std::span<const Cell> cells);

  std::size_t node_bytes_;
  std::size_t cells_in_node_;
  Statement insert_node_;
  BulkInsert leaves_of_rows_, parents_of_nodes_;
  std::vector<Cell> waiting_, leaves_;
  std::int64_t last_node_ = 1;
};

}  // namespace roofyield::sqlite
