#include "roof/surface/face_map.hpp"

#include <algorithm>

namespace roofyield {
namespace {

/// The footprint's cells and those up to three steps away.
std::vector<std::uint8_t> cells_to_cover(const RoofCells& cells) {
  std::vector<std::uint8_t> covered(cells.size());
  constexpr int reach = RoofCells::margin - 1;
  for (const int cell : cells.inside) {
    covered[cell] = 1;
    if (cells.is_well_inside(cell)) continue;
    for (int row = -reach; row <= reach; ++row)
      std::fill_n(&covered[cell + row * cells.width - reach], 2 * reach + 1, 1);
  }
  return covered;
}

/// Numbers the connected pieces of each label from 0, and returns each piece's first cell and size.
std::vector<std::pair<int, int>> number_pieces(const RoofCells& cells, const std::vector<int>& labels,
                                               std::vector<int>& piece_of) {
  piece_of.assign(cells.size(), no_face);
  std::vector<std::pair<int, int>> pieces;
  std::vector<int> members;
  for (int first = 0; first < cells.size(); ++first) {
    if (labels[first] == no_plane || piece_of[first] != no_face) continue;
    members.assign(1, first);
    piece_of[first] = static_cast<int>(pieces.size());
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (const int step : cells.side_steps()) {
        const int cell = members[next] + step;
        if (labels[cell] != labels[first] || piece_of[cell] != no_face) continue;
        piece_of[cell] = piece_of[first];
        members.push_back(cell);
      }
    }
    pieces.emplace_back(first, static_cast<int>(members.size()));
  }
  return pieces;
}

void forget_specks(const RoofCells& cells, std::vector<int>& labels) {
  constexpr int least_cells = 4;
  std::vector<int> piece_of;
  const auto pieces = number_pieces(cells, labels, piece_of);
  for (const int cell : cells.inside) {
    if (piece_of[cell] != no_face && pieces[piece_of[cell]].second < least_cells) labels[cell] = no_plane;
  }
}

void spread(const RoofCells& cells, std::vector<int>& labels) {
  const std::vector<std::uint8_t> covered = cells_to_cover(cells);
  std::vector<int> queue;
  std::ranges::copy_if(cells.inside, std::back_inserter(queue), [&](int cell) { return labels[cell] != no_plane; });
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const int step : cells.side_steps()) {
      const int cell = queue[next] + step;
      if (covered[cell] == 0 || labels[cell] != no_plane) continue;
      labels[cell] = labels[queue[next]];
      queue.push_back(cell);
    }
  }
}

}  // namespace

FaceMap map_faces(const RoofCells& cells, const RoofPlanes& planes) {
  std::vector<int> labels = planes.plane_of;
  forget_specks(cells, labels);
  spread(cells, labels);
  FaceMap map;
  for (const auto& [first, size] : number_pieces(cells, labels, map.face_of))
    map.plane_of_face.push_back(labels[first]);
  return map;
}

}  // namespace roofyield
