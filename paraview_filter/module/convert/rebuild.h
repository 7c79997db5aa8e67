// The core's result, turned back into the leaves that it came from.
#pragma once

#include "convert/curved.h"
#include "data/layout.h"

namespace wc_vtk {

struct Rebuilt {
  std::vector<Layout> layouts; // one for each leaf
  vtkIdType flattenedNodes;    // high-order nodes drawn off the input's shape, to keep cells valid
};

// A soup comes back merged, unless its block is in `keptSoups`.
Rebuilt Rebuild(const Mesh &mesh, CurvedGeometry &geometry, const wc_result &result,
                const std::vector<bool> &keptSoups);

} // namespace wc_vtk
