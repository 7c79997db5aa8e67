// The core's result, turned back into the leaves that it came from.
#pragma once

#include "convert/mesh.h"
#include "data/layout.h"

namespace wc_vtk {

// A layout for each leaf. A soup comes back merged, unless its block is in `keptSoups`.
std::vector<Layout> Rebuild(const Mesh &mesh, const wc_result &result,
                            const std::vector<bool> &keptSoups);

} // namespace wc_vtk
