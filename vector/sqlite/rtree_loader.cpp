#include "vector/sqlite/rtree_loader.hpp"

#include <algorithm>
#include <bit>
#include <cfloat>
#include <cmath>

#include "core/error.hpp"

namespace roofyield::sqlite {
namespace {

// A node is the tree's depth (in the root alone), a count, and cells of an id and four coordinates, all big-endian.
constexpr std::size_t node_header_bytes = 4;
constexpr std::size_t cell_bytes = 24;
constexpr std::int64_t root_node = 1;
constexpr std::size_t most_waiting = 1 << 20;

float rounded_down(double value) {
  const auto nearest = static_cast<float>(std::clamp<double>(value, -FLT_MAX, FLT_MAX));
  return nearest > value ? std::nextafter(nearest, -HUGE_VALF) : nearest;
}

float rounded_up(double value) { return -rounded_down(-value); }

template <class Unsigned>
char* put_big_endian(char* out, Unsigned value) {
  for (std::size_t i = sizeof value; i-- > 0;) *out++ = static_cast<char>(value >> (8 * i));
  return out;
}

/// SQLite takes the size of every node from that of the root.
std::size_t size_of_root(const Database& database, const std::string& table) {
  Statement size = database.prepare("SELECT length(data) FROM " + identifier(table + "_node") + " WHERE nodeno = 1");
  if (!size.next_row()) throw DataError("its spatial index has no root");
  return static_cast<std::size_t>(size.integer(0));
}

}  // namespace

RtreeLoader::RtreeLoader(const Database& database, const std::string& table)
    : node_bytes_(size_of_root(database, table)),
      cells_in_node_((node_bytes_ - node_header_bytes) / cell_bytes),
      insert_node_(database.prepare("INSERT OR REPLACE INTO " + identifier(table + "_node") + " VALUES (?, ?)")),
      leaves_of_rows_(database, table + "_rowid", 2),
      parents_of_nodes_(database, table + "_parent", 2) {}

void RtreeLoader::add(std::int64_t key, const Box& box) {
  if (waiting_.size() == most_waiting) pack(waiting_, leaves_of_rows_, leaves_);
  waiting_.push_back(
      {key, rounded_down(box.min_x), rounded_up(box.max_x), rounded_down(box.min_y), rounded_up(box.max_y)});
}

RtreeLoader::Cell RtreeLoader::bounds_of(std::span<const Cell> cells) {
  Cell bounds = cells.front();
  for (const Cell& cell : cells) {
    bounds.min_x = std::min(bounds.min_x, cell.min_x);
    bounds.max_x = std::max(bounds.max_x, cell.max_x);
    bounds.min_y = std::min(bounds.min_y, cell.min_y);
    bounds.max_y = std::max(bounds.max_y, cell.max_y);
  }
  return bounds;
}

void RtreeLoader::cluster(std::span<Cell> cells) const {
  if (cells.size() <= cells_in_node_) return;
  const std::size_t nodes = (cells.size() + cells_in_node_ - 1) / cells_in_node_;
  const std::size_t half = nodes / 2 * cells_in_node_;
  const Cell bounds = bounds_of(cells);
  const bool is_wide = bounds.max_x - bounds.min_x > bounds.max_y - bounds.min_y;
  const auto side = is_wide ? &Cell::min_x : &Cell::min_y;
  std::ranges::nth_element(cells, cells.begin() + static_cast<std::ptrdiff_t>(half), {}, side);
  cluster(cells.first(half));
  cluster(cells.subspan(half));
}

void RtreeLoader::write_node(std::int64_t number, int depth, std::span<const Cell> cells) {
  std::string bytes(node_bytes_, '\0');
  char* out = put_big_endian(bytes.data(), static_cast<std::uint16_t>(depth));
  out = put_big_endian(out, static_cast<std::uint16_t>(cells.size()));
  for (const Cell& cell : cells) {
    out = put_big_endian(out, static_cast<std::uint64_t>(cell.id));
    for (const float side : {cell.min_x, cell.max_x, cell.min_y, cell.max_y})
      out = put_big_endian(out, std::bit_cast<std::uint32_t>(side));
  }
  insert_node_.bind_integer(0, number);
  insert_node_.bind_blob(1, bytes);
  insert_node_.run();
}

void RtreeLoader::pack(std::vector<Cell>& cells, BulkInsert& owners, std::vector<Cell>& nodes) {
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i].position = static_cast<std::uint32_t>(i);
  cluster(cells);

  // The owners are listed in the order in which the cells came, since SQLite appends rising ids fastest.
  std::vector<std::pair<std::int64_t, std::int64_t>> node_of_id(cells.size());
  for (std::size_t first = 0; first < cells.size(); first += cells_in_node_) {
    const auto own = std::span(cells).subspan(first, std::min(cells_in_node_, cells.size() - first));
    Cell node = bounds_of(own);
    node.id = ++last_node_;
    write_node(node.id, 0, own);
    nodes.push_back(node);
    for (const Cell& cell : own) node_of_id[cell.position] = {cell.id, node.id};
  }
  owners.insert(node_of_id.size(), [&](Statement& statement, int parameter, std::size_t i) {
    statement.bind_integer(parameter, node_of_id[i].first);
    statement.bind_integer(parameter + 1, node_of_id[i].second);
  });
  cells.clear();
}

void RtreeLoader::finish() {
  int depth = 0;
  std::vector<Cell> level = std::move(waiting_);
  std::vector<Cell> above = std::move(leaves_);
  const auto owners = [&]() -> BulkInsert& { return depth == 0 ? leaves_of_rows_ : parents_of_nodes_; };
  while (level.size() > cells_in_node_ || !above.empty()) {
    pack(level, owners(), above);
    level.swap(above);
    ++depth;
  }
  write_node(root_node, depth, level);
  owners().insert(level.size(), [&](Statement& statement, int parameter, std::size_t i) {
    statement.bind_integer(parameter, level[i].id);
    statement.bind_integer(parameter + 1, root_node);
  });
}

}  // namespace roofyield::sqlite
