// A mesh with columns of prisms, which follow the triangles or tetrahedra under them.
#pragma once

#include "jobs/pass.h"

namespace wc_vtk {

// Whether the mesh is one grid with prisms, and has no high-order cells, hidden cells or joined
// points.
bool HasLayers(const Mesh &mesh);

Pass OptimizeLayers(const Mesh &mesh, const std::string &regionArray, wc_options options,
                    bool findsOverlaps);

} // namespace wc_vtk
