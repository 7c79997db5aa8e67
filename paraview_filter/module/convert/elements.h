// VTK's cells, sorted into the core's simplices and the rest.
#pragma once

#include "data/arrays.h"
#include "data/leaves.h"

#include <wellcentered.h>

#include <array>

namespace wc_vtk {

// Points and cells are numbered through all leaves.
struct Elements {
  // By dimension. Strips and polylines give several elements for one cell.
  std::array<Buffer<wc_index>, 4> corners;
  std::array<Buffer<std::int64_t>, 4> cells;

  // Each point of a cell that is no simplex, and each high-order node, with its cell's first point.
  struct Attached {
    wc_index point, anchor;
    int highOrderType; // VTK_EMPTY_CELL if the cell is no simplex
  };
  std::vector<Attached> attached;

  [[nodiscard]] wc_index Count(int dimension) const {
    return static_cast<wc_index>(this->cells[dimension].size());
  }
  [[nodiscard]] const wc_index *Corners(int dimension, std::ptrdiff_t element) const {
    return this->corners[dimension].data() + (dimension + 1) * element;
  }
};

inline const wc_index *CornersOf(const wc_mesh &mesh, int dimension, std::ptrdiff_t element) {
  return mesh.corners[dimension] + (dimension + 1) * element;
}

// Whether cells of this type are simplices with nodes besides their corners, which come first.
bool IsHighOrderSimplex(int cellType);

Elements ReadElements(const Leaves &leaves, int threads);

} // namespace wc_vtk
