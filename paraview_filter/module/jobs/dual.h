// The circumcentric dual as datasets.
#pragma once

#include "convert/mesh.h"
#include "parallel/team.h"

namespace wc_vtk {

// Unstructured grids. Each rank makes the shapes of the points and facets that it owns.
struct DualGrids {
  vtkSmartPointer<vtkPointSet> cells, edges, negativeParts, primalEdges;
};

// Collective.
DualGrids MakeDual(const Team &team, const Leaves &leaves, const Reading &reading);

} // namespace wc_vtk
